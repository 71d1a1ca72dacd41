import { expect, test } from 'vitest';
import { runNode, tryNode } from '../../../../test/support/run';
import { columnCells, makeTable, tableContents } from '../../../../test/support/tables';

const left = makeTable({ k: [2, 1, null, 3], v: ['l2', 'l1', 'l-', 'l3'] });
const right = makeTable({ k: [1, 4.5, 2, 1, null], v: ['r1', 'r4', 'r2', 'r1b', 'r-'] });

test.each([
  ['inner', [2, 1, 1], ['l2', 'l1', 'l1'], ['r2', 'r1', 'r1b']],
  ['left', [2, 1, 1, null, 3], ['l2', 'l1', 'l1', 'l-', 'l3'], ['r2', 'r1', 'r1b', null, null]],
  ['right', [2, 1, 1, 4.5, null], ['l2', 'l1', 'l1', null, null], ['r2', 'r1', 'r1b', 'r4', 'r-']],
  [
    'full',
    [2, 1, 1, null, 3, 4.5, null],
    ['l2', 'l1', 'l1', 'l-', 'l3', null, null],
    ['r2', 'r1', 'r1b', null, null, 'r4', 'r-'],
  ],
  ['semi', [2, 1], ['l2', 'l1'], undefined],
  ['anti', [null, 3], ['l-', 'l3'], undefined],
])('%s join', async (how, k, v, v_right) => {
  const { table } = await runNode('join', { on: ['k'], how }, { left, right });
  expect(tableContents(table)).toEqual({ k, v, v_right });
  expect(table.columns[1].lineage).toBe(left.columns[1].lineage);
});

test('says when rows multiply, find no match or are renamed', async () => {
  const { problems } = await runNode('join', { on: ['k'] }, { left, right });
  expect(problems.map(({ code }) => code)).toEqual([
    'renamed-column',
    'repeated-keys',
    'unmatched-rows',
  ]);
  expect(problems[1].message).toMatch(/up to 2 times.*2 rows of the left became 3 rows/);
});

test('matches long integers exactly, under different names', async () => {
  const sides = {
    left: makeTable({ id: ['9007199254740993'] }, { id: 'integer' }),
    right: makeTable(
      { key: ['9007199254740992', '9007199254740993'], v: ['no', 'yes'] },
      { key: 'integer' },
    ),
  };
  const { table } = await runNode('join', { on: ['id'], rightOn: ['key'] }, sides);
  expect(tableContents(table)).toEqual({ id: ['9007199254740993'], v: ['yes'] });
});

test('matches indexes by their levels, and carries vectors', async () => {
  const indexed = async (a) =>
    (await runNode('string-indexer', { columns: ['a'] }, makeTable({ a }))).table;
  const encoded = await runNode('one-hot', { columns: ['a'] }, await indexed(['x', 'x', 'y']));
  const sides = { left: encoded.table, right: await indexed(['y']) };
  const { table } = await runNode('join', { on: ['a_index'], how: 'left' }, sides);
  expect(columnCells(table, 'a_right')).toEqual([null, null, 'y']);
  expect(columnCells(table, 'a_vector')).toEqual([[1], [1], [0]]);
});

test('refuses keys of different kinds, and a join that explodes', async () => {
  const unlike = await tryNode('join', { on: ['k'] }, { left, right: makeTable({ k: ['1'] }) });
  expect(unlike.problems).toMatchObject([{ code: 'wrong-type', param: 'on' }]);
  const same = makeTable({ k: new Array(20_000).fill(1) });
  const { problems } = await tryNode('join', { on: ['k'] }, { left: same, right: same });
  expect(problems[0]).toMatchObject({
    code: 'too-large',
    message: expect.stringContaining('400,000,000 rows'),
  });
});

test('"outer", as pandas and Spark spell it, keeps the unmatched rows of both sides', async () => {
  const sides = { left: makeTable({ k: [1, 2] }), right: makeTable({ k: [2, 3] }) };
  const { table } = await runNode('join', { on: ['k'], how: 'outer' }, sides);
  expect(tableContents(table)).toEqual({ k: [1, 2, 3] });
});

import { expect, test } from 'vitest';
import { createTestContext, runNode, tryNode } from '../../../../test/support/run';
import { columnCells, makeTable } from '../../../../test/support/tables';
import { createReporter } from '../../../shared/problems';
import { Replay } from '../../recipe/replay/replay';
import { cellAt } from '../../table/cells';

const pets = makeTable({ kind: ['dog', 'cat', 'cat', null, 'cat', 'dog'] });

async function replayed(params, kinds) {
  const { table } = await runNode('one-hot', { columns: ['kind'], ...params }, pets);
  const problems = [];
  const replay = new Replay(makeTable({ kind: kinds }), {
    ...createTestContext(),
    ...createReporter(problems),
  });
  const column = await replay.column(table.columns[1].lineage);
  return { rows: kinds.map((_, row) => cellAt(column, row)), problems };
}

test('orders slots by frequency, treats missing as a level and drops the last', async () => {
  const { table } = await runNode('one-hot', { columns: ['kind'] }, pets);
  expect(table.columns[1].slots.map((slot) => slot.name)).toEqual(['kind=cat', 'kind=dog']);
  expect(columnCells(table, 'kind_vector').slice(0, 4)).toEqual([
    [0, 1],
    [1, 0],
    [1, 0],
    [0, 0],
  ]);
});

test('keeps the order of an index, and names slots after its source', async () => {
  const indexed = await runNode(
    'string-indexer',
    { columns: ['kind'], labels: ['dog', 'cat'] },
    pets,
  );
  const { table } = await runNode(
    'one-hot',
    { columns: ['kind_index'], dropLast: false },
    indexed.table,
  );
  expect(table.columns[2].name).toBe('kind_vector');
  expect(table.columns[2].slots.map((slot) => slot.name)).toEqual([
    'kind=dog',
    'kind=cat',
    'kind=(missing)',
  ]);
});

test('takes an unseen value for the most frequent one, and says so', async () => {
  const { rows, problems } = await replayed({}, ['newt', 'newt', 'dog']);
  expect(rows).toEqual([
    [1, 0],
    [1, 0],
    [0, 1],
  ]);
  expect(problems).toMatchObject([{ code: 'unseen-category', severity: 'warning' }]);
  expect(problems[0].message).toMatch(/"kind".*"newt".*2 rows/);
});

test('gives an unseen value all zeros, unlike any seen one, when it is its own level', async () => {
  const { rows } = await replayed({ unseen: 'own' }, ['newt', null]);
  expect(rows).toEqual([
    [0, 0, 0],
    [0, 0, 1],
  ]);
});

test('can refuse an unseen value', async () => {
  await expect(replayed({ unseen: 'error' }, ['newt'])).rejects.toThrow(/newt/);
});

test('warns of a constant column and refuses an identifier', async () => {
  const constant = await runNode('one-hot', { columns: ['a'] }, makeTable({ a: ['x', 'x'] }));
  expect(constant.problems).toMatchObject([{ code: 'constant-column' }]);
  const ids = makeTable({ a: Array.from({ length: 10_001 }, (_, i) => `n${i}`) });
  expect((await tryNode('one-hot', { columns: ['a'] }, ids)).problems).toMatchObject([
    { code: 'too-many-levels' },
  ]);
});

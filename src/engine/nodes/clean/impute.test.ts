import fc from 'fast-check';
import { expect, test } from 'vitest';
import { replayedCells } from '../../../../test/support/replay';
import { runNode, tryNode } from '../../../../test/support/run';
import { columnCells, makeTable, tableContents } from '../../../../test/support/tables';
import { takeRows } from '../../table/select-rows';

const input = makeTable(
  {
    n: [1, 2, null, 4, 10],
    text: ['b', 'a', null, 'b', 'a'],
    flag: [true, true, null, false, null],
    day: ['2024-01-02', null, '2024-01-02', '2023-01-01', null],
  },
  { day: 'date' },
);

test('fills with the mean and the smallest most frequent value', async () => {
  const { table, result } = await runNode('impute', {}, input);
  expect(result.fills).toEqual({ n: 4.25, text: 'a', flag: true, day: '2024-01-02' });
  expect(Object.values(tableContents(table)).map((cells) => cells.includes(null))).toEqual([
    false,
    false,
    false,
    false,
  ]);
  expect(columnCells(table, 'n')).toEqual([1, 2, 4.25, 4, 10]);
  expect(table.columns.map(({ type }) => type)).toEqual(['number', 'text', 'boolean', 'date']);
});

test('takes the exact median, halfway between the middle two', async () => {
  const values = fc.array(fc.integer({ min: -9, max: 9 }), { minLength: 1, maxLength: 60 });
  const property = fc.asyncProperty(values, async (n) => {
    const sorted = n.toSorted((a, b) => a - b);
    const median = (sorted[(n.length - 1) >> 1] + sorted[n.length >> 1]) / 2;
    const { result } = await runNode(
      'impute',
      { numbers: 'median' },
      makeTable({ n: [...n, null] }),
    );
    expect(result.fills.n).toBe(median);
  });
  await fc.assert(property, { seed: 2 });
});

test('fills with a constant, and keeps long integers whole', async () => {
  const ids = makeTable({ id: ['9007199254740993', null], text: [null, 'a'] }, { id: 'integer' });
  const params = { numbers: 'constant', text: 'constant', value: 0 };
  const { table } = await runNode('impute', params, ids);
  expect(tableContents(table)).toEqual({ id: ['9007199254740993', 0], text: ['0', 'a'] });
  expect((await runNode('impute', {}, ids)).problems).toMatchObject([{ code: 'lost-digits' }]);
  const { problems } = await tryNode('impute', { ...params, value: 'none' }, ids);
  expect(problems).toMatchObject([{ code: 'bad-parameter', param: 'value' }]);
});

test('learns from the selected rows only, and copies no column without gaps', async () => {
  const { table, result } = await runNode('impute', {}, takeRows(input, Uint32Array.of(3, 0)));
  expect(result.fills.n).toBe(2.5);
  expect(table.columns[0].values).toBe(input.columns[0].values);
});

test('fills an empty column with zero and says so, and passes over vectors', async () => {
  const encoded = await runNode(
    'one-hot',
    { columns: ['a'] },
    makeTable({ a: ['x', 'y'], b: [null, null] }),
  );
  const { result, problems } = await runNode('impute', {}, encoded.table);
  expect(result.fills).toEqual({ a: 'x', b: 0 });
  expect(problems).toMatchObject([{ code: 'empty-column', severity: 'warning' }]);
});

test('fills new rows with what it learned, whether they hold integers or numbers', async () => {
  const { table } = await runNode('impute', {}, input);
  expect(await replayedCells(table, 'n', makeTable({ n: [null, 7] }))).toEqual([4.25, 7]);
  expect(await replayedCells(table, 'text', makeTable({ text: [null, 'z'] }))).toEqual(['a', 'z']);
  const constant = await runNode('impute', { numbers: 'constant', value: 3 }, input);
  expect(await replayedCells(constant.table, 'n', makeTable({ n: [null, 0.5] }))).toEqual([3, 0.5]);
});

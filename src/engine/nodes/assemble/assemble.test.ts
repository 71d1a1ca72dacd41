import { expect, test } from 'vitest';
import { runNode, tryNode } from '../../../../test/support/run';
import { columnCells, makeTable } from '../../../../test/support/tables';

test('gathers vectors, numbers and booleans in the order given, without copying', async () => {
  const input = makeTable({ k: ['a', 'b', 'a'], x: [1.5, 2, 3], on: [true, false, true] });
  const encoded = await runNode('one-hot', { columns: ['k'] }, input);
  const { table, result } = await runNode(
    'assemble',
    { columns: ['x', 'k_vector', 'on'] },
    encoded.table,
  );
  expect(result.slots).toEqual(['x', 'k=a', 'on']);
  expect(columnCells(table, 'features')).toEqual([
    [1.5, 1, 1],
    [2, 0, 0],
    [3, 1, 1],
  ]);
  expect(table.columns.at(-1).sources[0].values).toBe(input.columns[1].values);
});

test('names each column with gaps and its count, and offers to impute them', async () => {
  const { problems } = await tryNode(
    'assemble',
    { columns: {} },
    makeTable({ a: [1, null, null], b: [1, 2, 3], c: [null, 2, 3] }),
  );
  expect(problems[0].message).toMatch(/"a" has 2 missing values, "c" has 1 missing value/);
  expect(problems[0].fix).toMatchObject({ type: 'impute', params: { columns: ['a', 'c'] } });
});

test.each([
  [['x'], 'infinite-values'],
  [['k'], 'wrong-type'],
  [{ except: ['kk'] }, 'unknown-column'],
])('refuses %j', async (columns, code) => {
  expect(
    (await tryNode('assemble', { columns }, makeTable({ x: [1.5, Infinity], k: ['a', 'b'] })))
      .problems,
  ).toMatchObject([{ code }]);
});

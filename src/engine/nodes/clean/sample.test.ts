import { expect, test } from 'vitest';
import { runNode, tryNode } from '../../../../test/support/run';
import { columnCells, makeTable } from '../../../../test/support/tables';
import { countSharedRows } from '../../table/row-ids';

const input = makeTable({ id: Array.from({ length: 200 }, (_, i) => i) });
const draw = async (params) => (await runNode('sample', params, input)).table;

test.each([
  [{ rows: 7 }, 7],
  [{ fraction: 0.333 }, 67],
  [{ rows: 500 }, 200],
])('%o keeps %i different rows in their order', async (params, count) => {
  const table = await draw(params);
  const ids = columnCells(table, 'id');
  expect(ids).toEqual([...new Set(ids)].sort((a, b) => a - b));
  expect([ids.length, countSharedRows(table, input)]).toEqual([count, count]);
});

test('the seed chooses the rows', async () => {
  const [first, second] = [await draw({ rows: 20 }), await draw({ rows: 20, seed: 1 })];
  expect(countSharedRows(first, second)).toBeLessThan(10);
});

test('refuses both a number and a share', async () => {
  const { problems } = await tryNode('sample', { rows: 1, fraction: 0.5 }, input);
  expect(problems[0].code).toBe('bad-parameter');
});

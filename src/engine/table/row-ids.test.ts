import { expect, test } from 'vitest';
import { runNode } from '../../../test/support/run';
import { makeTable } from '../../../test/support/tables';
import { countSharedRows } from './row-ids';
import { takeRows } from './select-rows';

const table = { ...makeTable({ x: [1, 2, 3, 4] }), rowIds: { source: 'first' } };
const other = { ...makeTable({ x: [9] }), rowIds: { source: 'second' } };

test.each([
  ['aggregate', { by: ['x'] }, (part) => part],
  ['sql', { query: 'FROM t1' }, (part) => ({ tables: [part] })],
])('rows that %s made are known again, and told from others', async (type, params, inputs) => {
  const made = async (...rows) =>
    (await runNode(type, params, inputs(takeRows(table, Uint32Array.from(rows))))).table;
  const first = await made(0, 1);
  expect(countSharedRows(first, await made(0, 1))).toBe(first.rowCount);
  expect(countSharedRows(first, await made(2, 3))).toBe(0);
});

const pick = (whole, ...rows) => takeRows(whole, Uint32Array.from(rows));

test('appended rows are still the rows of their files', async () => {
  const both = (await runNode('append', {}, { tables: [pick(table, 0, 1), other] })).table;
  expect([table, pick(table, 1, 2), other].map((part) => countSharedRows(both, part))).toEqual([
    2, 1, 1,
  ]);
});

test.each(['inner', 'left', 'full'])(
  'rows that share a looked-up row in a %s join are not the same',
  async (how) => {
    const orders = makeTable({ shop: ['a', 'a', 'b', 'b', 'c'] });
    const shops = makeTable({ shop: ['a', 'b'], size: [1, 2] });
    for (const inputs of [
      { left: orders, right: shops },
      { left: shops, right: orders },
    ]) {
      const joined = (await runNode('join', { on: ['shop'], how }, inputs)).table;
      expect(countSharedRows(pick(joined, 0, 2), pick(joined, 1, 3))).toBe(0);
      expect(countSharedRows(joined, pick(orders, 1, 2))).toBe(2);
    }
  },
);

import { expect, test } from 'vitest';
import { runNode } from '../../../test/support/run';
import { makeTable } from '../../../test/support/tables';
import { countSharedRows, takeRows } from './select-rows';

const table = { ...makeTable({ x: [1, 2, 3, 4] }), rowIds: { source: 'first' } };
const other = { ...makeTable({ x: [9] }), rowIds: { source: 'second' } };

test.each([
  ['aggregate', { by: ['x'] }, (part) => part],
  ['sql', { query: 'FROM t1' }, (part) => ({ tables: [part] })],
  ['append', {}, (part) => ({ tables: [part, other] })],
])('rows that %s made are known again, and told from others', async (type, params, inputs) => {
  const made = async (...rows) =>
    (await runNode(type, params, inputs(takeRows(table, Uint32Array.from(rows))))).table;
  const first = await made(0, 1);
  expect(countSharedRows(first, await made(0, 1))).toBe(first.rowCount);
  expect(countSharedRows(first, await made(2, 3))).toBe(0);
});

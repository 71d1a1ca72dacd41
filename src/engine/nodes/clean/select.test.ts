import { expect, test } from 'vitest';
import { runNode, tryNode } from '../../../../test/support/run';
import { makeTable } from '../../../../test/support/tables';

const input = makeTable({ a: [1], b: ['x'], c: [2.5] });

test('keeps columns in the order given, or by a rule, without copying them', async () => {
  const listed = await runNode('select', { columns: ['c', 'a'] }, input);
  expect(listed.table.columns.map(({ name }) => name)).toEqual(['c', 'a']);
  expect(listed.table.columns[0].values).toBe(input.columns[2].values);
  const ruled = await runNode('select', { columns: { types: ['numeric'], except: ['a'] } }, input);
  expect(ruled.table.columns.map(({ name }) => name)).toEqual(['c']);
});

test('refuses to keep nothing', async () => {
  const { problems } = await tryNode('select', { columns: [] }, input);
  expect(problems).toMatchObject([{ code: 'bad-parameter', param: 'columns' }]);
});

import { expect, test } from 'vitest';
import { runNode } from '../../../../test/support/run';
import { cellsOf, tableOf } from '../../../../test/support/tables';

const input = tableOf({ n: [1, null, 3], text: ['', 'b', null] });

test('drops rows with a gap in any chosen column; empty text is a value', async () => {
  expect(cellsOf((await runNode('drop-missing', {}, input)).table, 'n')).toEqual([1]);
  const { table, result } = await runNode('drop-missing', { columns: ['n'] }, input);
  expect(cellsOf(table, 'n')).toEqual([1, 3]);
  expect(result).toEqual({ removed: 1 });
});

test('warns when nothing is left', async () => {
  const { problems } = await runNode('drop-missing', {}, tableOf({ n: [null, null] }));
  expect(problems).toMatchObject([{ code: 'empty-table', severity: 'warning' }]);
});

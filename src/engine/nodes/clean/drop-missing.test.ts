import { expect, test } from 'vitest';
import { runNode } from '../../../../test/support/run';
import { columnCells, makeTable } from '../../../../test/support/tables';

const input = makeTable({ n: [1, null, 3], text: ['', 'b', null] });

test('drops rows with a gap in any chosen column; empty text is a value', async () => {
  expect(columnCells((await runNode('drop-missing', {}, input)).table, 'n')).toEqual([1]);
  const { table, result } = await runNode('drop-missing', { columns: ['n'] }, input);
  expect(columnCells(table, 'n')).toEqual([1, 3]);
  expect(result).toEqual({ removed: 1 });
});

test('warns when nothing is left', async () => {
  const { problems } = await runNode('drop-missing', {}, makeTable({ n: [null, null] }));
  expect(problems).toMatchObject([{ code: 'empty-table', severity: 'warning' }]);
});

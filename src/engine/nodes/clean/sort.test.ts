import { expect, test } from 'vitest';
import { runNode } from '../../../../test/support/run';
import { columnCells, makeTable } from '../../../../test/support/tables';

test('is stable, and puts missing values last in both directions', async () => {
  const input = makeTable({
    n: [1, null, 2, 1, 2],
    text: ['b', 'a', null, 'b', 'Z'],
    row: [0, 1, 2, 3, 4],
  });
  const by = [{ column: 'n', descending: true }, { column: 'text' }];
  expect(columnCells((await runNode('sort', { by }, input)).table, 'row')).toEqual([4, 2, 0, 3, 1]);
});

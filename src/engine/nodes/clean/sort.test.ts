import { expect, test } from 'vitest';
import { runNode } from '../../../../test/support/run';
import { cellsOf, tableOf } from '../../../../test/support/tables';

test('is stable, and puts missing values last in both directions', async () => {
  const input = tableOf({
    n: [1, null, 2, 1, 2],
    text: ['b', 'a', null, 'b', 'Z'],
    row: [0, 1, 2, 3, 4],
  });
  const by = [{ column: 'n', descending: true }, { column: 'text' }];
  expect(cellsOf((await runNode('sort', { by }, input)).table, 'row')).toEqual([4, 2, 0, 3, 1]);
});

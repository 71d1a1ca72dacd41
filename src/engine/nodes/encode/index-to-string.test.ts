import { expect, test } from 'vitest';
import { runNode } from '../../../../test/support/run';
import { columnCells, makeTable } from '../../../../test/support/tables';

test('undoes the indexer, missing values too', async () => {
  const cells = ['b', null, 'a', 'b'];
  const indexed = await runNode('string-indexer', { columns: ['k'] }, makeTable({ k: cells }));
  const { table } = await runNode(
    'index-to-string',
    { column: 'k_index', output: 'back' },
    indexed.table,
  );
  expect(columnCells(table, 'back')).toEqual(cells);
});

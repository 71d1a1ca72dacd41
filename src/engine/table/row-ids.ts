import { createHash } from 'node:crypto';
import type { Json } from '../../shared/json';
import type { RowIds, Table } from './types';

/** Row ids for a derived table. They match only for the same inputs and the same operation. */
export function deriveRowIds(how: Json, inputs: Table[]): RowIds | undefined {
  const hash = createHash('sha1').update(JSON.stringify(how));
  for (const { rowIds, rowCount, columns } of inputs) {
    if (!rowIds) return undefined;
    hash.update(
      JSON.stringify([rowIds.source, rowCount, columns.map(({ lineage }) => lineage?.id)]),
    );
    if (rowIds.rows) hash.update(rowIds.rows);
  }
  return { source: hash.digest('hex') };
}

import type { Reporter } from '../../../shared/problems';
import { pluralize } from '../../../shared/wording';
import type { Output } from '../../kit/definition';
import { takeRows } from '../../table/select-rows';
import type { Selection, Table } from '../../table/types';

/** The output of a node that keeps some of its input's rows, in their order. */
export function keepRows(table: Table, rows: Selection, reporter: Reporter): Output {
  const removed = table.rowCount - rows.length;
  if (rows.length === 0 && removed > 0) {
    reporter.warn('empty-table', `No row is left: this removes ${pluralize(removed, 'row')}.`);
  }
  return {
    tables: { table: removed === 0 ? table : takeRows(table, rows) },
    result: { removed },
    headline: `${pluralize(removed, 'row')} removed`,
  };
}

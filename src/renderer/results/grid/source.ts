import type { Page, PageCell, PageWindow } from '../../../engine/inspect/page';
import type { ColumnSummary } from '../../../engine/pipeline/check';
import type { TableReport } from '../../../engine/runtime/report';
import type { Profile } from '../../../engine/statistics/profile';
import type { Cell } from '../../../engine/table/types';

/** Where a grid gets its rows. Keep its identity stable: a new source is read again. */
export interface PageSource {
  rowCount: number;
  /** Where it has only the rows that a search found: the number of all rows, which profiles describe. */
  searchedRows?: number;
  columns: ColumnSummary[];
  page(window: PageWindow): Promise<Page>;
  /** Without it, headers show only names and types. */
  profile?(column: number): Promise<Profile>;
  /** The source ignores `sort`. */
  unsortable?: boolean;
}

const pageCell = (cell: Cell): PageCell => (Array.isArray(cell) ? JSON.stringify(cell) : cell);

/** The first rows that a report carries, for a table that the engine does not hold. */
export function headSource({ columns, head }: Pick<TableReport, 'columns' | 'head'>): PageSource {
  return {
    rowCount: head.length,
    columns,
    unsortable: true,
    page({ firstRow, rows, firstColumn, columns: width }) {
      const cells = head
        .slice(firstRow, firstRow + rows)
        .map((row) => row.slice(firstColumn, firstColumn + width).map(pageCell));
      return Promise.resolve({ positions: cells.map((_, i) => firstRow + i), cells });
    },
  };
}

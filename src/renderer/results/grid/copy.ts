import type { PageCell, RowOrder } from '../../../engine/inspect/page';
import type { ColumnType } from '../../../engine/table/types';
import { HEADER_ROW, type Area } from './selection';
import type { PageSource } from './source';

const FORMULA_START = /^(\s*[=+\-@]|[\t\r])/;

function field(cell: PageCell, type: ColumnType): string {
  if (cell === null) return '';
  const text = String(cell);
  if (type === 'timestamp') return text.replace('T', ' ');
  const safe = type === 'text' && FORMULA_START.test(text) ? `'${text}` : text;
  return /["\t\r\n]/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
}

/** Tab-separated, as spreadsheets paste it. Text that they would evaluate gets an apostrophe. */
export async function toClipboardText(
  source: PageSource,
  area: Area,
  sort?: RowOrder,
): Promise<string> {
  const columns = source.columns.slice(area.left, area.right + 1);
  const firstRow = Math.max(0, area.top);
  const { cells } = await source.page({
    firstRow,
    rows: area.bottom + 1 - firstRow,
    firstColumn: area.left,
    columns: columns.length,
    whole: true,
    ...(sort && { sort }),
  });
  const lines = cells.map((row) => row.map((cell, i) => field(cell, columns[i].type)));
  if (area.top === HEADER_ROW) lines.unshift(columns.map(({ name }) => field(name, 'text')));
  return lines.map((line) => line.join('\t')).join('\n');
}

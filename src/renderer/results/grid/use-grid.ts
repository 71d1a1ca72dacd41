import { useEffect, useMemo, useReducer, useState, type RefObject } from 'react';
import { formatCount } from '../../../charts/format';
import type { RowOrder } from '../../../engine/inspect/page';
import { pluralize } from '../../../shared/wording';
import { getErrorMessage } from '../../ui/errors';
import { toClipboardText } from './copy';
import { PageStore } from './page-store';
import {
  createSelection,
  getArea,
  HEADER_ROW,
  type Area,
  type Place,
  type Selection,
} from './selection';
import type { PageSource } from './source';
import { useColumns, type Columns } from './use-columns';
import { ROW_HEIGHT, useRowScroll, type RowScroll } from './use-row-scroll';

const MESSAGE_MS = 6000;

export interface Grid {
  source: PageSource;
  pages: PageStore;
  rows: RowScroll;
  columns: Columns;
  headerHeight: number;
  /** The width of the row numbers. */
  gutter: number;
  /** The cells to draw. */
  view: Area;
  last: Place;
  selection: Selection;
  select(selection: Selection): void;
  reveal(place: Place): void;
  sort?: RowOrder;
  canSort(column: number): boolean;
  setSort(sort?: RowOrder): void;
  /** Ascending, then descending, then as the table has them. */
  cycleSort(column: number): void;
  /** The column whose menu is open. */
  menu?: number;
  setMenu(column?: number): void;
  copy(): void;
  message: string;
}

export function useGrid(
  scroller: RefObject<HTMLElement | null>,
  source: PageSource,
  firstColumn = 0,
): Grid {
  const { rowCount } = source;
  const last = { row: rowCount - 1, column: source.columns.length - 1 };
  const headerHeight = source.profile ? 66 : 44;
  const gutter = Math.max(48, 20 + formatCount(source.searchedRows ?? rowCount).length * 7);
  const rows = useRowScroll(scroller, rowCount, headerHeight);
  const columns = useColumns(scroller, source.columns, gutter, firstColumn);
  const [selection, select] = useState(
    createSelection({ row: Math.min(0, last.row), column: firstColumn }),
  );
  const [sort, setSort] = useState<RowOrder>();
  const [menu, setMenu] = useState<number>();
  const [message, setMessage] = useState('');
  const [, redraw] = useReducer((count: number) => count + 1, 0);
  const pages = useMemo(() => new PageStore(source, sort, redraw), [source, sort]);

  const top = Math.floor(rows.offset / ROW_HEIGHT);
  const lowest = Math.floor((rows.offset + rows.viewHeight - headerHeight) / ROW_HEIGHT);
  const bottom = Math.min(last.row, lowest);
  const left = columns.shown.at(0)?.index ?? 0;
  const right = columns.shown.at(-1)?.index ?? -1;
  useEffect(() => pages.want({ top, bottom, left, right }), [pages, top, bottom, left, right]);

  useEffect(() => {
    const timer = setTimeout(() => setMessage(''), MESSAGE_MS);
    return () => clearTimeout(timer);
  }, [message]);

  async function copy(): Promise<void> {
    const area = getArea(selection);
    const size = (area.bottom - area.top + 1) * (area.right - area.left + 1);
    try {
      await navigator.clipboard.writeText(await toClipboardText(source, area, sort));
      setMessage(`Copied ${pluralize(size, 'cell')}.`);
    } catch (error) {
      setMessage(`Nothing was copied. ${getErrorMessage(error)}`);
    }
  }

  const canSort = (column: number): boolean =>
    !source.unsortable && source.columns[column].type !== 'vector';

  return {
    source,
    pages,
    rows,
    columns,
    headerHeight,
    gutter,
    view: { top, bottom, left, right },
    last,
    selection,
    select,
    reveal({ row, column }) {
      if (row !== HEADER_ROW) rows.reveal(row);
      columns.reveal(column);
    },
    sort,
    canSort,
    setSort,
    cycleSort(column) {
      if (!canSort(column)) return;
      if (sort?.column !== column) setSort({ column, descending: false });
      else setSort(sort.descending ? undefined : { column, descending: true });
    },
    menu,
    setMenu,
    copy: () => void copy(),
    message: message || (sort && pages.isEmpty && rowCount > 0 ? 'Sorting…' : ''),
  };
}

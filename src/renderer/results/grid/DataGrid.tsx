import type { VirtualItem } from '@tanstack/react-virtual';
import {
  useEffect,
  useId,
  useRef,
  type HTMLAttributes,
  type MouseEvent,
  type ReactElement,
} from 'react';
import { formatCount } from '../../../charts/format';
import type { Json } from '../../../shared/json';
import { CellContent, cellTitle } from './CellContent';
import { ColumnHeader } from './ColumnHeader';
import { pressKey } from './keys';
import { createSelection, getArea, HEADER_ROW, type Place } from './selection';
import type { PageSource } from './source';
import { useDragSelection } from './use-drag-selection';
import { useGrid } from './use-grid';
import { useProfiles } from './use-profiles';
import { ROW_HEIGHT } from './use-row-scroll';
import './DataGrid.css';

export interface DataGridProps {
  label: string;
  /** Give the grid a new `key` with a source of other rows or columns. */
  source: PageSource;
  /** The column that is in view at the start. */
  firstColumn?: number;
  /** A line under the rows. */
  notice?: string;
  /** A page could not be fetched. */
  onError?(message: string): void;
  /** With it, a column's menu offers nodes to insert. */
  onInsert?(type: string, params: Record<string, Json>): void;
}

/** A read-only table of any size that fills its parent. Only the cells in view exist. */
export function DataGrid(props: DataGridProps): ReactElement {
  const { label, source, firstColumn, notice, onError, onInsert } = props;
  const id = useId();
  const scroller = useRef<HTMLDivElement>(null);
  const grid = useGrid(scroller, source, firstColumn);
  const { pages, rows, columns, view, last, selection, sort, headerHeight, gutter } = grid;
  const { active } = selection;
  const area = getArea(selection);
  const profiles = useProfiles(
    source,
    columns.shown.map(({ index }) => index),
  );
  const { errorMessage } = pages;
  useEffect(() => {
    if (errorMessage !== undefined) onError?.(errorMessage);
  }, [errorMessage, onError]);

  function placeAt(x: number, y: number): Place {
    const { left = 0, top = 0 } = scroller.current?.getBoundingClientRect() ?? {};
    const row = Math.floor((y - top - headerHeight + rows.offset) / ROW_HEIGHT);
    return {
      row: Math.min(last.row, Math.max(0, row)),
      column: columns.at(x - left + (scroller.current?.scrollLeft ?? 0)),
    };
  }

  const startDrag = useDragSelection((x, y) => {
    const place = placeAt(x, y);
    if (place.row === active.row && place.column === active.column) return;
    grid.select(createSelection(place, selection));
    grid.reveal(place);
  });

  const isSelected = (row: number, column: number): boolean =>
    row >= area.top && row <= area.bottom && column >= area.left && column <= area.right;

  function press(event: MouseEvent, place: Place): void {
    if (event.button !== 0) return;
    if (place.row === HEADER_ROW) return selectLine(event, { ...place, row: last.row }, place);
    grid.select(createSelection(place, event.shiftKey ? selection : undefined));
    startDrag();
  }

  function selectLine(event: MouseEvent, end: Place, start: Place): void {
    const kept = start.row === HEADER_ROW ? 'column' : 'row';
    const anchor = event.shiftKey ? { ...end, [kept]: selection.anchor[kept] } : end;
    grid.select({ anchor, active: start });
  }

  function cellProps(row: number, { index, start, size }: VirtualItem): HTMLAttributes<Element> {
    const place = { row, column: index };
    return {
      id: row === active.row && index === active.column ? id : undefined,
      'aria-colindex': index + 2,
      'aria-selected': isSelected(row, index),
      style: { left: start, width: size },
      onPointerDown: (event) => press(event, place),
      onContextMenu(event) {
        event.preventDefault();
        if (!isSelected(row, index)) grid.select(createSelection(place));
        grid.setMenu(index);
      },
    };
  }

  function header(item: VirtualItem): ReactElement {
    const column = item.index;
    const direction = sort?.descending ? 'descending' : 'ascending';
    const sorted = sort?.column === column ? direction : undefined;
    const sortBy = (descending: boolean): void => grid.setSort({ column, descending });
    return (
      <div key={column} role="columnheader" aria-sort={sorted} {...cellProps(HEADER_ROW, item)}>
        <ColumnHeader
          column={source.columns[column]}
          cell={active.column === column ? pages.cell(active.row, column) : undefined}
          rowCount={source.searchedRows ?? source.rowCount}
          profile={profiles.get(column)}
          sorted={sorted}
          width={item.size}
          isOpen={grid.menu === column}
          onOpenChange={(isOpen) => grid.setMenu(isOpen ? column : undefined)}
          onClosed={() => {
            const focused = document.activeElement;
            if (focused === document.body || scroller.current?.contains(focused)) {
              scroller.current?.focus();
            }
          }}
          onResize={(width) => columns.resize(column, width)}
          onCycleSort={() => grid.cycleSort(column)}
          onSort={grid.canSort(column) ? sortBy : undefined}
          onCopy={grid.copy}
          onInsert={onInsert && (({ type, params }) => onInsert(type, params))}
        />
      </div>
    );
  }

  function line(row: number): ReactElement {
    const position = pages.position(row, view.left);
    const top = headerHeight + row * ROW_HEIGHT - rows.offset;
    return (
      <div key={row} role="row" aria-rowindex={row + 2} style={{ top, height: ROW_HEIGHT }}>
        <div
          role="rowheader"
          aria-colindex={1}
          style={{ width: gutter }}
          onPointerDown={(event) => selectLine(event, { ...last, row }, { row, column: 0 })}
        >
          {position === undefined ? '…' : formatCount(position + 1)}
        </div>
        {columns.shown.map((item) => {
          const cell = pages.cell(row, item.index);
          const { type } = source.columns[item.index];
          return (
            <div
              key={item.index}
              role="gridcell"
              data-type={type}
              title={cellTitle(cell)}
              {...cellProps(row, item)}
            >
              <CellContent cell={cell} type={type} />
            </div>
          );
        })}
      </div>
    );
  }

  const isActiveDrawn =
    (active.row === HEADER_ROW || (active.row >= view.top && active.row <= view.bottom)) &&
    active.column >= view.left &&
    active.column <= view.right;
  const footer = errorMessage ?? (notice || (source.rowCount === 0 && 'This table has no rows.'));

  return (
    <div className="data-grid">
      <div
        ref={scroller}
        role="grid"
        aria-label={label}
        aria-rowcount={source.rowCount + 1}
        aria-colcount={source.columns.length + 1}
        aria-activedescendant={isActiveDrawn ? id : undefined}
        aria-multiselectable
        aria-readonly
        tabIndex={0}
        onKeyDown={(event) => {
          if (event.target !== event.currentTarget || !pressKey(grid, event)) return;
          event.preventDefault();
          event.stopPropagation();
        }}
      >
        <div style={{ width: columns.totalWidth, height: rows.contentHeight }}>
          <div
            className="grid-view"
            style={{ height: Math.min(rows.viewHeight, rows.contentHeight) }}
          >
            <div
              className="grid-head"
              role="row"
              aria-rowindex={1}
              style={{ height: headerHeight }}
            >
              <div
                className="grid-corner"
                role="columnheader"
                aria-colindex={1}
                style={{ width: gutter }}
              >
                Row
              </div>
              {columns.shown.map(header)}
            </div>
            {Array.from({ length: view.bottom + 1 - view.top }, (_, i) => line(view.top + i))}
          </div>
        </div>
      </div>
      {footer && <p className="grid-notice">{footer}</p>}
      <div className="grid-message" role="status">
        {grid.message}
      </div>
    </div>
  );
}

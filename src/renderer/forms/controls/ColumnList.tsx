import { useVirtualizer } from '@tanstack/react-virtual';
import { useRef, type KeyboardEvent, type ReactNode } from 'react';
import type { ColumnType } from '../../../engine/table/types';

export interface ColumnRow {
  name: string;
  /** None where the table has no such column. */
  type?: ColumnType;
}

interface ColumnListProps {
  rows: ColumnRow[];
  children(row: ColumnRow, index: number): ReactNode;
}

const ROW_HEIGHT = 26;
const MAX_ROWS_IN_VIEW = 10.5;

function moveWithArrows(event: KeyboardEvent): void {
  if (event.key !== 'ArrowDown' && event.key !== 'ArrowUp') return;
  event.preventDefault();
  const row = (event.target as Element).closest('.column-row');
  const next = event.key === 'ArrowDown' ? row?.nextElementSibling : row?.previousElementSibling;
  next?.querySelector<HTMLElement>('input, button:enabled')?.focus();
}

/** Draws only the rows in view, as a table may have thousands of columns. */
export function ColumnList({ rows, children }: ColumnListProps): ReactNode {
  const scroller = useRef<HTMLDivElement>(null);
  const virtual = useVirtualizer({
    count: rows.length,
    getScrollElement: () => scroller.current,
    estimateSize: () => ROW_HEIGHT,
    overscan: 12,
  });
  return (
    <div
      ref={scroller}
      className="column-list"
      style={{ maxHeight: ROW_HEIGHT * MAX_ROWS_IN_VIEW }}
      onKeyDown={moveWithArrows}
    >
      <div style={{ height: virtual.getTotalSize() }}>
        {virtual.getVirtualItems().map(({ index, start }) => (
          <div
            key={rows[index].name}
            className="column-row"
            style={{ top: start, height: ROW_HEIGHT }}
          >
            {children(rows[index], index)}
          </div>
        ))}
      </div>
    </div>
  );
}

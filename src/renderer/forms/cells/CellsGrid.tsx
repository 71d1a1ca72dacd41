import { useVirtualizer } from '@tanstack/react-virtual';
import { X } from 'lucide-react';
import { useEffect, useRef, type ClipboardEvent, type KeyboardEvent, type ReactNode } from 'react';
import { parseCopiedCells } from '../../../shared/pasted-cells';
import { classes, IconButton } from '../../ui';
import { removeColumn, resize, writeBlock, type Cells } from './cell-edits';

const ROW_HEIGHT = 28;
const COLUMN_WIDTH = 150;
const GUTTER = 64;
const TOP_HEIGHT = 34;

interface CellsGridProps {
  /** All rows have the same length. */
  cells: Cells;
  hasHeader: boolean;
  renderType(column: number): ReactNode;
  onChange(cells: Cells): void;
}

export function CellsGrid({ cells, hasHeader, renderType, onChange }: CellsGridProps): ReactNode {
  const scroller = useRef<HTMLDivElement>(null);
  const width = cells[0].length;
  const common = { getScrollElement: () => scroller.current, overscan: 4 };
  const rows = useVirtualizer({
    ...common,
    count: cells.length,
    estimateSize: () => ROW_HEIGHT,
    paddingStart: TOP_HEIGHT,
  });
  const columns = useVirtualizer({
    ...common,
    horizontal: true,
    count: width,
    estimateSize: () => COLUMN_WIDTH,
    paddingStart: GUTTER,
  });

  // A row or column that was just added must not be out of sight.
  const size = useRef([cells.length, width]);
  useEffect(() => {
    if (cells.length === size.current[0] + 1) rows.scrollToIndex(cells.length - 1);
    if (width === size.current[1] + 1) columns.scrollToIndex(width - 1);
    size.current = [cells.length, width];
  }, [cells.length, width, rows, columns]);

  function move(event: KeyboardEvent, row: number, column: number): void {
    const { key, shiftKey, nativeEvent } = event;
    const step = key === 'ArrowUp' ? -1 : key === 'ArrowDown' || key === 'Enter' ? 1 : 0;
    if (step === 0 || shiftKey || nativeEvent.isComposing) return;
    event.preventDefault();
    const focus = (): void => {
      const selector = `[data-cell="${row + step} ${column}"]`;
      const next = scroller.current?.querySelector<HTMLTextAreaElement>(selector);
      next?.focus();
      next?.select();
    };
    if (key !== 'Enter' || row < cells.length - 1) return focus();
    onChange(resize(cells, cells.length + 1, width));
    requestAnimationFrame(focus);
  }

  function paste(event: ClipboardEvent, row: number, column: number): void {
    const text = event.clipboardData.getData('text/plain');
    if (!/[\t\r\n]/.test(text)) return;
    event.preventDefault();
    onChange(writeBlock(cells, parseCopiedCells(text), row, column));
  }

  const shownColumns = columns.getVirtualItems();
  return (
    <div ref={scroller} className="cells-grid" role="group" aria-label="Cells">
      <div style={{ width: columns.getTotalSize(), height: rows.getTotalSize() }}>
        <div className="cells-top" style={{ height: TOP_HEIGHT }}>
          {shownColumns.map(({ index, start }) => (
            <div key={index} style={{ left: start, width: COLUMN_WIDTH }}>
              {renderType(index)}
              <IconButton
                icon={X}
                size="small"
                label={`Remove column ${index + 1}`}
                disabled={width === 1}
                onClick={() => onChange(removeColumn(cells, index))}
              />
            </div>
          ))}
        </div>
        {rows.getVirtualItems().map(({ index: row, start }) => {
          const isHeader = hasHeader && row === 0;
          const number = row + 1 - Number(hasHeader);
          return (
            <div
              key={row}
              className={classes('cells-row', isHeader && 'cells-header')}
              style={{ top: start, height: ROW_HEIGHT }}
            >
              <div className="cells-gutter muted" style={{ width: GUTTER }}>
                {isHeader ? '' : number}
                <IconButton
                  icon={X}
                  size="small"
                  tabIndex={-1}
                  label={isHeader ? 'Remove the names' : `Remove row ${number}`}
                  disabled={cells.length === 1}
                  onClick={() => onChange(cells.toSpliced(row, 1))}
                />
              </div>
              {shownColumns.map(({ index: column, start: left }) => (
                <textarea
                  key={column}
                  wrap="off"
                  spellCheck={false}
                  style={{ left, width: COLUMN_WIDTH }}
                  title={cells[row][column].includes('\n') ? cells[row][column] : undefined}
                  data-cell={`${row} ${column}`}
                  aria-label={
                    isHeader
                      ? `Name of column ${column + 1}`
                      : `Row ${number}, column ${column + 1}`
                  }
                  placeholder={isHeader ? 'Name' : undefined}
                  value={cells[row][column]}
                  onChange={({ target }) =>
                    onChange(writeBlock(cells, [[target.value]], row, column))
                  }
                  onKeyDown={(event) => move(event, row, column)}
                  onPaste={(event) => paste(event, row, column)}
                />
              ))}
            </div>
          );
        })}
      </div>
    </div>
  );
}

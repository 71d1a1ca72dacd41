import { useVirtualizer, type VirtualItem } from '@tanstack/react-virtual';
import type { RefObject } from 'react';
import type { ColumnSummary } from '../../../engine/pipeline/check';
import type { ColumnType } from '../../../engine/table/types';

const NARROWEST = 64;
const WIDEST = 1600;
const WIDTHS: Record<ColumnType, number> = {
  integer: 142,
  number: 146,
  boolean: 146,
  date: 130,
  timestamp: 170,
  text: 150,
  index: 160,
  vector: 400,
};

function firstWidth({ name, type }: ColumnSummary): number {
  return Math.max(WIDTHS[type], Math.min(320, Math.round(48 + name.length * 8)));
}

export interface Columns {
  /** Those in view, and a few beside. */
  shown: VirtualItem[];
  totalWidth: number;
  /** The column at a distance from the content's left edge. */
  at(x: number): number;
  reveal(column: number): void;
  resize(column: number, width: number): void;
}

export function useColumns(
  scroller: RefObject<HTMLElement | null>,
  columns: ColumnSummary[],
  gutter: number,
  first: number,
): Columns {
  const virtualizer = useVirtualizer({
    horizontal: true,
    count: columns.length,
    getScrollElement: () => scroller.current,
    estimateSize: (column) => firstWidth(columns[column]),
    paddingStart: gutter,
    scrollPaddingStart: gutter,
    overscan: 2,
    initialOffset: () =>
      columns.slice(0, first).reduce((sum, column) => sum + firstWidth(column), 0),
  });
  return {
    shown: virtualizer.getVirtualItems(),
    totalWidth: virtualizer.getTotalSize(),
    at: (x) => virtualizer.getVirtualItemForOffset(x)?.index ?? 0,
    reveal: (column) => virtualizer.scrollToIndex(column),
    resize: (column, width) =>
      virtualizer.resizeItem(column, Math.max(NARROWEST, Math.min(WIDEST, width))),
  };
}

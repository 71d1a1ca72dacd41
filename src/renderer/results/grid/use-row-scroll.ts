import { useCallback, useLayoutEffect, useRef, useState, type RefObject } from 'react';

export const ROW_HEIGHT = 24;

// Browsers cap an element's height, and place things coarsely well before that.
const TALLEST = 4_000_000;

export interface RowScroll {
  /** How many pixels of rows lie above the view. */
  offset: number;
  /** The scroller's inner height. */
  viewHeight: number;
  /** The height to give its content. */
  contentHeight: number;
  reveal(row: number): void;
}

/**
 * Scrolls through any number of rows. Past the tallest element, the scrollbar stands for a share
 * of the table, while the wheel and the keys still move by pixels and rows.
 */
export function useRowScroll(
  scroller: RefObject<HTMLElement | null>,
  rowCount: number,
  headerHeight: number,
): RowScroll {
  const [offset, setOffset] = useState(0);
  const [viewHeight, setViewHeight] = useState(0);
  const latest = useRef({ offset: 0, scrollTop: 0 });
  const fullHeight = headerHeight + rowCount * ROW_HEIGHT;
  const contentHeight = Math.min(fullHeight, TALLEST);
  const range = Math.max(0, fullHeight - viewHeight);
  const scale = fullHeight > TALLEST ? range / (TALLEST - viewHeight) : 1;

  const moveTo = useCallback(
    (wanted: number): void => {
      if (!scroller.current) return;
      const next = Math.max(0, Math.min(range, wanted));
      scroller.current.scrollTop = next / scale;
      latest.current = { offset: next, scrollTop: scroller.current.scrollTop };
      setOffset(next);
    },
    [scroller, range, scale],
  );

  useLayoutEffect(() => {
    const element = scroller.current;
    if (!element) return undefined;
    const observer = new ResizeObserver(() => setViewHeight(element.clientHeight));
    observer.observe(element);
    return () => observer.disconnect();
  }, [scroller]);

  // The columns' listener renders during a scroll event; a listener added then would miss it.
  useLayoutEffect(() => {
    const element = scroller.current;
    if (!element) return undefined;
    const onScroll = (): void => {
      const { scrollTop, scrollHeight, clientHeight } = element;
      if (scrollTop === latest.current.scrollTop) return;
      const isAtEnd = scrollTop > 0 && scrollTop >= scrollHeight - clientHeight - 1;
      latest.current = { offset: isAtEnd ? range : Math.round(scrollTop * scale), scrollTop };
      setOffset(latest.current.offset);
    };
    const onWheel = (event: WheelEvent): void => {
      if (event.ctrlKey || event.shiftKey) return;
      event.preventDefault();
      const unit = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : ROW_HEIGHT;
      element.scrollLeft += event.deltaX * unit;
      moveTo(latest.current.offset + event.deltaY * unit);
    };
    element.addEventListener('scroll', onScroll);
    if (scale > 1) element.addEventListener('wheel', onWheel, { passive: false });
    return () => {
      element.removeEventListener('scroll', onScroll);
      element.removeEventListener('wheel', onWheel);
    };
  }, [scroller, range, scale, moveTo]);

  function reveal(row: number): void {
    const highest = row * ROW_HEIGHT;
    const lowest = highest + ROW_HEIGHT + headerHeight - viewHeight;
    moveTo(Math.min(highest, Math.max(lowest, latest.current.offset)));
  }

  return { offset: Math.min(offset, range), viewHeight, contentHeight, reveal };
}

import { useEffect, useRef, useState } from 'react';

const REPEAT_MS = 60;

/**
 * Follows a pressed pointer anywhere in the window, and returns the function that starts doing so.
 * It repeats the last position, so that holding the pointer past an edge keeps scrolling.
 */
export function useDragSelection(onDrag: (x: number, y: number) => void): () => void {
  const [isDragging, setDragging] = useState(false);
  const handler = useRef(onDrag);
  useEffect(() => {
    handler.current = onDrag;
  });

  useEffect(() => {
    if (!isDragging) return undefined;
    let pointer: PointerEvent | undefined;
    const report = (): void => pointer && handler.current(pointer.clientX, pointer.clientY);
    const timer = setInterval(report, REPEAT_MS);
    const listening = new AbortController();
    const stop = (): void => {
      clearInterval(timer);
      listening.abort();
    };
    const onMove = (event: PointerEvent): void => {
      pointer = event;
      report();
    };
    const onEnd = (): void => {
      stop();
      setDragging(false);
    };
    window.addEventListener('pointermove', onMove, { signal: listening.signal });
    window.addEventListener('pointerup', onEnd, { signal: listening.signal });
    window.addEventListener('pointercancel', onEnd, { signal: listening.signal });
    return stop;
  }, [isDragging]);

  return () => setDragging(true);
}

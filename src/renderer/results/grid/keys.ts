import type { KeyboardEvent } from 'react';
import { matchesShortcut } from '../../ui/keys';
import { HEADER_ROW, moveSelection } from './selection';
import type { Grid } from './use-grid';

const RESIZE_STEP = 24;

/** Handles a key press, and returns whether the grid used it. */
export function pressKey(grid: Grid, event: KeyboardEvent): boolean {
  const { key, altKey, shiftKey } = event;
  const { row, column } = grid.selection.active;
  if (matchesShortcut(event.nativeEvent, 'CmdOrCtrl+C')) {
    grid.copy();
  } else if (matchesShortcut(event.nativeEvent, 'CmdOrCtrl+A')) {
    grid.select({ anchor: grid.last, active: { row: HEADER_ROW, column: 0 } });
  } else if (
    key === 'ContextMenu' ||
    (shiftKey && key === 'F10') ||
    (altKey && key === 'ArrowDown')
  ) {
    grid.columns.reveal(column);
    grid.setMenu(column);
  } else if (altKey && (key === 'ArrowLeft' || key === 'ArrowRight')) {
    const size = grid.columns.shown.find(({ index }) => index === column)?.size;
    if (size) grid.columns.resize(column, size + (key === 'ArrowLeft' ? -1 : 1) * RESIZE_STEP);
  } else if ((key === 'Enter' || key === ' ') && !event.ctrlKey && !event.metaKey) {
    if (row === HEADER_ROW) grid.cycleSort(column);
  } else {
    const pageRows = Math.max(1, grid.view.bottom - grid.view.top);
    const next = moveSelection(grid.selection, event, grid.last, pageRows);
    // Left to the canvas, these two would delete the node whose rows are being read.
    if (!next) return key === 'Delete' || key === 'Backspace';
    grid.select(next);
    grid.reveal(next.active);
  }
  return true;
}

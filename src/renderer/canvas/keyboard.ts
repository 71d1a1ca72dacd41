import type { KeyboardEvent } from 'react';
import type { Point } from '../../shared/pipeline';
import { useGesture } from '../state/canvas/gesture';
import { selectTowards } from '../state/canvas/navigation';
import { edit, select, useDocument } from '../state/document';
import { moveBy } from '../state/edits/move';
import { focusSettings } from '../state/panels';

const DIRECTIONS = new Map<string, Point>([
  ['ArrowLeft', [-1, 0]],
  ['ArrowRight', [1, 0]],
  ['ArrowUp', [0, -1]],
  ['ArrowDown', [0, 1]],
]);
const NUDGE = 20;

/** The keys that navigate the canvas. All others are commands. */
export function onCanvasKey(event: KeyboardEvent): void {
  if (event.target !== event.currentTarget || event.ctrlKey || event.metaKey || event.altKey)
    return;
  const { selection } = useDocument.getState();
  const direction = DIRECTIONS.get(event.key);
  if (direction && event.shiftKey) {
    edit(
      'Move',
      (pipeline) => moveBy(pipeline, selection, [direction[0] * NUDGE, direction[1] * NUDGE]),
      'nudge',
    );
  } else if (direction) selectTowards(direction);
  else if (event.key === 'Escape') select({});
  else if (event.key !== 'Enter') return;
  else if (selection.notes.length === 1) useGesture.setState({ editedNote: selection.notes[0] });
  else focusSettings();
  event.preventDefault();
}

import { create } from 'zustand';
import type { Pipeline, Point } from '../../../shared/pipeline';
import type { End, Link } from '../graph';

/** Moves many items with CSS alone, because redrawing them would make the drag slow. */
export interface BulkDrag {
  moveBy(by: Point): void;
  finish(): void;
}

/** A gesture in progress on the canvas, which is not yet an edit. */
interface Gesture {
  /** The pipeline as it would be if the drag ended now. */
  draft?: Pipeline;
  /** Set while a large selection is dragged. Its draft is not drawn. */
  bulkDrag?: BulkDrag;
  /** The type that is being dragged from the palette. */
  draggedType?: string;
  /** The link that the dragged node would be spliced into. */
  spliceInto?: Link;
  /** While a link is dragged: the ports that it cannot go to, by `endKey`. */
  unfit?: ReadonlySet<string>;
  /** The id of the note whose text is being edited. */
  editedNote?: string;
}

export const useGesture = create<Gesture>(() => ({}));

export const endKey = ({ node, side, port }: End): string => `${node}.${side}.${port}`;
export const endGesture = (): void =>
  useGesture.setState(({ editedNote }) => ({ editedNote }), true);

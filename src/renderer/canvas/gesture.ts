import { create } from 'zustand';
import type { Pipeline } from '../../shared/pipeline';
import type { End, Link } from '../state/graph';
import type { Load } from './carrying';

/** What is under way on the canvas and not yet an edit. */
interface Gesture {
  /** The pipeline as it would be if the drag ended now. */
  draft?: Pipeline;
  /** A large selection is carried, and its draft is not drawn. */
  load?: Load;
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

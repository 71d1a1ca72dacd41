import { create } from 'zustand';
import type { Point } from '../../shared/pipeline';
import type { End } from './graph';

export interface NodeSearchRequest {
  /** Where it was asked for, in the window; none when by keyboard. */
  pointer?: Point;
  /** The port that a link was dragged from. */
  start?: End;
}

interface Overlays {
  nodeSearch?: NodeSearchRequest;
  commands?: boolean;
  shortcuts?: boolean;
}

export const useOverlays = create<Overlays>(() => ({}));

export const showOverlay = (overlay: Overlays): void => useOverlays.setState(overlay, true);
export const closeOverlay = (): void => showOverlay({});

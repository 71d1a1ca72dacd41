import type { Pipeline } from '../engine/pipeline/document';
import type { MenuCommand, TextEdit } from './shell';

export type Origin =
  { kind: 'new'; name: string } | { kind: 'file' | 'archive' | 'example'; path: string };

export interface DocumentState {
  origin: Origin;
  name: string;
  pipeline: Pipeline;
  isModified: boolean;
  runsUnasked: boolean;
}

/** These do nothing in a browser. */
export interface WindowRequests {
  /** Builds the native menus. The choice comes back as a `command` event. */
  setMenu(args: { commands: MenuCommand[] }): null;
  /** Acts on the focused text field, as the system's own Edit menu would. */
  editText(args: { edit: TextEdit }): null;
  newWindow(args: null): null;
}

export interface FileEvents {
  command: { id: string };
  /** From the WebSocket transport itself. */
  disconnected: { message: string };
}

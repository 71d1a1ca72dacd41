import type { Assessment, Goal, StarterColumn } from '../engine/inspect/starter-question';
import type { Pipeline } from '../shared/pipeline';
import type { Problem } from '../shared/problems';
import type { ChoiceQuestion, FileQuestion, MenuCommand } from './shell';

export type Origin =
  { kind: 'new'; name: string } | { kind: 'file' | 'archive' | 'example'; path: string };

export interface DocumentState {
  /** Changes with the document or its folder, so that a late edit cannot land in another. */
  id: string;
  origin: Origin;
  name: string;
  pipeline: Pipeline;
  isModified: boolean;
  runsUnasked: boolean;
}

/** A path here is accepted only if the host itself has offered it or the user has dropped it. */
export type Source =
  | { kind: 'new' | 'dialog' | 'reload' }
  | { kind: 'example' | 'recent' | 'dropped'; path: string }
  | { kind: 'unsaved'; id: string };

export interface Example {
  path: string;
  name: string;
  description: string;
  /** Its graph in outline: each node's place and category, and the links as pairs of indices. */
  sketch: { nodes: { x: number; y: number; category?: string }[]; links: [number, number][] };
}

export interface Offers {
  examples: Example[];
  recent: { path: string; name: string; folder: string }[];
  unsaved: { id: string; name: string; time: number; nodes: number }[];
}

/** One path parameter of one node, as written in the pipeline. */
export interface StoredPath {
  node: string;
  param: string;
  stored: string;
}

export interface Saved {
  document: DocumentState;
  /** The paths as rewritten for the new folder, including those of undone edits. */
  moved: (StoredPath & { to: string })[];
  /** The folder that the data of an example or archive was copied to. */
  copiedTo?: string;
}

export interface DiskState {
  pipeline?: 'changed' | 'gone';
  missing: StoredPath[];
  /** The data files that changed since the last such event. */
  changed: string[];
}

export interface PackEntry {
  /** Within the archive. */
  name: string;
  /** Where it is now; the pipeline itself has none. */
  source?: string;
  bytes: number;
}

export interface FolderListing {
  /** From the served folder down to this one. */
  trail: { name: string; path: string }[];
  entries: { name: string; path: string; isFolder: boolean; bytes: number }[];
}

export type BrowserQuestion =
  ({ kind: 'file' } & FileQuestion) | ({ kind: 'choice' } & ChoiceQuestion);

/** Null means that the user cancelled, wherever there is a dialog. */
export interface DocumentRequests {
  /** What a page that has just loaded shows: the file argument, its earlier work, or nothing. */
  resume(args: null): { document: DocumentState | null; notice?: string };
  offers(args: null): Offers;
  /** Asks about unsaved changes first. */
  open(args: { source: Source }): DocumentState | null;
  edited(args: { id: string; pipeline: Pipeline; isModified: boolean }): null;
  save(args: { id: string; pipeline: Pipeline; as: boolean }): Saved | null;
  discardUnsaved(args: { id: string }): null;
}

export interface PathRequests {
  /** Gives the value for a path parameter. */
  choosePath(args: Pick<FileQuestion, 'access' | 'extensions' | 'isFolder'>): string | null;
  /** Whether a dropped zip file holds data rather than a pipeline. */
  isZippedData(args: { path: string }): boolean;
  pathToStore(args: { path: string }): string;
  /** Asks about the paths outside the pipeline's folder, and lets it run unless they are refused. */
  allow(args: { pipeline: Pipeline }): 'unasked' | 'allowed' | 'refused';
}

/** "Start from my data", on a file that the user has chosen or dropped. */
export interface StarterRequests {
  chooseData(args: null): string | null;
  starterColumns(args: { path: string }): StarterColumn[];
  assessGoal(args: { path: string } & Goal): Assessment;
  openStarter(args: { path: string } & Goal): DocumentState | null;
}

/** Those that write give the path written. */
export interface ShareRequests {
  listPack(args: { pipeline: Pipeline }): PackEntry[];
  pack(args: { pipeline: Pipeline }): string | null;
  /** The HTML page. It runs whatever is not cached, except the nodes that write files. */
  report(args: { pipeline: Pipeline }): string;
  /** Writes all rows of one output of a result. */
  exportTable(args: {
    pipeline: Pipeline;
    fingerprint: string;
    port: string;
    name: string;
  }): { path: string; problems: Problem[] } | null;
  saveExport(args: { name: string; base64: string }): string | null;
}

/** These do nothing in a browser. */
export interface WindowRequests {
  /** Builds the native menus. The choice comes back as a `command` event. */
  setMenu(args: { commands: MenuCommand[] }): null;
  newWindow(args: null): null;
}

/** Under `serve` the page draws the dialogs, within the served folder. */
export interface BrowserRequests {
  listFolder(args: { path: string }): FolderListing;
  /** Answers the last `question` event with a path or the index of a button. */
  answer(args: { value: string | number | null }): null;
  /** A browser does not tell where a dropped file is, so it is looked for. */
  findDropped(args: { name: string; bytes: number; modified: number }): string;
}

export interface FileRequests
  extends
    DocumentRequests,
    PathRequests,
    StarterRequests,
    ShareRequests,
    WindowRequests,
    BrowserRequests {}

export interface FileEvents {
  command: { id: string };
  disk: DiskState;
  question: BrowserQuestion;
  /** From the WebSocket transport itself. */
  disconnected: { message: string };
}

import { create } from 'zustand';
import type {
  BrowserQuestion,
  DiskState,
  Offers,
  Origin,
  PackEntry,
} from '../../host/file-protocol';

interface FilesState {
  /** The host's id of the open document; none until one has been opened. */
  id?: string;
  name: string;
  origin?: Origin;
  showsStart: boolean;
  /** False until the host has said what this window shows. */
  isReady: boolean;
  /** False for a file from elsewhere, until the user has pressed Run. */
  runsUnasked: boolean;
  disk: DiskState;
  offers?: Offers;
  /** Stays in view until it is dismissed. */
  notice?: string;
  failure?: { title: string; message: string };
  question?: BrowserQuestion;
  packing?: PackEntry[];
  /** The data file for which the column to predict is being asked. */
  starterPath?: string;
}

export const NO_DISK_CHANGES: DiskState = { missing: [], changed: [] };

export const useFiles = create<FilesState>(() => ({
  name: 'Untitled',
  showsStart: true,
  isReady: false,
  runsUnasked: true,
  disk: NO_DISK_CHANGES,
}));

const listeners = new Set<() => void>();

/** Calls `listener` when the same pipeline may now give other results: its data has changed. */
export function onFilesChanged(listener: () => void): () => void {
  listeners.add(listener);
  return () => void listeners.delete(listener);
}

export function filesChanged(): void {
  for (const listener of listeners) listener();
}

/** For a failure that must not be missed, as a toast could be. */
export function showFailure(title: string): (error: Error) => undefined {
  return ({ message }) => void useFiles.setState({ failure: { title, message } });
}

export function getFileName(path: string): string {
  return path.split(/[\\/]/).at(-1) ?? path;
}

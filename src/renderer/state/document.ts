import { create } from 'zustand';
import type { Pipeline } from '../../shared/pipeline';
import { recordStep, redoStep, startHistory, undoStep, type History } from './history';

/** Ids of what is selected on the canvas. */
export interface Selection {
  nodes: string[];
  notes: string[];
  groups: string[];
  links: string[];
}

interface DocumentState extends History {
  /** The version on disk; none for work that was never saved as it is. */
  saved?: Pipeline;
  dirty: boolean;
  selection: Selection;
  /** Counts the documents opened in this window. It is 0 before the first. */
  opened: number;
}

export const NO_SELECTION: Selection = { nodes: [], notes: [], groups: [], links: [] };
const EMPTY_PIPELINE: Pipeline = { kindling: 1, nodes: [] };

export const useDocument = create<DocumentState>(() => ({
  ...startHistory(EMPTY_PIPELINE),
  saved: EMPTY_PIPELINE,
  dirty: false,
  selection: NO_SELECTION,
  opened: 0,
}));

export const currentPipeline = (): Pipeline => useDocument.getState().pipeline;

interface OpenOptions {
  /** For recovered or generated work, which is not on disk. */
  dirty?: boolean;
  /** The id of a node to show at once. */
  select?: string;
}

/** Replaces the document, and forgets its history and its results. */
export function openDocument(
  pipeline: Pipeline,
  { dirty = false, select }: OpenOptions = {},
): void {
  useDocument.setState(({ opened }) => ({
    ...startHistory(pipeline),
    saved: dirty ? undefined : pipeline,
    dirty,
    selection: { ...NO_SELECTION, nodes: select === undefined ? [] : [select] },
    opened: opened + 1,
  }));
}

/** Pass the version that was written, as the user may have made more edits since. */
export function markSaved(saved: Pipeline = currentPipeline()): void {
  useDocument.setState({ saved, dirty: saved !== currentPipeline(), mergeKey: undefined });
}

function keepExisting(ids: string[], items: { id: string }[] = []): string[] {
  const present = new Set(items.map(({ id }) => id));
  return ids.every((id) => present.has(id)) ? ids : ids.filter((id) => present.has(id));
}

function moveTo({ pipeline, past, future, mergeKey }: History): void {
  const { saved, selection: before } = useDocument.getState();
  const selection = {
    nodes: keepExisting(before.nodes, pipeline.nodes),
    notes: keepExisting(before.notes, pipeline.notes),
    groups: keepExisting(before.groups, pipeline.groups),
    links: NO_SELECTION.links,
  };
  useDocument.setState({ pipeline, past, future, mergeKey, selection, dirty: pipeline !== saved });
}

/** Makes one step of undo. Successive edits with the same `mergeKey` make one step together. */
export function edit(
  name: string,
  change: (pipeline: Pipeline) => Pipeline,
  mergeKey?: string,
): void {
  const state = useDocument.getState();
  const changed = change(state.pipeline);
  if (changed !== state.pipeline) moveTo(recordStep(state, name, changed, mergeKey));
}

export function endMerging(): void {
  if (useDocument.getState().mergeKey !== undefined) useDocument.setState({ mergeKey: undefined });
}

/** Changes every version, without a step of undo: for paths, once the file has another folder. */
export function rewriteHistory(change: (pipeline: Pipeline) => Pipeline): void {
  const state = useDocument.getState();
  const rewrite = (steps: History['past']): History['past'] =>
    steps.map((step) => ({ ...step, pipeline: change(step.pipeline) }));
  moveTo({
    pipeline: change(state.pipeline),
    past: rewrite(state.past),
    future: rewrite(state.future),
  });
}

export const undo = (): void => moveTo(undoStep(useDocument.getState()));
export const redo = (): void => moveTo(redoStep(useDocument.getState()));

export function select(selection: Partial<Selection>): void {
  useDocument.setState({ selection: { ...NO_SELECTION, ...selection }, mergeKey: undefined });
}

export const hasNodes = (): boolean => currentPipeline().nodes.length > 0;

import type { DocumentState, Saved, Source } from '../../host/file-protocol';
import type { Pipeline } from '../../shared/pipeline';
import { toast, toastError } from '../ui';
import { host } from './bridge';
import { currentPipeline, markSaved, openDocument, rewriteHistory, useDocument } from './document';
import { filesChanged, NO_DISK_CHANGES, showFailure, useFiles } from './files';

const RESULT_TYPES = ['compare-models', 'evaluate-classifier', 'evaluate-regressor'];

/** The node whose result is most worth seeing first. */
function findMainResult({ nodes }: Pipeline): string | undefined {
  const found = RESULT_TYPES.flatMap((type) => nodes.findLast((node) => node.type === type) ?? []);
  return (found.at(0) ?? nodes.at(-1))?.id;
}

export function showDocument({
  id,
  name,
  origin,
  runsUnasked,
  pipeline,
  isModified,
}: DocumentState): void {
  useFiles.setState({ id, name, origin, runsUnasked, showsStart: false, disk: NO_DISK_CHANGES });
  const isShowcase = runsUnasked && origin.kind !== 'file';
  openDocument(pipeline, {
    dirty: isModified,
    select: isShowcase ? findMainResult(pipeline) : undefined,
  });
}

/** Sends the current version to the host, for autosave and the prompt on closing. */
export async function reportEdits(): Promise<void> {
  const { id } = useFiles.getState();
  const { pipeline, dirty } = useDocument.getState();
  if (id) await host.request('edited', { id, pipeline, isModified: dirty }).catch(toastError);
}

export async function loadOffers(): Promise<void> {
  useFiles.setState({ offers: await host.request('offers', null) });
}

export async function open(source: Source): Promise<void> {
  await reportEdits();
  const document = await host
    .request('open', { source })
    .catch(showFailure('The file was not opened'));
  if (document) showDocument(document);
  await loadOffers();
}

/** Rewrites paths, and keeps every other setting. */
export function withPathsMoved(pipeline: Pipeline, moved: Saved['moved']): Pipeline {
  const nodes = pipeline.nodes.map((node) => {
    const paths = moved
      .filter((move) => move.node === node.id && node.params?.[move.param] === move.stored)
      .map(({ param, to }) => [param, to]);
    if (paths.length === 0) return node;
    return { ...node, params: { ...node.params, ...Object.fromEntries(paths) } };
  });
  return { ...pipeline, nodes };
}

/** A field that is being typed in commits when it loses the focus. */
function commitTyping(): void {
  const field = document.activeElement;
  if (!(field instanceof HTMLElement) || !field.matches('input, textarea, [contenteditable]'))
    return;
  field.blur();
  field.focus();
}

export async function save(as: boolean): Promise<void> {
  commitTyping();
  const pipeline = currentPipeline();
  const saved = await host
    .request('save', { id: useFiles.getState().id ?? '', pipeline, as })
    .catch(showFailure('The pipeline was not saved'));
  if (!saved) return;

  const { id, name, origin } = saved.document;
  const isUpToDate = currentPipeline() === pipeline;
  if (saved.moved.length > 0) rewriteHistory((version) => withPathsMoved(version, saved.moved));
  markSaved(isUpToDate ? currentPipeline() : pipeline);
  useFiles.setState({ id, name, origin, disk: NO_DISK_CHANGES });
  if (saved.copiedTo) toast(`Saved, with a copy of its data in the folder "${saved.copiedTo}".`);
  filesChanged();
  await reportEdits();
}

/** Asks the user about any path outside the pipeline's folder. */
export async function allowPaths(): Promise<boolean> {
  await reportEdits();
  const answer = await host.request('allow', { pipeline: currentPipeline() });
  if (answer === 'refused') return false;
  useFiles.setState({ runsUnasked: true });
  if (answer === 'allowed') filesChanged();
  return true;
}

/** Awaited before each run. A file from elsewhere runs only once the user has pressed Run. */
export async function mayRun(explicit: boolean): Promise<boolean> {
  return explicit ? allowPaths() : useFiles.getState().runsUnasked;
}

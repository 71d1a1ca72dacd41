import type { Pipeline } from '../../shared/pipeline';
import { host } from '../bridge';
import { isCanvasFocused } from '../commands/keys';
import { currentPipeline, edit, select, useDocument } from '../state/document';
import { excerpt, paste } from '../state/edits/clipboard';
import { remove } from '../state/edits/remove';
import { centredOn } from '../state/geometry';
import { isRecord } from '../state/records';
import { toast, toastError } from '../ui';
import { canvas, focusCanvas, middleOfView, reveal, toCanvas } from './viewport';

let lastCopy: { text: string; opened: number } | undefined;

function insert(name: string, part: Pipeline, options: Parameters<typeof paste>[2]): void {
  const { pipeline, pasted } = paste(currentPipeline(), part, options);
  edit(name, () => pipeline);
  select(pasted);
  if (pasted.nodes.length > 0) reveal(pasted.nodes[0]);
}

export function duplicate(): void {
  const { pipeline, selection } = useDocument.getState();
  insert('Duplicate', excerpt(pipeline, selection), { keepsLinks: true });
}

function parsed(text: string): Pipeline | undefined {
  try {
    const value: unknown = JSON.parse(text);
    return isRecord(value) && 'kindling' in value ? (value as unknown as Pipeline) : undefined;
  } catch {
    return undefined;
  }
}

async function pasteText(text: string): Promise<void> {
  const given = parsed(text);
  if (!given)
    return toast('The clipboard holds no nodes. Copy some, or the text of a pipeline file.');
  const corner = canvas.pointer ? toCanvas(canvas.pointer) : centredOn(middleOfView());
  const keepsLinks =
    lastCopy?.text === text.replaceAll('\r', '') &&
    lastCopy.opened === useDocument.getState().opened;
  // The engine checks its shape, and places any node that has no position.
  insert('Paste', await host.request('layOut', { pipeline: given, all: false }), {
    corner,
    keepsLinks,
  });
}

/** For the menus. The keys raise the same events by themselves. */
export function raiseCopy(kind: 'copy' | 'cut'): void {
  focusCanvas();
  document.execCommand(kind);
}

export async function pasteFromMenu(): Promise<void> {
  await pasteText(await navigator.clipboard.readText().catch(() => lastCopy?.text ?? ''));
}

function onCopy(event: ClipboardEvent): void {
  const { pipeline, selection, opened } = useDocument.getState();
  const part = excerpt(pipeline, selection);
  const hasSelectedText = document.getSelection()?.isCollapsed === false;
  if (!isCanvasFocused() || hasSelectedText || (part.nodes.length === 0 && !part.notes)) return;
  event.preventDefault();
  lastCopy = { text: JSON.stringify(part, null, 2), opened };
  event.clipboardData?.setData('text/plain', lastCopy.text);
  if (event.type === 'cut') edit('Cut', (before) => remove(before, selection));
}

export function listenToClipboard(): void {
  document.addEventListener('copy', onCopy);
  document.addEventListener('cut', onCopy);
  document.addEventListener('paste', (event) => {
    if (!isCanvasFocused()) return;
    event.preventDefault();
    pasteText(event.clipboardData?.getData('text/plain') ?? '').catch(toastError);
  });
}

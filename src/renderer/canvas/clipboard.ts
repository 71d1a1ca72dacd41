import { isRecord } from '../../shared/json';
import { findSizeFault, parseCopiedCells } from '../../shared/pasted-cells';
import type { Pipeline, Point } from '../../shared/pipeline';
import { host } from '../state/bridge';
import { canvas, focusCanvas, middleOfView, reveal, toCanvas } from '../state/canvas/viewport';
import { currentPipeline, edit, select, useDocument } from '../state/document';
import { copySelection, paste } from '../state/edits/clipboard';
import { remove } from '../state/edits/remove';
import { newNode } from '../state/edits/nodes';
import { centreOn } from '../state/geometry';
import { toast, toastError } from '../ui';
import { isCanvasFocused } from '../ui/keys';

let lastCopy: { text: string; opened: number } | undefined;

function insert(name: string, part: Pipeline, options: Parameters<typeof paste>[2]): void {
  const { pipeline, pasted } = paste(currentPipeline(), part, options);
  edit(name, () => pipeline);
  select(pasted);
  if (pasted.nodes.length > 0) reveal(pasted.nodes[0]);
}

export function duplicate(): void {
  const { pipeline, selection } = useDocument.getState();
  insert('Duplicate', copySelection(pipeline, selection), { keepsLinks: true });
}

function parseClipboard(text: string): Pipeline | undefined {
  try {
    const value: unknown = JSON.parse(text);
    return isRecord(value) && 'kindling' in value ? (value as unknown as Pipeline) : undefined;
  } catch {
    return undefined;
  }
}

function pasteCells(text: string, corner: Point): void {
  // A lone word is no table, and neither is part of a pipeline file.
  if (!/[\t\n]/.test(text.trim()) || /^\s*\{/.test(text)) {
    return toast(
      'There is nothing to paste. Copy some nodes, cells of a spreadsheet, or the text of a pipeline file.',
    );
  }
  const cells = parseCopiedCells(text);
  const fault = findSizeFault(cells);
  if (fault) return toast(fault, { severity: 'error' });
  const pipeline = currentPipeline();
  const nodes = [newNode(pipeline, 'pasted-table', corner, { cells })];
  insert('Paste cells', { kindling: pipeline.kindling, nodes }, { corner, keepsLinks: false });
}

async function pasteText(text: string): Promise<void> {
  const given = parseClipboard(text);
  const corner = canvas.pointer ? toCanvas(canvas.pointer) : centreOn(middleOfView());
  if (!given) return pasteCells(text, corner);
  const keepsLinks =
    lastCopy?.text === text.replaceAll('\r', '') &&
    lastCopy.opened === useDocument.getState().opened;
  // The engine checks its shape, and places any node that has no position.
  insert('Paste', await host.request('layOut', { pipeline: given, all: false }), {
    corner,
    keepsLinks,
  });
}

/** For the menus. The keyboard shortcuts trigger the same events natively. */
export function triggerCopy(kind: 'copy' | 'cut'): void {
  focusCanvas();
  document.execCommand(kind);
}

export async function pasteFromMenu(): Promise<void> {
  await pasteText(await navigator.clipboard.readText().catch(() => lastCopy?.text ?? ''));
}

function onCopy(event: ClipboardEvent): void {
  const { pipeline, selection, opened } = useDocument.getState();
  const part = copySelection(pipeline, selection);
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

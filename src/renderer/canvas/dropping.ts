import type { DragEvent } from 'react';
import type { Point } from '../../shared/pipeline';
import { addAtPointer } from '../state/canvas/adding';
import { endGesture, useGesture } from '../state/canvas/gesture';
import { linkUnder } from '../state/canvas/routing';
import { toCanvas } from '../state/canvas/viewport';
import { currentPipeline } from '../state/document';
import { centreOn } from '../state/geometry';
import { pathOfDroppedFile } from '../state/paths';
import { toastError } from '../ui';

export function dragOver(event: DragEvent): void {
  const { draggedType } = useGesture.getState();
  if (draggedType === undefined && !event.dataTransfer.types.includes('Files')) return;
  event.preventDefault();
  event.dataTransfer.dropEffect = 'copy';
  if (draggedType === undefined) return;
  const at = centreOn(toCanvas([event.clientX, event.clientY]));
  useGesture.setState({ spliceInto: linkUnder(currentPipeline(), draggedType, at) });
}

async function loadFiles(files: File[], pointer: Point): Promise<void> {
  for (const file of files) {
    const path = await pathOfDroppedFile(file);
    if (path !== undefined)
      addAtPointer(path.endsWith('.kindling-model') ? 'load-model' : 'load', pointer, { path });
  }
}

export function drop(event: DragEvent): void {
  event.preventDefault();
  event.stopPropagation();
  const pointer: Point = [event.clientX, event.clientY];
  const { draggedType } = useGesture.getState();
  endGesture();
  if (draggedType === undefined)
    loadFiles([...event.dataTransfer.files], pointer).catch(toastError);
  else addAtPointer(draggedType, pointer);
}

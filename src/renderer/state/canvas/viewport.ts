import type { ReactFlowInstance } from '@xyflow/react';
import type { Point } from '../../../shared/pipeline';
import { currentPipeline, useDocument } from '../document';
import { getBounds, type Box } from '../geometry';
import { buildItems, getBox } from './flow';

type Flow = Pick<
  ReactFlowInstance,
  'getViewport' | 'setViewport' | 'screenToFlowPosition' | 'zoomIn' | 'zoomOut' | 'zoomTo'
>;

export const MIN_ZOOM = 0.1;
const MARGIN = 32;

/** The mounted canvas, for commands, which live outside React. */
export const canvas: { flow?: Flow; element?: HTMLElement | null; pointer?: Point } = {};

export function focusCanvas(): void {
  canvas.element?.focus({ preventScroll: true });
}

export function toCanvas([x, y]: Point): Point {
  const place = canvas.flow?.screenToFlowPosition({ x, y }) ?? { x, y };
  return [Math.round(place.x), Math.round(place.y)];
}

export function middleOfView(): Point {
  const { x, y, width, height } = canvas.element?.getBoundingClientRect() ?? new DOMRect();
  return toCanvas([x + width / 2, y + height / 2]);
}

export function contentBox(): Box | undefined {
  const boxes = buildItems(currentPipeline()).map(getBox);
  return boxes.length > 0 ? getBounds(boxes) : undefined;
}

/** Shows everything, or its start where that would take a zoom below `leastZoom`. */
export function fitView(leastZoom = MIN_ZOOM): void {
  const box = contentBox();
  if (!canvas.element || !box) return void canvas.flow?.setViewport({ x: 0, y: 0, zoom: 1 });
  const { clientWidth: width, clientHeight: height } = canvas.element;
  const fitting = Math.min((width - 2 * MARGIN) / box.width, (height - 2 * MARGIN) / box.height);
  const zoom = Math.min(1, Math.max(leastZoom, fitting));
  const x = Math.max(MARGIN, (width - box.width * zoom) / 2) - box.x * zoom;
  const y = Math.max(MARGIN, (height - box.height * zoom) / 2) - box.y * zoom;
  void canvas.flow?.setViewport({ x, y, zoom });
}

function shiftInto(start: number, size: number, room: number): number {
  return Math.max(MARGIN - start, Math.min(0, room - MARGIN - start - size));
}

/** Pans as little as brings an item into view. */
export function reveal(id: string): void {
  const item = buildItems(currentPipeline(), useDocument.getState().selection).find(
    (each) => each.id === id,
  );
  if (!canvas.flow || !canvas.element || !item) return;
  const box = getBox(item);
  const { x, y, zoom } = canvas.flow.getViewport();
  const dx = shiftInto(box.x * zoom + x, box.width * zoom, canvas.element.clientWidth);
  const dy = shiftInto(box.y * zoom + y, box.height * zoom, canvas.element.clientHeight);
  if (dx !== 0 || dy !== 0) void canvas.flow.setViewport({ x: x + dx, y: y + dy, zoom });
}

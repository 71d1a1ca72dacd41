import type { Pipeline, PipelineGroup, PipelineNode, Point } from '../../shared/pipeline';

export interface Box {
  x: number;
  y: number;
  width: number;
  height: number;
}

export const NODE_WIDTH = 210;
export const NODE_HEIGHT = 86;
/** From a node to its neighbour. */
export const STEP_X = 280;
const STEP_Y = 120;
export const NOTE_SIZE: Point = [240, 110];
const GROUP_MARGIN = 18;
const GROUP_HEADER = 44;

export const getPosition = (node: PipelineNode | undefined): Point => node?.at ?? [0, 0];
export const translate = ([x, y]: Point, [dx, dy]: Point): Point => [
  Math.round(x + dx),
  Math.round(y + dy),
];

export function boxAt([x, y]: Point): Box {
  return { x, y, width: NODE_WIDTH, height: NODE_HEIGHT };
}

export function centreOn(point: Point): Point {
  return translate(point, [-NODE_WIDTH / 2, -NODE_HEIGHT / 2]);
}

export function contains({ x, y, width, height }: Box, [px, py]: Point): boolean {
  return px >= x && px <= x + width && py >= y && py <= y + height;
}

export function getBounds(boxes: Box[]): Box {
  const x = Math.min(...boxes.map((box) => box.x));
  const y = Math.min(...boxes.map((box) => box.y));
  const width = Math.max(...boxes.map((box) => box.x + box.width)) - x;
  return { x, y, width, height: Math.max(...boxes.map((box) => box.y + box.height)) - y };
}

/** A group has no place of its own: it frames its members, or stands where the first of them is. */
export function groupBox(pipeline: Pipeline, group: PipelineGroup): Box | undefined {
  const members = pipeline.nodes.filter((node) => group.nodes.includes(node.id));
  if (members.length === 0) return undefined;
  const { x, y, width, height } = getBounds(members.map((node) => boxAt(getPosition(node))));
  if (group.collapsed) return boxAt([x, y]);
  return {
    x: x - GROUP_MARGIN,
    y: y - GROUP_HEADER,
    width: width + 2 * GROUP_MARGIN,
    height: height + GROUP_HEADER + GROUP_MARGIN,
  };
}

/** The first place from `wanted` downwards where a node covers no other. */
export function findFreePosition(pipeline: Pipeline, wanted: Point): Point {
  const isTaken = ([x, y]: Point): boolean =>
    pipeline.nodes
      .map(getPosition)
      .some((at) => Math.abs(at[0] - x) < NODE_WIDTH && Math.abs(at[1] - y) < NODE_HEIGHT);
  let place = wanted;
  while (isTaken(place)) place = translate(place, [0, STEP_Y]);
  return place;
}

/** How far down its node a port is, from 0 to 1. */
export function portShare(index: number, count: number): number {
  return (index + 1) / (count + 1);
}

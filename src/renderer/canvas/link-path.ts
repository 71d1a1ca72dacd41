import type { Pipeline, Point } from '../../engine/pipeline/document';
import { specOf } from '../state/catalogue';
import { throughPorts } from '../state/edits/links';
import {
  boxAt,
  contains,
  NODE_HEIGHT,
  NODE_WIDTH,
  placeOf,
  portShare,
  shifted,
  STEP_Y,
} from '../state/geometry';
import { endOf, findNode, graphOf, portAt, startOf, type End, type Link } from '../state/graph';
import { standIns } from './flow';

const SAMPLES = 24;
const LOOP = 22;
const CORNER = 14;

interface Route {
  /** For an SVG path. */
  path: string;
  /** Points along it, evenly in its parameter; the middle one is its middle. */
  pointAt(share: number): Point;
}

function forwards([x1, y1]: Point, [x2, y2]: Point): Route {
  const pull = Math.max(30, Math.abs(x2 - x1) / 2);
  const cubic = (t: number, a: number, b: number, c: number, d: number): number =>
    (1 - t) ** 3 * a + 3 * (1 - t) ** 2 * t * b + 3 * (1 - t) * t ** 2 * c + t ** 3 * d;
  return {
    path: `M${x1} ${y1}C${x1 + pull} ${y1} ${x2 - pull} ${y2} ${x2} ${y2}`,
    pointAt: (t) => [cubic(t, x1, x1 + pull, x2 - pull, x2), cubic(t, y1, y1, y2, y2)],
  };
}

/** Like a carriage return: out to the right, back along the gap beside the target's row, and in. */
function backwards([x1, y1]: Point, [x2, y2]: Point): Route {
  const clearance = STEP_Y / 2 + 4;
  const lane = y2 > y1 + STEP_Y - CORNER ? y2 - clearance : y2 + clearance;
  const [right, left] = [x1 + LOOP, x2 - LOOP];
  const turn = (from: number, to: number): number =>
    Math.sign(to - from) * Math.min(CORNER, Math.abs(to - from) / 2);
  const [out, back] = [turn(y1, lane), turn(lane, y2)];
  const path = [
    `M${x1} ${y1}H${right - CORNER}Q${right} ${y1} ${right} ${y1 + out}`,
    `V${lane - out}Q${right} ${lane} ${right - CORNER} ${lane}`,
    `H${left + CORNER}Q${left} ${lane} ${left} ${lane + back}`,
    `V${y2 - back}Q${left} ${y2} ${left + CORNER} ${y2}H${x2}`,
  ].join('');
  return { path, pointAt: (share) => [right + (left - right) * share, lane] };
}

export function routeOf(start: Point, end: Point): Route {
  return end[0] < start[0] - 2 * LOOP ? backwards(start, end) : forwards(start, end);
}

function pointOf(pipeline: Pipeline, { node: id, side, port }: End): Point {
  const node = findNode(pipeline, id);
  const ports = specOf(node?.type)?.[side] ?? [];
  const share = portShare(
    ports.findIndex(({ name }) => name === port),
    ports.length,
  );
  return shifted(placeOf(node), [side === 'outputs' ? NODE_WIDTH : 0, share * NODE_HEIGHT]);
}

/** The link that a node of this type, with its corner at `at`, lies on and could be spliced into. */
export function linkUnder(pipeline: Pipeline, type: string, at: Point): Link | undefined {
  const box = boxAt(at);
  const [cx, cy] = shifted(at, [NODE_WIDTH / 2, NODE_HEIGHT / 2]);
  const hidden = standIns(pipeline);
  let nearest: Link | undefined;
  let least = NODE_WIDTH / 3;
  for (const link of graphOf(pipeline).links) {
    if (hidden.has(link.from) || hidden.has(link.to)) continue;
    if (!throughPorts(specOf(type), portAt(pipeline, startOf(link))?.kind)) continue;
    const route = routeOf(pointOf(pipeline, startOf(link)), pointOf(pipeline, endOf(link)));
    for (let step = 1; step < SAMPLES; step++) {
      const point = route.pointAt(step / SAMPLES);
      const distance = Math.hypot(point[0] - cx, point[1] - cy);
      if (distance < least && contains(box, point)) [nearest, least] = [link, distance];
    }
  }
  return nearest;
}

import type { Point } from '../../../shared/pipeline';

const CORNER = 10;
const LABEL_DISTANCE = 90;

/** A path around the cards: out to the right, along a free lane, and in from the left. */
export interface Detour {
  /** How far the lane is below the link's start. */
  lane: number;
  /** How far from its ports the link turns. */
  reach: number;
  /** Another link of the same output runs along this lane, and shows the label. */
  isUnlabelled?: boolean;
}

export interface Route {
  /** For an SVG path. */
  path: string;
  /** `share` runs from 0 at the start to 1 at the end. */
  pointAt(share: number): Point;
  labelAt: Point;
}

function curve([x1, y1]: Point, [x2, y2]: Point): Route {
  const pull = Math.max(30, Math.abs(x2 - x1) / 2);
  const cubic = (t: number, a: number, b: number, c: number, d: number): number =>
    (1 - t) ** 3 * a + 3 * (1 - t) ** 2 * t * b + 3 * (1 - t) * t ** 2 * c + t ** 3 * d;
  return {
    path: `M${x1} ${y1}C${x1 + pull} ${y1} ${x2 - pull} ${y2} ${x2} ${y2}`,
    pointAt: (t) => [cubic(t, x1, x1 + pull, x2 - pull, x2), cubic(t, y1, y1, y2, y2)],
    labelAt: [(x1 + x2) / 2, (y1 + y2) / 2],
  };
}

function roundedPath(points: Point[]): string {
  const towards = ([x, y]: Point, [toX, toY]: Point): string => {
    const share = Math.min(0.5, CORNER / Math.hypot(toX - x, toY - y));
    return `${x + (toX - x) * share} ${y + (toY - y) * share}`;
  };
  const corners = points
    .slice(1, -1)
    .map(
      (corner, index) =>
        `L${towards(corner, points[index])}Q${corner.join(' ')} ${towards(corner, points[index + 2])}`,
    );
  return `M${points[0].join(' ')}${corners.join('')}L${points.at(-1)?.join(' ')}`;
}

function pointAlong(points: Point[], share: number): Point {
  const lengths = points
    .slice(1)
    .map(([x, y], i) => Math.hypot(x - points[i][0], y - points[i][1]));
  let rest = share * lengths.reduce((sum, length) => sum + length);
  for (const [i, length] of lengths.entries()) {
    const [[x1, y1], [x2, y2]] = [points[i], points[i + 1]];
    if (rest < length) return [x1 + ((x2 - x1) * rest) / length, y1 + ((y2 - y1) * rest) / length];
    rest -= length;
  }
  return points[lengths.length];
}

export function buildRoute(start: Point, end: Point, detour?: Detour): Route {
  if (!detour) return curve(start, end);
  const [out, back] = [start[0] + detour.reach, end[0] - detour.reach];
  const lane = start[1] + detour.lane;
  const points: Point[] = [start, [out, start[1]], [out, lane], [back, lane], [back, end[1]], end];
  // A label near the start shows which output the lane comes from.
  const offset = Math.min(LABEL_DISTANCE, (back - out) / 2);
  return {
    path: roundedPath(points),
    pointAt: (share) => pointAlong(points, share),
    labelAt: [out + offset, lane],
  };
}

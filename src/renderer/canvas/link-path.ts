import type { Point } from '../../engine/pipeline/document';

const CORNER = 10;

/** A way round the cards: out to the right, along a free lane, and in from the left. */
export interface Detour {
  /** How far the lane is below the link's start. */
  lane: number;
  /** How far from its ports the link turns. */
  reach: number;
}

export interface Route {
  /** For an SVG path. */
  path: string;
  /** A point of the curve, or of a detour's lane; `share` runs from 0 to 1. */
  pointAt(share: number): Point;
}

function curve([x1, y1]: Point, [x2, y2]: Point): Route {
  const pull = Math.max(30, Math.abs(x2 - x1) / 2);
  const cubic = (t: number, a: number, b: number, c: number, d: number): number =>
    (1 - t) ** 3 * a + 3 * (1 - t) ** 2 * t * b + 3 * (1 - t) * t ** 2 * c + t ** 3 * d;
  return {
    path: `M${x1} ${y1}C${x1 + pull} ${y1} ${x2 - pull} ${y2} ${x2} ${y2}`,
    pointAt: (t) => [cubic(t, x1, x1 + pull, x2 - pull, x2), cubic(t, y1, y1, y2, y2)],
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

export function routeOf(start: Point, end: Point, detour?: Detour): Route {
  if (!detour) return curve(start, end);
  const [out, back, lane] = [
    start[0] + detour.reach,
    end[0] - detour.reach,
    start[1] + detour.lane,
  ];
  return {
    path: roundedPath([start, [out, start[1]], [out, lane], [back, lane], [back, end[1]], end]),
    pointAt: (share) => [out + (back - out) * share, lane],
  };
}

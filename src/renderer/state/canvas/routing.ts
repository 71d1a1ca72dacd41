import type { Pipeline, Point } from '../../../shared/pipeline';
import { findSpec } from '../catalogue';
import { throughPorts } from '../edits/links';
import {
  boxAt,
  contains,
  getPosition,
  groupBox,
  NODE_HEIGHT,
  NODE_WIDTH,
  portShare,
  translate,
  type Box,
} from '../geometry';
import { findNode, getGraph, getSource, getTarget, portAt, type End, type Link } from '../graph';
import { buildRoute, type Detour, type Route } from './link-path';

const SAMPLES = 32;
const LANE_GAP = 18;
/** How much longer a link may get in order to keep out of another's lane. */
const SHARED_LANE_COST = 150;
/** How much longer it may get in order to share a lane with the other links of its output. */
const OWN_LANE_GAIN = 100;
/** A curve that climbs or falls further than this is hard to follow beside others. */
const STEEPEST_DROP = 150;
const REACHES = { table: [16, 26, 8], model: [32, 22, 12] };

interface Lane {
  /** The output that runs along it; its links may share it. */
  owner: string;
  y: number;
  left: number;
  right: number;
  detour: Detour;
  verticals: Vertical[];
}

/** The part of a link that runs up or down between two columns of cards. */
interface Vertical {
  x: number;
  top: number;
  bottom: number;
}

export interface Routing {
  route: Route;
  detour?: Detour;
}

function sampleRoute(route: Route): Point[] {
  return Array.from({ length: SAMPLES - 1 }, (_, step) => route.pointAt((step + 1) / SAMPLES));
}

/** The card on which each node is seen: its own, or that of its collapsed group. */
function getCardBoxes(pipeline: Pipeline): Map<string, Box> {
  const cards = new Map(pipeline.nodes.map((node) => [node.id, boxAt(getPosition(node))]));
  for (const group of pipeline.groups ?? []) {
    const box = group.collapsed && groupBox(pipeline, group);
    if (box) group.nodes.forEach((id) => cards.set(id, box));
  }
  return cards;
}

function getPortPoint(pipeline: Pipeline, { x, y }: Box, { node, side, port }: End): Point {
  const ports = findSpec(findNode(pipeline, node)?.type)?.[side] ?? [];
  const share = portShare(
    ports.findIndex(({ name }) => name === port),
    ports.length,
  );
  return translate([x, y], [side === 'outputs' ? NODE_WIDTH : 0, share * NODE_HEIGHT]);
}

/** The height of the shortest way past these cards, clear of other links where it can be. */
function bestLane(
  cards: Box[],
  [x1, from]: Point,
  [x2, to]: Point,
  others: Lane[],
  own: Lane[],
): number {
  const straight = x2 > x1 ? [from, to] : [];
  const beside = cards.flatMap(({ y, height }) =>
    [1, 2].flatMap((rank) => [y - rank * LANE_GAP, y + height + rank * LANE_GAP]),
  );
  const free = [...new Set([...straight, ...beside])].filter((lane) =>
    cards.every(({ y, height }) => lane < y - LANE_GAP / 2 || lane > y + height + LANE_GAP / 2),
  );
  const laneCost = (lane: number): number => {
    const isShared = others.some(({ y }) => Math.abs(y - lane) < LANE_GAP * 0.75);
    const length = Math.round(Math.abs(lane - from) + Math.abs(lane - to));
    return (
      length +
      (isShared ? SHARED_LANE_COST : 0) -
      (own.some(({ y }) => y === lane) ? OWN_LANE_GAIN : 0)
    );
  };
  return free.reduce((best, lane) => (laneCost(lane) < laneCost(best) ? lane : best));
}

function findVerticals([x1, y1]: Point, [x2, y2]: Point, lane: number, reach: number): Vertical[] {
  return [
    { x: x1 + reach, top: Math.min(y1, lane), bottom: Math.max(y1, lane) },
    { x: x2 - reach, top: Math.min(y2, lane), bottom: Math.max(y2, lane) },
  ].filter(({ top, bottom }) => bottom > top);
}

function overlap(a: Vertical, b: Vertical): boolean {
  return Math.abs(a.x - b.x) < 5 && a.top < b.bottom && b.top < a.bottom;
}

function routeAll(pipeline: Pipeline): Map<Link, Routing> {
  const cards = getCardBoxes(pipeline);
  const all = [...new Set(cards.values())];
  const lanes: Lane[] = [];
  const routings = new Map<Link, Routing>();
  for (const link of getGraph(pipeline).links) {
    const [source, target] = [cards.get(link.from), cards.get(link.to)];
    if (!source || !target || source === target) continue;
    const [start, end] = [
      getPortPoint(pipeline, source, getSource(link)),
      getPortPoint(pipeline, target, getTarget(link)),
    ];
    const [left, right] = [Math.min(start[0], end[0]), Math.max(start[0], end[0])];
    const between = all.filter(({ x, width }) => x < right && x + width > left);
    const route = buildRoute(start, end);
    const isBackwards = end[0] < start[0] - 2 * LANE_GAP;
    const samples = between.length > 0 ? sampleRoute(route) : [];
    const isBlocked = between.some(
      (card) =>
        card !== source && card !== target && samples.some((point) => contains(card, point)),
    );
    const isModel = portAt(pipeline, getSource(link))?.kind === 'model';
    const [run, drop] = [end[0] - start[0], Math.abs(end[1] - start[1])];
    const isSweeping = run > 2 * LANE_GAP && drop > (run > NODE_WIDTH ? LANE_GAP : STEEPEST_DROP);
    if (!isBackwards && !isBlocked && (isModel || !isSweeping)) {
      routings.set(link, { route });
      continue;
    }
    const owner = `${link.from}.${link.output}`;
    const others = lanes.filter(
      (lane) =>
        lane.owner !== owner && lane.left < right + LANE_GAP && lane.right > left - LANE_GAP,
    );
    const siblings = lanes.filter((lane) => lane.owner === owner);
    const y = bestLane(between, start, end, others, siblings);
    const taken = others.flatMap((lane) => lane.verticals);
    const isFree = (reach: number): boolean =>
      findVerticals(start, end, y, reach).every(
        (own) => !taken.some((other) => overlap(own, other)),
      );
    const reaches = REACHES[isModel ? 'model' : 'table'];
    const detour = { lane: y - start[1], reach: reaches.find(isFree) ?? reaches[0] };
    // The last link is drawn on top, so its label is the one that no line strikes through.
    for (const lane of siblings) if (lane.y === y) lane.detour.isUnlabelled = true;
    lanes.push({
      owner,
      y,
      left,
      right,
      detour,
      verticals: findVerticals(start, end, y, detour.reach),
    });
    routings.set(link, { route: buildRoute(start, end, detour), detour });
  }
  return routings;
}

const known = new WeakMap<Pipeline, Map<Link, Routing>>();

/** A link that would pass behind a card, and so seem to end there, is routed around it. */
export function getRoutings(pipeline: Pipeline): Map<Link, Routing> {
  const routings = known.get(pipeline) ?? routeAll(pipeline);
  known.set(pipeline, routings);
  return routings;
}

/** The link that a node of this type, with its corner at `at`, lies on and could be spliced into. */
export function linkUnder(pipeline: Pipeline, type: string, at: Point): Link | undefined {
  const box = boxAt(at);
  const [cx, cy] = translate(at, [NODE_WIDTH / 2, NODE_HEIGHT / 2]);
  let nearest: Link | undefined;
  let least = NODE_WIDTH / 3;
  for (const [link, { route }] of getRoutings(pipeline)) {
    if (!throughPorts(findSpec(type), portAt(pipeline, getSource(link))?.kind)) continue;
    for (const point of sampleRoute(route)) {
      const distance = Math.hypot(point[0] - cx, point[1] - cy);
      if (distance < least && contains(box, point)) [nearest, least] = [link, distance];
    }
  }
  return nearest;
}

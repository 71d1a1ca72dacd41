import {
  listReferences,
  parseSourceId,
  type Pipeline,
  type PipelineNode,
  type Point,
} from '../../shared/pipeline';
import { sortByLinks } from './order';

export const COLUMN_PITCH = 280;
const ROW_PITCH = 130;
const BAND_GAP = 40;
/** Enough for a link from the band above to pass over a card. */
const BESIDE_DROP = 90;
const MEETING_GAP = 50;
const COLUMNS_PER_BAND = 5;
const CANVAS_ASPECT = 1.8;

interface Cell {
  node: PipelineNode;
  column: number;
  y: number;
}

function getModelLinks({ inputs }: PipelineNode): string | string[] | undefined {
  return inputs?.model ?? inputs?.models;
}

/** Where each band starts. A new one starts after a split, to leave room for the test link. */
function findBandStarts(count: number, perBand: number, afterSplit: number): number[] {
  const breaksAtSplit = count > COLUMNS_PER_BAND && afterSplit > 0 && afterSplit < count - 1;
  const parts = breaksAtSplit
    ? [
        [0, afterSplit],
        [afterSplit, count],
      ]
    : [[0, count]];
  return parts.flatMap(([first, end]) => {
    const bands = Math.ceil((end - first) / perBand);
    return Array.from({ length: bands }, (_, i) => first + i * Math.ceil((end - first) / bands));
  });
}

/** A long chain is folded into bands, so that it fits a window at a readable size. */
function foldIntoBands(cells: Cell[]): Map<string, Point> {
  const count = Math.max(...cells.map(({ column }) => column)) + 1;
  const ys = cells.map(({ y }) => y);
  const height = Math.max(...ys) - Math.min(...ys) + ROW_PITCH + BAND_GAP;
  const bands = Math.max(
    1,
    Math.round(Math.sqrt((count * COLUMN_PITCH) / (height * CANVAS_ASPECT))),
  );
  const perBand = Math.max(COLUMNS_PER_BAND, Math.floor(count / bands));
  const split = cells.find(({ node }) => node.type === 'split');
  const starts = findBandStarts(count, perBand, split && bands > 1 ? split.column + 1 : 0);
  const placed = new Map<string, Point>();
  let above: Point[] = [];
  starts.forEach((first, i) => {
    const band = cells.filter(({ column }) => column >= first && column < (starts[i + 1] ?? count));
    // Models and test rows meet before an evaluator, and need the room.
    const meeting = Math.min(
      ...band
        .filter(({ node }) => node.inputs?.table && getModelLinks(node))
        .map(({ column }) => column),
    );
    const points = band.map(({ column, y }): Point => [
      (column - first) * COLUMN_PITCH + (column >= meeting && meeting > first ? MEETING_GAP : 0),
      y,
    ]);
    const [right, bottom] = [0, 1].map((axis) => Math.max(...above.map((point) => point[axis])));
    // To the right of the band above, this one may move up.
    const topAt = (x: number): number =>
      i === 0 ? 0 : bottom + (x > right + COLUMN_PITCH / 2 ? BESIDE_DROP : ROW_PITCH + BAND_GAP);
    const shift = Math.max(...points.map(([x, y]) => topAt(x) - y));
    const shifted = points.map(([x, y]): Point => [x, Math.round(y + shift)]);
    band.forEach(({ node }, k) => placed.set(node.id, shifted[k]));
    above = [...above, ...shifted];
  });
  return placed;
}

async function placeAllNodes(nodes: PipelineNode[]): Promise<Map<string, Point>> {
  const dagre = await import('@dagrejs/dagre');
  // dagre keys plain objects by name, so it gets positions and not the users' ids.
  const keys = new Map(nodes.map((node, i) => [node.id, `n${i}`]));
  const graph = new dagre.graphlib.Graph().setGraph({
    rankdir: 'LR',
    nodesep: ROW_PITCH - 1,
    edgesep: 0,
    ranksep: COLUMN_PITCH - 1,
  });
  for (const key of keys.values()) graph.setNode(key, { width: 1, height: 1 });
  const findKey = (reference = ''): string | undefined => keys.get(parseSourceId(reference));
  const isSourceNode = (reference: string): boolean =>
    nodes.some((node) => node.id === parseSourceId(reference) && listReferences(node).length === 0);
  const constraints: { left: string; right: string }[] = [];
  for (const node of nodes) {
    const models = [getModelLinks(node) ?? []].flat();
    // A test set's long link would only bend the main chain out of line.
    const references = listReferences(node).filter(
      (reference) => models.length === 0 || models.includes(reference) || isSourceNode(reference),
    );
    for (const reference of references) {
      const [from, to] = [findKey(reference), keys.get(node.id)];
      if (from && to && from !== to) graph.setEdge(from, to, {});
    }
    // A model's port is above the table's, so a loaded model stands above the loaded table.
    const [left, right] = [models[0], references.find((each) => !models.includes(each))].map(
      findKey,
    );
    if (left && right && left !== right && references.every(isSourceNode))
      constraints.push({ left, right });
  }
  dagre.layout(graph, { constraints });
  const spots = nodes.map((node, i) => ({
    node,
    ...(graph.node(`n${i}`) as { x: number; y: number }),
  }));
  const xs = [...new Set(spots.map(({ x }) => Math.round(x)))].sort((a, b) => a - b);
  return foldIntoBands(
    spots.map(({ node, x, y }) => ({ node, column: xs.indexOf(Math.round(x)), y })),
  );
}

/** The first place at or below `wanted` that no node covers. */
function findFreePlace([x, y]: Point, taken: readonly Point[]): Point {
  const isCovered = taken.some(
    (at) => Math.abs(at[0] - x) < COLUMN_PITCH * 0.85 && Math.abs(at[1] - y) < ROW_PITCH * 0.85,
  );
  return isCovered ? findFreePlace([x, y + ROW_PITCH], taken) : [x, y];
}

function placeNewNodes(nodes: PipelineNode[]): Map<string, Point> {
  const places = new Map(nodes.flatMap(({ id, at }) => (at ? [[id, at] as const] : [])));
  for (const node of sortByLinks(new Map(nodes.map((each) => [each.id, each]))).sorted) {
    if (node.at) continue;
    const source = places.get(parseSourceId(listReferences(node)[0] ?? ''));
    places.set(
      node.id,
      findFreePlace(source ? [source[0] + COLUMN_PITCH, source[1]] : [0, 0], [...places.values()]),
    );
  }
  return places;
}

/** Places the nodes that have no position, or all of them. */
export async function layOut(pipeline: Pipeline, all = false): Promise<Pipeline> {
  const { nodes } = pipeline;
  if (nodes.every((node) => node.at && !all)) return pipeline;
  const places =
    all || nodes.every((node) => !node.at) ? await placeAllNodes(nodes) : placeNewNodes(nodes);
  return { ...pipeline, nodes: nodes.map((node) => ({ ...node, at: places.get(node.id) })) };
}

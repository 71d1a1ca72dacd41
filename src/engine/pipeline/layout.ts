import type { Pipeline, PipelineNode, Point } from './document';
import { referencesOf, sortedByLinks, sourceIdOf } from './links';

export const COLUMN_PITCH = 280;
export const ROW_PITCH = 130;
const BAND_GAP = 60;
const FEWEST_COLUMNS_A_BAND = 4;
const CANVAS_ASPECT = 1.8;

/** A long chain is folded into bands, so that it fits a window at a readable size. */
function folded(columns: Map<string, Point>): Map<string, Point> {
  const points = [...columns.values()];
  const count = Math.max(...points.map(([column]) => column)) + 1;
  const ys = points.map(([, y]) => y);
  const height = Math.max(...ys) - Math.min(...ys) + ROW_PITCH + BAND_GAP;
  const bands = Math.max(
    1,
    Math.round(Math.sqrt((count * COLUMN_PITCH) / (height * CANVAS_ASPECT))),
  );
  const perBand = Math.max(FEWEST_COLUMNS_A_BAND, Math.ceil(count / bands));
  const placed = new Map<string, Point>();
  let top = 0;
  for (let first = 0; first < count; first += perBand) {
    const band = [...columns].filter(([, [column]]) => column >= first && column < first + perBand);
    const highest = Math.min(...band.map(([, [, y]]) => y));
    for (const [id, [column, y]] of band)
      placed.set(id, [(column - first) * COLUMN_PITCH, Math.round(top + y - highest)]);
    top += Math.max(...band.map(([, [, y]]) => y)) - highest + ROW_PITCH + BAND_GAP;
  }
  return placed;
}

async function arranged(nodes: PipelineNode[]): Promise<Map<string, Point>> {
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
  for (const node of nodes) {
    const references = referencesOf(node);
    const sources = node.inputs?.model ?? node.inputs?.models;
    // A test set's long link would only bend the main chain out of line.
    for (const reference of sources ? [sources].flat() : references) {
      const [from, to] = [keys.get(sourceIdOf(reference)), keys.get(node.id)];
      if (from && to && from !== to) graph.setEdge(from, to, {});
    }
  }
  dagre.layout(graph);
  const spots = [...keys].map(([id, key]) => ({
    id,
    ...(graph.node(key) as { x: number; y: number }),
  }));
  const xs = [...new Set(spots.map(({ x }) => Math.round(x)))].sort((a, b) => a - b);
  return folded(new Map(spots.map(({ id, x, y }) => [id, [xs.indexOf(Math.round(x)), y]])));
}

/** The first place at or below `wanted` that no node covers. */
export function freePlace([x, y]: Point, taken: readonly Point[]): Point {
  const isCovered = taken.some(
    (at) => Math.abs(at[0] - x) < COLUMN_PITCH * 0.85 && Math.abs(at[1] - y) < ROW_PITCH * 0.85,
  );
  return isCovered ? freePlace([x, y + ROW_PITCH], taken) : [x, y];
}

function completed(nodes: PipelineNode[]): Map<string, Point> {
  const places = new Map(nodes.flatMap(({ id, at }) => (at ? [[id, at] as const] : [])));
  for (const node of sortedByLinks(new Map(nodes.map((each) => [each.id, each]))).sorted) {
    if (node.at) continue;
    const source = places.get(sourceIdOf(referencesOf(node)[0] ?? ''));
    places.set(
      node.id,
      freePlace(source ? [source[0] + COLUMN_PITCH, source[1]] : [0, 0], [...places.values()]),
    );
  }
  return places;
}

/** Places the nodes that have no position, or all of them. */
export async function layOut(pipeline: Pipeline, all = false): Promise<Pipeline> {
  const { nodes } = pipeline;
  if (nodes.every((node) => node.at && !all)) return pipeline;
  const places = all || nodes.every((node) => !node.at) ? await arranged(nodes) : completed(nodes);
  return { ...pipeline, nodes: nodes.map((node) => ({ ...node, at: places.get(node.id) })) };
}

import type { Port } from '../../engine/kit/definition';
import { isRecord, ownValue } from '../../shared/json';
import { parseSourceId, type Pipeline, type PipelineNode } from '../../shared/pipeline';
import { findSpec } from './catalogue';

export interface Link {
  from: string;
  output: string;
  to: string;
  input: string;
}

export type Side = 'inputs' | 'outputs';

/** One port of one node. */
export interface End {
  node: string;
  side: Side;
  port: string;
}

interface Graph {
  nodes: Map<string, PipelineNode>;
  /** Without those that name a node which is not there. */
  links: Link[];
  into: Map<string, Link[]>;
  outgoing: Map<string, Link[]>;
}

export const linkId = ({ from, output, to, input }: Link): string =>
  `${from}.${output}.${to}.${input}`;

export function referencesAt(node: PipelineNode, input: string): string[] {
  return [ownValue(node.inputs, input) ?? []].flat();
}

function resolve(nodes: Graph['nodes'], reference: string): Pick<Link, 'from' | 'output'> {
  const from = parseSourceId(reference);
  const first = findSpec(nodes.get(from)?.type)?.outputs[0]?.name ?? 'table';
  return { from, output: reference.slice(from.length + 1) || first };
}

function buildGraph(list: PipelineNode[]): Graph {
  const nodes = new Map(list.map((node) => [node.id, node]));
  const all = list.flatMap((node) =>
    Object.keys(node.inputs ?? {}).flatMap((input) =>
      referencesAt(node, input).map((reference) => ({
        ...resolve(nodes, reference),
        to: node.id,
        input,
      })),
    ),
  );
  const distinct = new Map(all.map((link) => [linkId(link), link]));
  const links = [...distinct.values()].filter((link) => nodes.has(link.from));
  const into = new Map(list.map((node) => [node.id, [] as Link[]]));
  const outgoing = new Map(list.map((node) => [node.id, [] as Link[]]));
  for (const link of links) {
    into.get(link.to)?.push(link);
    outgoing.get(link.from)?.push(link);
  }
  return { nodes, links, into, outgoing };
}

const graphs = new WeakMap<PipelineNode[], Graph>();

export function getGraph({ nodes }: Pipeline): Graph {
  const graph = graphs.get(nodes) ?? buildGraph(nodes);
  graphs.set(nodes, graph);
  return graph;
}

export const findNode = (pipeline: Pipeline, id: string): PipelineNode | undefined =>
  getGraph(pipeline).nodes.get(id);
export const linksInto = (pipeline: Pipeline, id: string): Link[] =>
  getGraph(pipeline).into.get(id) ?? [];
export const linksFrom = (pipeline: Pipeline, id: string): Link[] =>
  getGraph(pipeline).outgoing.get(id) ?? [];

export function refersTo(pipeline: Pipeline, reference: string, link: Link): boolean {
  const { from, output } = resolve(getGraph(pipeline).nodes, reference);
  return from === link.from && output === link.output;
}

/** As written in a file: the port is named where the node has several. */
export function toReference(
  pipeline: Pipeline,
  { from, output }: Pick<Link, 'from' | 'output'>,
): string {
  const isOnly = findSpec(findNode(pipeline, from)?.type)?.outputs.length === 1;
  return isOnly ? from : `${from}.${output}`;
}

export function portAt(pipeline: Pipeline, { node, side, port }: End): Port | undefined {
  return findSpec(findNode(pipeline, node)?.type)?.[side].find(({ name }) => name === port);
}

export const getSource = (link: Link): End => ({
  node: link.from,
  side: 'outputs',
  port: link.output,
});
export const getTarget = (link: Link): End => ({ node: link.to, side: 'inputs', port: link.input });
export const opposite = (side: Side): Side => (side === 'inputs' ? 'outputs' : 'inputs');

export function linkBetween(a: End, b: End): Link {
  const [start, end] = a.side === 'outputs' ? [a, b] : [b, a];
  return { from: start.node, output: start.port, to: end.node, input: end.port };
}

/** The node and all that it reaches through the ports of one side, nearest first. */
export function findReachable(pipeline: Pipeline, id: string, side: Side): Set<string> {
  const reached = new Set([id]);
  for (const next of reached) {
    if (side === 'inputs') linksInto(pipeline, next).forEach((link) => reached.add(link.from));
    else linksFrom(pipeline, next).forEach((link) => reached.add(link.to));
  }
  return reached;
}

/** The node that trains the model which arrives at a node, unless a Tune chooses its threshold. */
export function findTrainer(pipeline: Pipeline, id: string): PipelineNode | undefined {
  const seen = new Set([id]);
  for (const next of seen) {
    const link = linksInto(pipeline, next).find(
      (into) => portAt(pipeline, getTarget(into))?.kind === 'model',
    );
    if (!link) break;
    const node = findNode(pipeline, link.from);
    if (findSpec(node?.type)?.category === 'models') return node;
    const grid = node?.bypass ? undefined : node?.params?.grid;
    if (Array.isArray(grid) && grid.some((entry) => isRecord(entry) && entry.param === 'threshold'))
      break;
    seen.add(link.from);
  }
  return undefined;
}

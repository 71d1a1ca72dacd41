import type { Pipeline, PipelineNode, Point } from '../../../shared/pipeline';
import { findSpec } from '../catalogue';
import { findFreePosition, getPosition, STEP_X, translate } from '../geometry';
import {
  findNode,
  findReachable,
  getSource,
  linksInto,
  linksFrom,
  portAt,
  type End,
  type Link,
} from '../graph';
import { connect, linkToNode, redirect, throughPorts } from './links';
import { moveBy } from './move';
import { addNode, updateNode } from './nodes';

/** Pushes a node, and all that follows it, to the right until it is clear of `before`. */
function makeRoom(pipeline: Pipeline, before: string, id: string): Pipeline {
  const gap = getPosition(findNode(pipeline, id))[0] - getPosition(findNode(pipeline, before))[0];
  // A link that runs well backwards starts a new row, which needs no room.
  if (gap >= STEP_X || gap < -STEP_X) return pipeline;
  return moveBy(pipeline, { nodes: [...findReachable(pipeline, id, 'outputs')] }, [
    STEP_X - gap,
    0,
  ]);
}

export function isUnlinked(pipeline: Pipeline, id: string): boolean {
  return linksInto(pipeline, id).length + linksFrom(pipeline, id).length === 0;
}

/** Puts an unlinked node into links that all start at one output, and makes room for it. */
export function splice(pipeline: Pipeline, id: string, links: Link[]): Pipeline {
  const kind = portAt(pipeline, getSource(links[0]))?.kind;
  const ports = throughPorts(findSpec(findNode(pipeline, id)?.type), kind);
  if (!ports || !isUnlinked(pipeline, id)) return pipeline;
  let edited = connect(pipeline, { ...links[0], to: id, input: ports.input });
  edited = makeRoom(edited, links[0].from, id);
  for (const link of links) {
    edited = makeRoom(redirect(edited, link, { from: id, output: ports.output }), id, link.to);
  }
  return edited;
}

/** A node that is given a model nearly always wants the test rows of the split above it. */
function withTestRows(pipeline: Pipeline, id: string): Pipeline {
  for (const above of findReachable(pipeline, id, 'inputs')) {
    const test: End = { node: above, side: 'outputs', port: 'test' };
    const link = portAt(pipeline, test) && linkToNode(pipeline, test, id);
    if (typeof link === 'object') return connect(pipeline, link);
  }
  return pipeline;
}

export function addLinked(pipeline: Pipeline, node: PipelineNode, start: End): Pipeline {
  const added = addNode(pipeline, node);
  const link = linkToNode(added, start, node.id);
  if (typeof link === 'string') return added;
  const linked = connect(added, link);
  const getsModel = start.side === 'outputs' && portAt(pipeline, start)?.kind === 'model';
  return getsModel ? withTestRows(linked, node.id) : linked;
}

/** The output of a node that a new node of this type would take: its model before its table. */
export function outputFor(source: PipelineNode, type: string): End | undefined {
  const outputs = findSpec(source.type)?.outputs ?? [];
  const port = outputs.find(({ kind }) =>
    findSpec(type)?.inputs.some((input) => input.kind === kind),
  );
  return port && { node: source.id, side: 'outputs', port: port.name };
}

export function placeAfter(pipeline: Pipeline, id: string): Point {
  return findFreePosition(pipeline, translate(getPosition(findNode(pipeline, id)), [STEP_X, 0]));
}

/** Adds a node after an output. Where possible, the output's links move to the new node. */
export function insertAfter(pipeline: Pipeline, node: PipelineNode, start: End): Pipeline {
  const links = linksFrom(pipeline, start.node).filter((link) => link.output === start.port);
  const fits = throughPorts(findSpec(node.type), portAt(pipeline, start)?.kind);
  if (links.length === 0 || !fits) {
    return addLinked(pipeline, { ...node, at: placeAfter(pipeline, start.node) }, start);
  }
  const wanted = translate(getPosition(findNode(pipeline, start.node)), [STEP_X, 0]);
  const spliced = splice(addNode(pipeline, { ...node, at: wanted }), node.id, links);
  const others = { ...spliced, nodes: spliced.nodes.filter(({ id }) => id !== node.id) };
  return updateNode(spliced, node.id, () => ({ at: findFreePosition(others, wanted) }));
}

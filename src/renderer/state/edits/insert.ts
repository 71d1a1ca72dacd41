import type { Pipeline, PipelineNode, Point } from '../../../shared/pipeline';
import { specOf } from '../catalogue';
import { freePlace, placeOf, shifted, STEP_X } from '../geometry';
import {
  findNode,
  linksInto,
  linksOutOf,
  portAt,
  reachedFrom,
  startOf,
  type End,
  type Link,
} from '../graph';
import { connect, linkToNode, redirect, throughPorts } from './links';
import { moveBy } from './move';
import { addNode, updateNode } from './nodes';

/** Pushes a node, and all that follows it, to the right until it is clear of `before`. */
function clearOf(pipeline: Pipeline, before: string, id: string): Pipeline {
  const gap = placeOf(findNode(pipeline, id))[0] - placeOf(findNode(pipeline, before))[0];
  // A link that runs well backwards starts a new row, which needs no room.
  if (gap >= STEP_X || gap < -STEP_X) return pipeline;
  return moveBy(pipeline, { nodes: [...reachedFrom(pipeline, id, 'outputs')] }, [STEP_X - gap, 0]);
}

export function isUnlinked(pipeline: Pipeline, id: string): boolean {
  return linksInto(pipeline, id).length + linksOutOf(pipeline, id).length === 0;
}

/** Puts an unlinked node into links that all start at one output, and makes room for it. */
export function splice(pipeline: Pipeline, id: string, links: Link[]): Pipeline {
  const kind = portAt(pipeline, startOf(links[0]))?.kind;
  const ports = throughPorts(specOf(findNode(pipeline, id)?.type), kind);
  if (!ports || !isUnlinked(pipeline, id)) return pipeline;
  let edited = connect(pipeline, { ...links[0], to: id, input: ports.input });
  edited = clearOf(edited, links[0].from, id);
  for (const link of links) {
    edited = clearOf(redirect(edited, link, { from: id, output: ports.output }), id, link.to);
  }
  return edited;
}

/** A node that is given a model nearly always wants the test rows of the split above it. */
function withTestRows(pipeline: Pipeline, id: string): Pipeline {
  for (const above of reachedFrom(pipeline, id, 'inputs')) {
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
  const outputs = specOf(source.type)?.outputs ?? [];
  const port = outputs.find(({ kind }) =>
    specOf(type)?.inputs.some((input) => input.kind === kind),
  );
  return port && { node: source.id, side: 'outputs', port: port.name };
}

export function placeAfter(pipeline: Pipeline, id: string): Point {
  return freePlace(pipeline, shifted(placeOf(findNode(pipeline, id)), [STEP_X, 0]));
}

/** Adds a node after an output. Where it can, it takes over all that the output fed. */
export function insertAfter(pipeline: Pipeline, node: PipelineNode, start: End): Pipeline {
  const links = linksOutOf(pipeline, start.node).filter((link) => link.output === start.port);
  const fits = throughPorts(specOf(node.type), portAt(pipeline, start)?.kind);
  if (links.length === 0 || !fits) {
    return addLinked(pipeline, { ...node, at: placeAfter(pipeline, start.node) }, start);
  }
  const wanted = shifted(placeOf(findNode(pipeline, start.node)), [STEP_X, 0]);
  const spliced = splice(addNode(pipeline, { ...node, at: wanted }), node.id, links);
  const others = { ...spliced, nodes: spliced.nodes.filter(({ id }) => id !== node.id) };
  return updateNode(spliced, node.id, () => ({ at: freePlace(others, wanted) }));
}

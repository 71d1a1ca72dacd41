import type { Port } from '../../../engine/kit/definition';
import type { NodeSpec } from '../../../engine/service/catalogue';
import type { Pipeline } from '../../../shared/pipeline';
import { findSpec, getTitle } from '../catalogue';
import {
  findNode,
  findReachable,
  getSource,
  getTarget,
  linkBetween,
  linkId,
  linksInto,
  opposite,
  portAt,
  referencesAt,
  refersTo,
  toReference,
  type End,
  type Link,
} from '../graph';
import { withEntry } from '../records';
import { updateNode } from './nodes';

const CYCLE_MESSAGE = 'That link would create a cycle: a node cannot use its own output.';

/** Why two ports cannot be linked, in words for the user. */
export function checkLink(pipeline: Pipeline, a: End, b: End): string | undefined {
  if (a.side === b.side)
    return `Both of these are ${a.side}. A link goes from an output, on a node’s right, to an input on another’s left.`;
  const link = linkBetween(a, b);
  const given = portAt(pipeline, getSource(link));
  const taken = portAt(pipeline, getTarget(link));
  if (!given || !taken) return 'This version of Kindling does not know that port.';
  if (given.kind !== taken.kind)
    return `That input takes a ${taken.kind}, and this output gives a ${given.kind}.`;
  return findReachable(pipeline, link.from, 'inputs').has(link.to) ? CYCLE_MESSAGE : undefined;
}

/** The link from a port to a whole node, preferring a port that is free; or why there is none. */
export function linkToNode(pipeline: Pipeline, start: End, id: string): Link | string {
  const node = findNode(pipeline, id);
  const side = opposite(start.side);
  const kind = portAt(pipeline, start)?.kind;
  const ports = findSpec(node?.type)?.[side].filter((port) => port.kind === kind) ?? [];
  if (!node || ports.length === 0) {
    return `${node ? getTitle(node) : id} ${side === 'inputs' ? 'takes' : 'gives'} no ${kind ?? 'link'}.`;
  }
  const port = ports.find(({ name }) => referencesAt(node, name).length === 0) ?? ports[0];
  const end = { node: id, side, port: port.name };
  return checkLink(pipeline, start, end) ?? linkBetween(start, end);
}

export function setInput(
  pipeline: Pipeline,
  id: string,
  input: string,
  references: string[],
): Pipeline {
  const isMany = portAt(pipeline, { node: id, side: 'inputs', port: input })?.many;
  const distinct = [...new Set(references)];
  const value = distinct.length > 1 || (isMany && distinct.length > 0) ? distinct : distinct[0];
  return updateNode(pipeline, id, (node) => ({ inputs: withEntry(node.inputs, input, value) }));
}

/** On an input that takes one link, this replaces the old link. */
export function connect(pipeline: Pipeline, link: Link): Pipeline {
  const target = findNode(pipeline, link.to);
  if (!target || checkLink(pipeline, getSource(link), getTarget(link))) return pipeline;
  if (linksInto(pipeline, link.to).some((other) => linkId(other) === linkId(link))) return pipeline;
  const kept = portAt(pipeline, getTarget(link))?.many ? referencesAt(target, link.input) : [];
  return setInput(pipeline, link.to, link.input, [...kept, toReference(pipeline, link)]);
}

/** Gives a link another start, in its place among the input's links; or removes it. */
export function redirect(
  pipeline: Pipeline,
  link: Link,
  start?: Pick<Link, 'from' | 'output'>,
): Pipeline {
  const target = findNode(pipeline, link.to);
  if (!target) return pipeline;
  const replacement = start ? [toReference(pipeline, start)] : [];
  const references = referencesAt(target, link.input).flatMap((reference) =>
    refersTo(pipeline, reference, link) ? replacement : [reference],
  );
  return setInput(pipeline, link.to, link.input, references);
}

/** The ports by which a node of this type would sit in a link of this kind. */
export function throughPorts(
  spec: NodeSpec | undefined,
  kind: Port['kind'] | undefined,
): { input: string; output: string } | undefined {
  const input = spec?.inputs.find((port) => port.kind === kind);
  const output = spec?.outputs.find((port) => port.kind === kind);
  return input && output && { input: input.name, output: output.name };
}

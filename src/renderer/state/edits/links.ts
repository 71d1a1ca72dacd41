import type { Port } from '../../../engine/kit/definition';
import type { NodeSpec } from '../../../engine/nodes/catalogue';
import type { Pipeline } from '../../../shared/pipeline';
import { specOf, titleOf } from '../catalogue';
import {
  endOf,
  findNode,
  linkBetween,
  linkId,
  linksInto,
  opposite,
  portAt,
  reachedFrom,
  referenceOf,
  referencesAt,
  refersTo,
  startOf,
  type End,
  type Link,
} from '../graph';
import { withEntry } from '../records';
import { updateNode } from './nodes';

const CIRCLE = 'That link would run in a circle: a node cannot feed what it is made from.';

/** Why two ports cannot be linked, in words for the user. */
export function whyNotLink(pipeline: Pipeline, a: End, b: End): string | undefined {
  if (a.side === b.side)
    return `Both of these are ${a.side}. A link goes from an output, on a node’s right, to an input on another’s left.`;
  const link = linkBetween(a, b);
  const given = portAt(pipeline, startOf(link));
  const taken = portAt(pipeline, endOf(link));
  if (!given || !taken) return 'This version of Kindling does not know that port.';
  if (given.kind !== taken.kind)
    return `That input takes a ${taken.kind}, and this output gives a ${given.kind}.`;
  return reachedFrom(pipeline, link.from, 'inputs').has(link.to) ? CIRCLE : undefined;
}

/** The link from a port to a whole node, preferring a port that is free; or why there is none. */
export function linkToNode(pipeline: Pipeline, start: End, id: string): Link | string {
  const node = findNode(pipeline, id);
  const side = opposite(start.side);
  const kind = portAt(pipeline, start)?.kind;
  const ports = specOf(node?.type)?.[side].filter((port) => port.kind === kind) ?? [];
  if (!node || ports.length === 0) {
    return `${node ? titleOf(node) : id} ${side === 'inputs' ? 'takes' : 'gives'} no ${kind ?? 'link'}.`;
  }
  const port = ports.find(({ name }) => referencesAt(node, name).length === 0) ?? ports[0];
  const end = { node: id, side, port: port.name };
  return whyNotLink(pipeline, start, end) ?? linkBetween(start, end);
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

/** An input that takes one link gives up the one that it had. */
export function connect(pipeline: Pipeline, link: Link): Pipeline {
  const target = findNode(pipeline, link.to);
  if (!target || whyNotLink(pipeline, startOf(link), endOf(link))) return pipeline;
  if (linksInto(pipeline, link.to).some((other) => linkId(other) === linkId(link))) return pipeline;
  const kept = portAt(pipeline, endOf(link))?.many ? referencesAt(target, link.input) : [];
  return setInput(pipeline, link.to, link.input, [...kept, referenceOf(pipeline, link)]);
}

/** Gives a link another start, in its place among the input's links; or removes it. */
export function redirect(
  pipeline: Pipeline,
  link: Link,
  start?: Pick<Link, 'from' | 'output'>,
): Pipeline {
  const target = findNode(pipeline, link.to);
  if (!target) return pipeline;
  const replacement = start ? [referenceOf(pipeline, start)] : [];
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

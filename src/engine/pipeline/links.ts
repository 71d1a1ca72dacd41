import { ownValue } from '../json';
import type { NodeDefinition, Port } from '../nodes/definition';
import { findDefinition } from '../nodes/registry';
import { didYouMean, fail } from '../problems';
import type { PipelineNode } from './document';
import type { Link } from './plan';

export function sourceIdOf(reference: string): string {
  return reference.split('.')[0];
}

export function referencesOf(node: PipelineNode): string[] {
  return Object.values(node.inputs ?? {}).flat();
}

function linkOf(reference: string, input: Port, nodes: ReadonlyMap<string, PipelineNode>): Link {
  const id = sourceIdOf(reference);
  const source = nodes.get(id);
  if (!source) fail('bad-link', `There is no node "${id}".${didYouMean(id, [...nodes.keys()])}`);
  const outputs = findDefinition(source.type)?.outputs;
  const wanted = reference.slice(id.length + 1);
  // The node of an unknown type has its own error.
  if (!outputs) return { node: id, port: wanted };
  const output = wanted ? outputs.find((port) => port.name === wanted) : outputs[0];
  if (!output) {
    const names = outputs.map((port) => port.name);
    fail(
      'bad-link',
      `"${id}" has no output${wanted ? ` "${wanted}"` : ''}.${didYouMean(wanted, names)}`,
    );
  }
  if (output.kind !== input.kind) {
    fail(
      'bad-link',
      `The input "${input.name}" takes a ${input.kind}, but "${reference}" gives a ${output.kind}.`,
    );
  }
  return { node: id, port: output.name };
}

export function resolveInputs(
  node: PipelineNode,
  definition: NodeDefinition,
  nodes: ReadonlyMap<string, PipelineNode>,
): Record<string, Link[]> {
  const names = definition.inputs.map((port) => port.name);
  const unknown = Object.keys(node.inputs ?? {}).find((name) => !names.includes(name));
  if (unknown !== undefined)
    fail('bad-link', `${definition.title} has no input "${unknown}".${didYouMean(unknown, names)}`);
  const entries = definition.inputs.map((port): [string, Link[]] => {
    const references = [ownValue(node.inputs, port.name) ?? []].flat();
    if (references.length === 0) {
      fail(
        'missing-input',
        `Link a ${port.kind} to ${port.name === port.kind ? 'this node' : `the input "${port.name}"`}.`,
      );
    }
    if (references.length > 1 && !port.many)
      fail('bad-link', `The input "${port.name}" takes one link only.`);
    return [port.name, references.map((reference) => linkOf(reference, port, nodes))];
  });
  return Object.fromEntries(entries);
}

/** The nodes with each after its inputs, and the ids along each cycle by its members. */
export function sortedByLinks(nodes: ReadonlyMap<string, PipelineNode>): {
  sorted: PipelineNode[];
  cycles: Map<string, string[]>;
} {
  const sorted = new Set<PipelineNode>();
  const cycles = new Map<string, string[]>();
  const path: string[] = [];
  const visit = (node: PipelineNode | undefined): void => {
    if (!node || sorted.has(node)) return;
    if (path.includes(node.id)) {
      const cycle = path.slice(path.indexOf(node.id)).reverse();
      for (const id of cycle) cycles.set(id, cycle);
      return;
    }
    path.push(node.id);
    for (const reference of referencesOf(node)) visit(nodes.get(sourceIdOf(reference)));
    path.pop();
    sorted.add(node);
  };
  nodes.forEach(visit);
  return { sorted: [...sorted], cycles };
}

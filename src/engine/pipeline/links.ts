import { ownValue } from '../../shared/json';
import { parseSourceId, type PipelineNode } from '../../shared/pipeline';
import { fail } from '../../shared/problems';
import { didYouMean } from '../../shared/wording';
import type { NodeDefinition, Port, Registry } from '../kit/definition';
import type { Link } from './plan';

function resolveLink(
  reference: string,
  input: Port,
  nodes: ReadonlyMap<string, PipelineNode>,
  registry: Registry,
): Link {
  const id = parseSourceId(reference);
  const source = nodes.get(id);
  if (!source) fail('bad-link', `There is no node "${id}".${didYouMean(id, [...nodes.keys()])}`);
  const outputs = registry.find(source.type)?.outputs;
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
  registry: Registry,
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
    return [
      port.name,
      references.map((reference) => resolveLink(reference, port, nodes, registry)),
    ];
  });
  return Object.fromEntries(entries);
}

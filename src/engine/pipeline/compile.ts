import { dirname } from 'node:path';
import { fileIdentity, isSameFile } from '../files/identity';
import { hashOf } from '../json';
import type { ChainLink, NodeDefinition } from '../nodes/definition';
import { specsOf } from '../nodes/params';
import { definitionOf, findDefinition } from '../nodes/registry';
import { fail, listed, problemOf } from '../problems';
import type { Pipeline, PipelineNode } from './document';
import { resolveInputs, sortedByLinks } from './links';
import { parseParams } from './parse-params';
import { resolveIn } from './paths';
import { hasError, type FileUse, type Plan, type PlanNode } from './plan';

export function filesOf(node: PipelineNode, folder: string): FileUse[] {
  return specsOf(findDefinition(node.type)?.params ?? {}).flatMap(({ name, control }) => {
    const path = node.params?.[name];
    if (control.kind !== 'path' || typeof path !== 'string') return [];
    return [{ param: name, access: control.access, path: resolveIn(folder, path) }];
  });
}

export function canBypass({ inputs, outputs }: NodeDefinition): boolean {
  return (
    inputs.length > 0 &&
    outputs.every((output) => inputs.some((input) => input.kind === output.kind))
  );
}

/** Tune refits the model and the nodes above it, up to a split or one that it cannot refit. */
function attachChain(node: PlanNode, planned: ReadonlyMap<string, PlanNode>): void {
  const chain: ChainLink[] = [];
  let link = node.inputs.model[0];
  for (let above = planned.get(link.node); above; above = planned.get(link.node)) {
    if (hasError(above.problems)) return;
    const definition = definitionOf(above.type);
    if (above.bypass) {
      link = Object.values(above.inputs)[0][0];
      continue;
    }
    if (chain.length === 0 ? !definition.learner : !definition.inFolds) break;
    chain.unshift({ id: above.id, type: above.type, params: above.params });
    link = above.inputs.table[0];
  }
  if (chain.length === 0)
    fail(
      'bad-link',
      'Link this straight to a node that trains a model, so that it can train it again.',
    );
  node.params = { ...node.params, chain };
  node.inputs = { ...node.inputs, top: [link] };
}

export function identityOfReads(node: PlanNode): string {
  const reads = node.files.filter((file) => file.access === 'read');
  return reads.map((file) => fileIdentity(file.path)).join('\n');
}

function fingerprintOf(node: PlanNode, planned: ReadonlyMap<string, PlanNode>): string {
  const inputs = Object.entries(node.inputs).map(([name, links]) => {
    // A port that takes many knows its inputs by id: SQL names its tables so.
    const isNamed = findDefinition(node.type)?.inputs.find((port) => port.name === name)?.many;
    return links.map((link) => [
      planned.get(link.node)?.fingerprint,
      link.port,
      isNamed && link.node,
    ]);
  });
  return hashOf([
    node.type,
    node.bypass,
    node.params,
    inputs,
    identityOfReads(node),
    node.problems,
  ]);
}

function refuseOverwrites(nodes: PlanNode[]): void {
  const uses = nodes.flatMap((node) => node.files.map((file) => ({ node, ...file })));
  for (const write of uses.filter((use) => use.access === 'write')) {
    const clash = uses.find((use) => {
      if (use === write) return false;
      return (
        isSameFile(use.path, write.path) ||
        (use.access === 'read' && isSameFile(use.path, dirname(write.path)))
      );
    });
    if (!clash) continue;
    write.node.problems.push({
      code: 'overwrites-input',
      severity: 'error',
      message: `"${clash.node.id}" ${clash.access}s "${clash.path}", so this node may not write there. Choose another name.`,
      param: write.param,
    });
  }
}

/** Checks links and parameters and orders the nodes. It reads no file's contents. */
export function compile(pipeline: Pipeline, folder: string): Plan {
  const nodes = new Map(pipeline.nodes.map((node) => [node.id, node]));
  const { sorted, cycles } = sortedByLinks(nodes);
  const planned = new Map<string, PlanNode>();
  for (const source of sorted) {
    const { id, type } = source;
    const node: PlanNode = {
      id,
      type,
      params: {},
      inputs: {},
      files: [],
      bypass: false,
      fingerprint: '',
      problems: [],
    };
    try {
      const definition = definitionOf(type);
      const cycle = cycles.get(id);
      if (cycle)
        fail('cycle', `The links run in a circle through ${listed(cycle)}. Remove one of them.`);
      node.bypass = source.bypass === true && canBypass(definition);
      if (!node.bypass) node.files = filesOf(source, folder);
      node.inputs = resolveInputs(source, definition, nodes);
      if (!node.bypass) node.params = parseParams(definition, source.params);
      if (!node.bypass && definition.refitsChain) attachChain(node, planned);
    } catch (error) {
      node.problems.push(problemOf(error));
    }
    node.fingerprint = fingerprintOf(node, planned);
    planned.set(id, node);
  }
  refuseOverwrites([...planned.values()]);
  return { folder, nodes: [...planned.values()] };
}

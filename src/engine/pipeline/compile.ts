import type { Pipeline, PipelineNode } from '../../shared/pipeline';
import { fail, toProblem } from '../../shared/problems';
import { formatNames } from '../../shared/wording';
import { fileIdentity, isSameFile, wouldChangeInput } from '../files/identity';
import { resolveIn } from '../files/paths';
import { canBypass, type ChainLink, type Registry } from '../kit/definition';
import { listParamSpecs } from '../kit/params';
import { parseParams } from '../kit/parse-params';
import { hashValue } from '../table/hash';
import type { SplitRule } from '../table/split-keys';
import { resolveInputs } from './links';
import { sortByLinks } from './order';
import {
  hasError,
  listInputLinks,
  type FileUse,
  type Link,
  type Plan,
  type PlanNode,
} from './plan';
import { findRefitSource } from './refit-source';

export function listFileUses(node: PipelineNode, folder: string, registry: Registry): FileUse[] {
  return listParamSpecs(registry.find(node.type)?.params ?? {}).flatMap(({ name, control }) => {
    const path = node.params?.[name];
    if (control.kind !== 'path' || typeof path !== 'string') return [];
    return [{ param: name, access: control.access, path: resolveIn(folder, path) }];
  });
}

/** The rule of the nearest Split above that has one. An aggregate or pivot ends it, unless it groups by it. */
function findSplitRule(link: Link, planned: ReadonlyMap<string, PlanNode>): SplitRule | undefined {
  const pending = [link.node];
  for (const id of pending) {
    const node = planned.get(id);
    if (!node) continue;
    const { groupBy, orderBy, by } = node.params as SplitRule & { by?: unknown };
    if (node.type === 'split' && (groupBy ?? orderBy) !== undefined) return { groupBy, orderBy };
    if (['aggregate', 'pivot'].includes(node.type) && !node.bypass) {
      const above = node.inputs.table && findSplitRule(node.inputs.table[0], planned);
      const kept = Object.entries(above ?? {}).filter(([, name]) => [by].flat().includes(name));
      if (kept.length > 0) return Object.fromEntries(kept);
      continue;
    }
    for (const input of listInputLinks(node)) {
      if (input.port !== 'model' && !pending.includes(input.node)) pending.push(input.node);
    }
  }
  return undefined;
}

/**
 * The nodes above a link that can be refitted, up to a split or one that cannot, and the link into
 * the first. Undefined where one of them has an error.
 */
function traceChain(
  start: Link,
  planned: ReadonlyMap<string, PlanNode>,
  registry: Registry,
): { chain: ChainLink[]; top: Link } | undefined {
  const chain: ChainLink[] = [];
  let link = start;
  for (let above = planned.get(link.node); above; above = planned.get(link.node)) {
    if (hasError(above.problems)) return undefined;
    const definition = registry.get(above.type);
    if (above.bypass) {
      link = Object.values(above.inputs)[0][0];
      continue;
    }
    if (link.port === 'model' ? !definition.learner : !definition.inFolds) break;
    // A model's `steps` are no parameter of its own: whoever refits it passes them anew.
    const { steps: _, ...own } = above.params;
    chain.unshift({
      id: above.id,
      type: above.type,
      params: definition.learner ? own : above.params,
    });
    link = above.inputs.table[0];
  }
  return { chain, top: link };
}

/** Tune refits the model and the nodes above it. */
function attachChain(
  node: PlanNode,
  planned: ReadonlyMap<string, PlanNode>,
  registry: Registry,
): void {
  const traced = traceChain(node.inputs.model[0], planned, registry);
  if (!traced) return;
  const { chain, top } = traced;
  if (chain.length === 0)
    fail(
      'bad-link',
      'Link this node directly to a node that trains a model, so that the model can be trained again.',
    );
  node.params = { ...node.params, chain, splitRule: findSplitRule(top, planned) };
  node.inputs = { ...node.inputs, top: [top] };
}

/** A model that validates itself refits the steps above it. */
function attachSteps(
  node: PlanNode,
  planned: ReadonlyMap<string, PlanNode>,
  registry: Registry,
): void {
  const traced = traceChain(node.inputs.table[0], planned, registry);
  if (!traced) return;
  node.params = { ...node.params, steps: traced.chain };
  node.inputs = { ...node.inputs, foldSource: [traced.top] };
}

export function identifyInputFiles(node: PlanNode): string {
  const reads = node.files.filter((file) => file.access === 'read');
  return reads.map((file) => fileIdentity(file.path)).join('\n');
}

function attachAllRows(
  node: PlanNode,
  planned: ReadonlyMap<string, PlanNode>,
  registry: Registry,
): void {
  const source = findRefitSource(node.inputs.model[0], planned, registry);
  if (!source) return;
  const { chain, training, all } = source;
  node.params = { ...node.params, chain, splitRule: findSplitRule(training, planned) };
  node.inputs = { ...node.inputs, all: [all] };
}

function computeFingerprint(
  node: PlanNode,
  planned: ReadonlyMap<string, PlanNode>,
  registry: Registry,
): string {
  const inputs = Object.entries(node.inputs).map(([name, links]) => {
    // The ids matter where a port takes many links: SQL uses them as table names.
    const isNamed = registry.find(node.type)?.inputs.find((port) => port.name === name)?.many;
    return links.map((link) => [
      planned.get(link.node)?.fingerprint,
      link.port,
      isNamed && link.node,
      // Compare models calls them by their titles.
      isNamed && link.port === 'model' && planned.get(link.node)?.title,
    ]);
  });
  return hashValue([
    node.type,
    node.bypass,
    node.params,
    inputs,
    identifyInputFiles(node),
    node.problems,
  ]);
}

function refuseOverwrites(nodes: PlanNode[]): void {
  const uses = nodes.flatMap((node) => node.files.map((file) => ({ node, ...file })));
  for (const write of uses.filter((use) => use.access === 'write')) {
    const clash = uses.find((use) => {
      if (use === write) return false;
      return (use.access === 'read' ? wouldChangeInput : isSameFile)(use.path, write.path);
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
export function compile(pipeline: Pipeline, folder: string, registry: Registry): Plan {
  const nodes = new Map(pipeline.nodes.map((node) => [node.id, node]));
  const { sorted, cycles } = sortByLinks(nodes);
  const planned = new Map<string, PlanNode>();
  for (const source of sorted) {
    const { id, type } = source;
    const node: PlanNode = {
      id,
      type,
      title: source.title || registry.find(type)?.title,
      params: {},
      inputs: {},
      files: [],
      bypass: false,
      fingerprint: '',
      problems: [],
    };
    try {
      const definition = registry.get(type);
      const cycle = cycles.get(id);
      if (cycle)
        fail('cycle', `The links form a circle through ${formatNames(cycle)}. Remove one of them.`);
      node.bypass = source.bypass === true && canBypass(definition);
      if (!node.bypass) node.files = listFileUses(source, folder, registry);
      node.inputs = resolveInputs(source, definition, nodes, registry);
      if (!node.bypass) node.params = parseParams(definition, source.params);
      if (!node.bypass && definition.refitsOnAllRows?.(node.params))
        attachAllRows(node, planned, registry);
      if (!node.bypass && definition.refitsChain) attachChain(node, planned, registry);
      if (!node.bypass && definition.refitsSteps?.(node.params))
        attachSteps(node, planned, registry);
    } catch (error) {
      node.problems.push(toProblem(error));
    }
    node.fingerprint = computeFingerprint(node, planned, registry);
    planned.set(id, node);
  }
  refuseOverwrites([...planned.values()]);
  return { folder, nodes: [...planned.values()] };
}

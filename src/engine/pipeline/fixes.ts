import { isRecord, type Json } from '../../shared/json';
import { parseSourceId, type Pipeline, type PipelineNode } from '../../shared/pipeline';
import { fail, type Fix } from '../../shared/problems';
import type { Registry } from '../kit/definition';
import { formulaName } from '../kit/formula-syntax';
import { COLUMN_PITCH } from './layout';
import { findMovableChain } from './movable';

type FixByKind<Kind> = Extract<Fix, { kind: Kind }>;

function failOutdated(): never {
  return fail('fix-outdated', 'The pipeline has changed, and this fix no longer applies.');
}

function findInputNode(nodes: PipelineNode[], node: PipelineNode): PipelineNode | undefined {
  const reference = node.inputs?.table;
  return typeof reference === 'string'
    ? nodes.find(({ id }) => id === parseSourceId(reference))
    : undefined;
}

function findNodeAbove(nodes: PipelineNode[], start: PipelineNode, type: string): PipelineNode {
  const found = new Set([start]);
  for (const node of found) {
    if (node !== start && node.type === type && !node.bypass) return node;
    const { model, models, ...tables } = node.inputs ?? {};
    const ids = Object.values(tables).flat().map(parseSourceId);
    for (const above of nodes.filter(({ id }) => ids.includes(id))) found.add(above);
  }
  return failOutdated();
}

function setParam(
  nodes: PipelineNode[],
  node: PipelineNode,
  param: string,
  value: Json,
): PipelineNode[] {
  return nodes.map((each) =>
    each === node ? { ...node, params: { ...node.params, [param]: value } } : each,
  );
}

function findFreeId(nodes: PipelineNode[], type: string): string {
  let id = type;
  for (let copy = 2; nodes.some((each) => each.id === id); copy++) id = `${type}-${copy}`;
  return id;
}

function insertBefore(
  nodes: PipelineNode[],
  node: PipelineNode,
  { type, params }: FixByKind<'insert-before'>,
): PipelineNode[] {
  const id = findFreeId(nodes, type);
  const inserted = {
    id,
    type,
    inputs: { table: node.inputs?.table ?? failOutdated() },
    params,
    at: node.at,
  };
  const makeRoom = (each: PipelineNode): PipelineNode =>
    each.at && node.at && each.at[0] >= node.at[0]
      ? { ...each, at: [each.at[0] + COLUMN_PITCH, each.at[1]] }
      : each;
  return nodes.flatMap((each) =>
    each === node
      ? [inserted, makeRoom({ ...node, inputs: { ...node.inputs, table: id } })]
      : makeRoom(each),
  );
}

function mapLinks(node: PipelineNode, relink: (reference: string) => string): PipelineNode {
  if (!node.inputs) return node;
  const entries = Object.entries(node.inputs).map(([port, links]) => [
    port,
    Array.isArray(links) ? links.map(relink) : relink(links),
  ]);
  return { ...node, inputs: Object.fromEntries(entries) };
}

/** Replaces a node by a chain of steps. The models that took their label from it now name it. */
function expand(
  nodes: PipelineNode[],
  node: PipelineNode,
  { steps }: FixByKind<'expand'>,
  registry: Registry,
): PipelineNode[] {
  const chain: PipelineNode[] = [];
  for (const { type, params } of steps) {
    const table = chain.at(-1)?.id ?? node.inputs?.table ?? failOutdated();
    const at: PipelineNode['at'] = node.at && [
      node.at[0] + chain.length * COLUMN_PITCH,
      node.at[1],
    ];
    chain.push({ id: findFreeId([...nodes, ...chain], type), type, inputs: { table }, params, at });
  }
  const isBelow = (start: PipelineNode): boolean => {
    let above: PipelineNode | undefined = start;
    for (let left = nodes.length; above && above !== node && left > 0; left--)
      above = findInputNode(nodes, above);
    return above === node;
  };
  const { label } = node.params ?? {};
  const last = chain[chain.length - 1].id;
  return nodes.flatMap((each) => {
    if (each === node) return chain;
    const moved = { ...mapLinks(each, (link) => (parseSourceId(link) === node.id ? last : link)) };
    if (each.at && node.at && each.at[0] > node.at[0])
      moved.at = [each.at[0] + (chain.length - 1) * COLUMN_PITCH, each.at[1]];
    if (label !== undefined && registry.find(each.type)?.params.label && isBelow(each))
      moved.params = { label, ...each.params };
    return moved;
  });
}

/** The steps go between the training rows and whatever used those; models replay them on the rest. */
function moveAfterSplit(
  nodes: PipelineNode[],
  first: PipelineNode,
  { filters }: FixByKind<'move-after-split'>,
  registry: Registry,
): PipelineNode[] {
  for (const split of nodes.filter(({ id, type }) =>
    filters ? id === filters[0] : type === 'split',
  )) {
    const chain = findMovableChain(first, split, (node) => findInputNode(nodes, node), registry);
    if (!chain) continue;
    const train = filters ? split.id : `${split.id}.train`;
    const source = first.inputs?.table ?? failOutdated();
    const last = chain[chain.length - 1];
    const places = [...chain, split].map(({ at }) => at);
    const moved = [split, ...chain].map((node, i) => {
      const table = i === 0 ? source : i === 1 ? train : chain[i - 2].id;
      return { ...node, inputs: { table }, at: places[i] };
    });
    return nodes.flatMap((node) => {
      if (node === split) return moved;
      if (node.id === filters?.[1]) return { ...node, inputs: { table: source } };
      return chain.includes(node)
        ? []
        : mapLinks(node, (link) => (link === split.id || link === train ? last.id : link));
    });
  }
  return failOutdated();
}

/** The nodes before and after the moved one are reconnected, and it swaps places with `after`. */
function moveNode(nodes: PipelineNode[], fix: FixByKind<'move-node'>): PipelineNode[] {
  const [moved, after] = [fix.node, fix.after].map(
    (id) => nodes.find((node) => node.id === id) ?? failOutdated(),
  );
  const source = moved.inputs?.table;
  if (typeof source !== 'string') return failOutdated();
  const relink = (link: string): string => {
    const id = parseSourceId(link);
    return id === moved.id ? source : id === after.id ? moved.id : link;
  };
  return nodes.flatMap((node) => {
    if (node === moved) return [];
    if (node !== after) return mapLinks(node, relink);
    return [
      { ...mapLinks(after, relink), at: moved.at },
      { ...moved, inputs: { table: after.id }, at: after.at },
    ];
  });
}

function dropFeature(
  nodes: PipelineNode[],
  model: PipelineNode,
  { vector, inputs, column = inputs[0] }: FixByKind<'drop-feature'>,
): PipelineNode[] {
  const seen = new Set<PipelineNode>();
  for (
    let node = findInputNode(nodes, model);
    node && !seen.has(node);
    node = findInputNode(nodes, node)
  ) {
    seen.add(node);
    const { output = 'features', columns, formula } = node.params ?? {};
    if (output !== vector || node.bypass) continue;
    if (node.type === 'prepare') {
      const { label, roles } = node.params ?? {};
      if (label === undefined && column === model.params?.label)
        return setParam(nodes, node, 'label', column);
      return setParam(nodes, node, 'roles', { ...(roles as object), [column]: 'ignore' });
    }
    if (node.type === 'formula')
      return setParam(nodes, node, 'formula', [formula, ...inputs.map(formulaName)].join(' - '));
    if (node.type !== 'assemble') continue;
    if (Array.isArray(columns))
      return setParam(
        nodes,
        node,
        'columns',
        columns.filter((name) => !inputs.includes(String(name))),
      );
    if (isRecord(columns))
      return setParam(nodes, node, 'columns', {
        ...columns,
        except: [columns.except ?? [], inputs].flat(),
      });
  }
  return failOutdated();
}

function applyFixToNodes(
  nodes: PipelineNode[],
  node: PipelineNode,
  fix: Fix,
  registry: Registry,
): PipelineNode[] {
  switch (fix.kind) {
    case 'set-param':
      return setParam(nodes, node, fix.param, fix.value);
    case 'set-param-above':
      return setParam(nodes, findNodeAbove(nodes, node, fix.type), fix.param, fix.value);
    case 'insert-before':
      return insertBefore(nodes, fix.above ? findNodeAbove(nodes, node, fix.above) : node, fix);
    case 'move-after-split':
      return moveAfterSplit(nodes, node, fix, registry);
    case 'move-node':
      return moveNode(nodes, fix);
    case 'expand':
      return expand(nodes, node, fix, registry);
    case 'drop-feature':
      return dropFeature(nodes, node, fix);
  }
}

/** Applies the fix of a problem on the node with this id. */
export function applyFix(pipeline: Pipeline, id: string, fix: Fix, registry: Registry): Pipeline {
  const node = pipeline.nodes.find((each) => each.id === id) ?? failOutdated();
  return { ...pipeline, nodes: applyFixToNodes(pipeline.nodes, node, fix, registry) };
}

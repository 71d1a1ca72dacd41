import { isRecord, type Json } from '../../shared/json';
import { sourceIdOf, type Pipeline, type PipelineNode } from '../../shared/pipeline';
import { fail, type Fix } from '../../shared/problems';
import type { Registry } from '../kit/definition';
import { formulaName } from '../kit/formula-syntax';
import { COLUMN_PITCH } from './layout';
import { movableChain } from './movable';

type FixOf<Kind> = Extract<Fix, { kind: Kind }>;

function outdated(): never {
  return fail('fix-outdated', 'The pipeline has changed, and this fix no longer applies.');
}

function tableAbove(nodes: PipelineNode[], node: PipelineNode): PipelineNode | undefined {
  const reference = node.inputs?.table;
  return typeof reference === 'string'
    ? nodes.find(({ id }) => id === sourceIdOf(reference))
    : undefined;
}

function withParam(
  nodes: PipelineNode[],
  node: PipelineNode,
  param: string,
  value: Json,
): PipelineNode[] {
  return nodes.map((each) =>
    each === node ? { ...node, params: { ...node.params, [param]: value } } : each,
  );
}

function withInserted(
  nodes: PipelineNode[],
  node: PipelineNode,
  { type, params }: FixOf<'insert-before'>,
): PipelineNode[] {
  let id = type;
  for (let copy = 2; nodes.some((each) => each.id === id); copy++) id = `${type}-${copy}`;
  const inserted = {
    id,
    type,
    inputs: { table: node.inputs?.table ?? outdated() },
    params,
    at: node.at,
  };
  const madeRoom = (each: PipelineNode): PipelineNode =>
    each.at && node.at && each.at[0] >= node.at[0]
      ? { ...each, at: [each.at[0] + COLUMN_PITCH, each.at[1]] }
      : each;
  return nodes.flatMap((each) =>
    each === node
      ? [inserted, madeRoom({ ...node, inputs: { ...node.inputs, table: id } })]
      : madeRoom(each),
  );
}

function relinked(node: PipelineNode, relink: (reference: string) => string): PipelineNode {
  if (!node.inputs) return node;
  const entries = Object.entries(node.inputs).map(([port, links]) => [
    port,
    Array.isArray(links) ? links.map(relink) : relink(links),
  ]);
  return { ...node, inputs: Object.fromEntries(entries) };
}

/** The steps go between the training rows and whatever used those; models replay them on the rest. */
function movedAfterSplit(
  nodes: PipelineNode[],
  first: PipelineNode,
  registry: Registry,
): PipelineNode[] {
  for (const split of nodes.filter(({ type }) => type === 'split')) {
    const chain = movableChain(first, split, (node) => tableAbove(nodes, node), registry);
    if (!chain) continue;
    const train = `${split.id}.train`;
    const last = chain[chain.length - 1];
    const places = [...chain, split].map(({ at }) => at);
    const moved = [split, ...chain].map((node, i) => {
      const table =
        i === 0 ? (first.inputs?.table ?? outdated()) : i === 1 ? train : chain[i - 2].id;
      return { ...node, inputs: { table }, at: places[i] };
    });
    return nodes.flatMap((node) => {
      if (node === split) return moved;
      return chain.includes(node)
        ? []
        : relinked(node, (link) => (link === split.id || link === train ? last.id : link));
    });
  }
  return outdated();
}

function withoutFeature(
  nodes: PipelineNode[],
  model: PipelineNode,
  { vector, inputs }: FixOf<'drop-feature'>,
): PipelineNode[] {
  const seen = new Set<PipelineNode>();
  for (
    let node = tableAbove(nodes, model);
    node && !seen.has(node);
    node = tableAbove(nodes, node)
  ) {
    seen.add(node);
    const { output = 'features', columns, formula } = node.params ?? {};
    if (output !== vector || node.bypass) continue;
    if (node.type === 'formula')
      return withParam(nodes, node, 'formula', [formula, ...inputs.map(formulaName)].join(' - '));
    if (node.type !== 'assemble') continue;
    if (Array.isArray(columns))
      return withParam(
        nodes,
        node,
        'columns',
        columns.filter((name) => !inputs.includes(String(name))),
      );
    if (isRecord(columns))
      return withParam(nodes, node, 'columns', {
        ...columns,
        except: [columns.except ?? [], inputs].flat(),
      });
  }
  return outdated();
}

function fixedNodes(
  nodes: PipelineNode[],
  node: PipelineNode,
  fix: Fix,
  registry: Registry,
): PipelineNode[] {
  switch (fix.kind) {
    case 'set-param':
      return withParam(nodes, node, fix.param, fix.value);
    case 'insert-before':
      return withInserted(nodes, node, fix);
    case 'move-after-split':
      return movedAfterSplit(nodes, node, registry);
    case 'drop-feature':
      return withoutFeature(nodes, node, fix);
  }
}

/** Carries out the fix of a problem on the node with this id. */
export function applyFix(pipeline: Pipeline, id: string, fix: Fix, registry: Registry): Pipeline {
  const node = pipeline.nodes.find((each) => each.id === id) ?? outdated();
  return { ...pipeline, nodes: fixedNodes(pipeline.nodes, node, fix, registry) };
}

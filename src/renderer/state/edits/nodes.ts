import { isRecord, type Json } from '../../../shared/json';
import {
  parseSourceId,
  type Pipeline,
  type PipelineNode,
  type Point,
} from '../../../shared/pipeline';
import { findSpec } from '../catalogue';
import { findNode } from '../graph';
import { isSame, withEntry } from '../records';
import { renameTables } from '../sql/rename-tables';

/** `split`, then `split-2`, `split-3` and so on. */
export function findFreeId(wanted: string, taken: readonly { id: string }[] = []): string {
  const ids = new Set(taken.map(({ id }) => id));
  if (!ids.has(wanted)) return wanted;
  const stem = wanted.replace(/-\d+$/, '');
  let count = 2;
  while (ids.has(`${stem}-${count}`)) count++;
  return `${stem}-${count}`;
}

export function newNode(
  pipeline: Pipeline,
  type: string,
  at: Point,
  params?: Record<string, Json>,
): PipelineNode {
  return { id: findFreeId(type, pipeline.nodes), type, params, at };
}

export function addNode(pipeline: Pipeline, node: PipelineNode): Pipeline {
  return { ...pipeline, nodes: [...pipeline.nodes, node] };
}

/** An edit that changes nothing returns the same pipeline, so it adds no undo step. */
export function updateNode(
  pipeline: Pipeline,
  id: string,
  change: (node: PipelineNode) => Partial<PipelineNode>,
): Pipeline {
  const before = findNode(pipeline, id);
  if (!before) return pipeline;
  const after = { ...before, ...change(before) };
  if (isSame(before, after)) return pipeline;
  return { ...pipeline, nodes: pipeline.nodes.map((node) => (node === before ? after : node)) };
}

export function setParam(
  pipeline: Pipeline,
  id: string,
  name: string,
  value: Json | undefined,
): Pipeline {
  return updateNode(pipeline, id, (node) => {
    const params = withEntry(node.params, name, value);
    return { params: Object.keys(params).length > 0 ? params : undefined };
  });
}

export function setTitle(pipeline: Pipeline, id: string, title: string): Pipeline {
  return updateNode(pipeline, id, () => ({ title: title || undefined }));
}

/** Bypasses the nodes that allow it, or restores them if all are bypassed already. */
export function toggleBypass(pipeline: Pipeline, ids: string[]): Pipeline {
  const able = pipeline.nodes.filter(
    (node) => ids.includes(node.id) && findSpec(node.type)?.canBypass,
  );
  const bypass = able.some((node) => !node.bypass) || undefined;
  return able.reduce((edited, { id }) => updateNode(edited, id, () => ({ bypass })), pipeline);
}

/** The new id of a node, or undefined for one that is gone. */
type Renaming = (id: string) => string | undefined;

function renameInputs(node: PipelineNode, rename: Renaming): PipelineNode['inputs'] {
  const entries = Object.entries(node.inputs ?? {}).flatMap(([port, value]) => {
    const references = [value].flat().flatMap((reference) => {
      const id = parseSourceId(reference);
      const renamed = rename(id);
      return renamed === undefined ? [] : [renamed + reference.slice(id.length)];
    });
    return references.length > 0 ? [[port, Array.isArray(value) ? references : references[0]]] : [];
  });
  return node.inputs && Object.fromEntries(entries);
}

function renameGridNodes(node: PipelineNode, rename: Renaming): PipelineNode['params'] {
  const grid = findSpec(node.type)?.params.find(({ control }) => control.kind === 'grid');
  const rows = grid && node.params?.[grid.name];
  if (!grid || !Array.isArray(rows)) return node.params;
  const renamed = rows.flatMap((row): Json[] => {
    if (!isRecord(row) || typeof row.node !== 'string') return [row];
    const id = rename(row.node);
    return id === undefined ? [] : [{ ...row, node: id }];
  });
  return withEntry(node.params, grid.name, renamed);
}

function renameQueryTables(node: PipelineNode, rename: Renaming): PipelineNode['params'] {
  const spec = findSpec(node.type)?.params.find(({ control }) => control.kind === 'query');
  const query = spec && node.params?.[spec.name];
  if (!spec || typeof query !== 'string') return node.params;
  const names = Object.values(node.inputs ?? {})
    .flat()
    .map(parseSourceId)
    .map((id): [string, string] => [id, rename(id) ?? id])
    .filter(([from, to]) => from !== to);
  return withEntry(node.params, spec.name, renameTables(query, names));
}

/** Rewrites every mention of a node: its id, links, the rows of a grid, queries and groups. */
export function withIds(pipeline: Pipeline, rename: Renaming): Pipeline {
  const nodes = pipeline.nodes.flatMap((node) => {
    const id = rename(node.id);
    if (id === undefined) return [];
    const renamed = {
      ...node,
      id,
      inputs: renameInputs(node, rename),
      params: renameQueryTables({ ...node, params: renameGridNodes(node, rename) }, rename),
    };
    return [isSame(node, renamed) ? node : renamed];
  });
  const groups = pipeline.groups
    ?.map((group) => ({ ...group, nodes: group.nodes.flatMap((id) => rename(id) ?? []) }))
    .filter((group) => group.nodes.length > 0);
  return { ...pipeline, nodes, groups };
}

export function checkId(pipeline: Pipeline, id: string): string | undefined {
  if (id === '' || id.includes('.')) return 'An id must not be empty or contain a dot.';
  return findNode(pipeline, id) && `Another node has the id "${id}".`;
}

export function changeId(pipeline: Pipeline, from: string, to: string): Pipeline {
  return checkId(pipeline, to) ? pipeline : withIds(pipeline, (id) => (id === from ? to : id));
}

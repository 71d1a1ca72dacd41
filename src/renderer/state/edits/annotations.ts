import type { Pipeline, PipelineGroup, PipelineNote, Point } from '../../../shared/pipeline';
import { isSame } from '../records';
import { findFreeId } from './nodes';

function updateItem<Item extends { id: string }>(
  items: Item[] | undefined,
  id: string,
  change: Partial<Item>,
): Item[] | undefined {
  const changed = items?.map((item) => (item.id === id ? { ...item, ...change } : item));
  return isSame(items, changed) ? items : changed;
}

export function addNote(pipeline: Pipeline, at: Point): Pipeline {
  const note = { id: findFreeId('note', pipeline.notes), text: '', at };
  return { ...pipeline, notes: [...(pipeline.notes ?? []), note] };
}

export function updateNote(
  pipeline: Pipeline,
  id: string,
  change: Partial<PipelineNote>,
): Pipeline {
  const notes = updateItem(pipeline.notes, id, change);
  return notes === pipeline.notes ? pipeline : { ...pipeline, notes };
}

/** A node is in one group at most, so these leave the groups that they were in. */
export function addGroup(pipeline: Pipeline, nodes: string[]): Pipeline {
  if (nodes.length === 0) return pipeline;
  const others = (pipeline.groups ?? [])
    .map((group) => ({ ...group, nodes: group.nodes.filter((id) => !nodes.includes(id)) }))
    .filter((group) => group.nodes.length > 0);
  return {
    ...pipeline,
    groups: [...others, { id: findFreeId('group', others), title: 'Group', nodes }],
  };
}

export function updateGroup(
  pipeline: Pipeline,
  id: string,
  change: Partial<PipelineGroup>,
): Pipeline {
  const groups = updateItem(pipeline.groups, id, change);
  return groups === pipeline.groups ? pipeline : { ...pipeline, groups };
}

export function ungroup(pipeline: Pipeline, ids: string[]): Pipeline {
  const groups = pipeline.groups?.filter(({ id }) => !ids.includes(id));
  return groups?.length === pipeline.groups?.length ? pipeline : { ...pipeline, groups };
}

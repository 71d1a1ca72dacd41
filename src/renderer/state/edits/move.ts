import type { Pipeline, Point } from '../../../shared/pipeline';
import type { Selection } from '../document';
import { translate } from '../geometry';

/** The selected nodes with the members of the selected groups. */
export function nodesWithin(
  pipeline: Pipeline,
  { nodes = [], groups = [] }: Partial<Selection>,
): Set<string> {
  const members = pipeline.groups?.flatMap((group) =>
    groups.includes(group.id) ? group.nodes : [],
  );
  return new Set([...nodes, ...(members ?? [])]);
}

export function moveBy(pipeline: Pipeline, selection: Partial<Selection>, by: Point): Pipeline {
  const nodes = nodesWithin(pipeline, selection);
  const notes = new Set(selection.notes);
  if (by.every((distance) => Math.round(distance) === 0) || nodes.size + notes.size === 0)
    return pipeline;
  const moveItems = <Item extends { id: string; at?: Point }>(
    items: Item[],
    ids: Set<string>,
  ): Item[] =>
    items.map((item) =>
      ids.has(item.id) ? { ...item, at: translate(item.at ?? [0, 0], by) } : item,
    );
  return {
    ...pipeline,
    nodes: moveItems(pipeline.nodes, nodes),
    notes: pipeline.notes && moveItems(pipeline.notes, notes),
  };
}

import type { Edge, Node } from '@xyflow/react';
import type { Pipeline, PipelineGroup, PipelineNode, PipelineNote } from '../../../shared/pipeline';
import { NO_SELECTION, type Selection } from '../document';
import { boxAt, getPosition, groupBox, NOTE_SIZE, type Box } from '../geometry';
import { getGraph, getSource, linkId, portAt, type Link } from '../graph';
import type { Detour } from './link-path';
import { getRoutings } from './routing';

/** React Flow's view of a pipeline. A node's id has no dot, so these ids cannot clash. */
export type StepItem = Node<{ node: PipelineNode }, 'step'>;
export type NoteItem = Node<{ note: PipelineNote }, 'note'>;
export type GroupItem = Node<{ group: PipelineGroup }, 'frame' | 'collapsed'>;
export type Item = StepItem | NoteItem | GroupItem;
export type LinkEdge = Edge<
  { link: Link; kind?: string; isNamed: boolean; detour?: Detour },
  'link'
>;

type ItemKind = Exclude<keyof Selection, 'links'>;

export function parseItemId(itemId: string): [kind: ItemKind, id: string] {
  const [first, second] = itemId.split('.');
  return second === undefined ? ['nodes', first] : [first as ItemKind, second];
}

export function getBox({ position, width = 0, height = 0 }: Item): Box {
  return { ...position, width, height };
}

const known = new WeakMap<object, Item>();

/** An item keeps its identity while nothing about it changes, so that only what moves is drawn again. */
function buildItem(
  source: object,
  base: Pick<Item, 'id' | 'type' | 'data' | 'zIndex'>,
  box: Box,
  selected: boolean,
): Item {
  const { x, y, width, height } = box;
  const item = known.get(source);
  const isCurrent = item?.selected === selected && item.position.x === x && item.position.y === y;
  if (isCurrent && item.width === width && item.height === height) return item;
  const made = {
    ...base,
    position: { x, y },
    width,
    height,
    measured: { width, height },
    selected,
  } as Item;
  known.set(source, made);
  return made;
}

/** For each node that is hidden, the item of its collapsed group. */
export function findHiddenNodes({ groups = [] }: Pipeline): Map<string, string> {
  const collapsed = groups.filter((group) => group.collapsed);
  return new Map(collapsed.flatMap((group) => group.nodes.map((id) => [id, `groups.${group.id}`])));
}

export function buildItems(pipeline: Pipeline, selection: Selection = NO_SELECTION): Item[] {
  const hidden = findHiddenNodes(pipeline);
  const selected = new Set(selection.nodes);
  const groups = (pipeline.groups ?? []).flatMap((group) => {
    const box = groupBox(pipeline, group);
    const look = group.collapsed
      ? ({ type: 'collapsed' } as const)
      : ({ type: 'frame', zIndex: -2 } as const);
    const base = { id: `groups.${group.id}`, data: { group }, ...look };
    return box ? [buildItem(group, base, box, selection.groups.includes(group.id))] : [];
  });
  const notes = (pipeline.notes ?? []).map((note) => {
    const [width, height] = note.size ?? NOTE_SIZE;
    const base = { id: `notes.${note.id}`, type: 'note' as const, data: { note }, zIndex: -1 };
    return buildItem(
      note,
      base,
      { ...boxAt(note.at), width, height },
      selection.notes.includes(note.id),
    );
  });
  const steps = pipeline.nodes
    .filter((node) => !hidden.has(node.id))
    .map((node) =>
      buildItem(
        node,
        { id: node.id, type: 'step', data: { node } },
        boxAt(getPosition(node)),
        selected.has(node.id),
      ),
    );
  return [...groups, ...notes, ...steps];
}

export function buildEdges(pipeline: Pipeline, selected: string[]): LinkEdge[] {
  const hidden = findHiddenNodes(pipeline);
  return getGraph(pipeline).links.flatMap((link) => {
    const source = hidden.get(link.from) ?? link.from;
    const target = hidden.get(link.to) ?? link.to;
    if (source === target) return [];
    const kind = portAt(pipeline, getSource(link))?.kind ?? 'table';
    const edge: LinkEdge = {
      id: linkId(link),
      type: 'link',
      source,
      sourceHandle: hidden.has(link.from) ? null : link.output,
      target,
      targetHandle: hidden.has(link.to) ? null : link.input,
      selected: selected.includes(linkId(link)),
      ariaLabel: `Link from ${link.from} to ${link.to}`,
      data: {
        link,
        kind,
        isNamed: link.output !== kind,
        detour: getRoutings(pipeline).get(link)?.detour,
      },
    };
    return [edge];
  });
}

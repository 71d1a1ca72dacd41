import type { Pipeline, Point } from '../../../shared/pipeline';
import { NO_SELECTION, type Selection } from '../document';
import { findFreePosition, getPosition, translate } from '../geometry';
import { findNode } from '../graph';
import { moveBy, nodesWithin } from './move';
import { findFreeId, withIds } from './nodes';

/** The selection as a pipeline of its own. Links that leave it still name their sources. */
export function copySelection(pipeline: Pipeline, selection: Selection): Pipeline {
  const ids = nodesWithin(pipeline, selection);
  const notes = pipeline.notes?.filter(({ id }) => selection.notes.includes(id));
  const groups = pipeline.groups?.filter((group) => group.nodes.every((id) => ids.has(id)));
  return {
    kindling: pipeline.kindling,
    nodes: pipeline.nodes.filter(({ id }) => ids.has(id)),
    notes: notes?.length ? notes : undefined,
    groups: groups?.length ? groups : undefined,
  };
}

function withFreeIds<Item extends { id: string }>(items: Item[] = [], taken: Item[] = []): Item[] {
  const all = [...taken];
  for (const item of items) all.push({ ...item, id: findFreeId(item.id, all) });
  return all.slice(taken.length);
}

function findCorner(part: Pipeline): Point {
  const places = [...part.nodes.map(getPosition), ...(part.notes ?? []).map(({ at }) => at)];
  return [Math.min(...places.map(([x]) => x)), Math.min(...places.map(([, y]) => y))];
}

/** How far to move a part so that its corner is at `corner`, or below, and it covers no node. */
function offsetFor(pipeline: Pipeline, part: Pipeline, corner?: Point): Point {
  const [x, y] = findCorner(part);
  const apart: Point = part.nodes.length > 0 ? [0, 0] : [24, 24];
  const offset: Point = corner ? [corner[0] - x, corner[1] - y] : apart;
  for (let isClear = false; !isClear;) {
    const places = part.nodes.map((node) => translate(getPosition(node), offset));
    const drop = Math.max(
      0,
      ...places.map((place) => findFreePosition(pipeline, place)[1] - place[1]),
    );
    offset[1] += drop;
    isClear = drop === 0;
  }
  return offset;
}

interface PasteOptions {
  corner?: Point;
  /** Whether the part was copied from this very document, so that its outer links still hold. */
  keepsLinks: boolean;
}

export function paste(
  pipeline: Pipeline,
  part: Pipeline,
  { corner, keepsLinks }: PasteOptions,
): { pipeline: Pipeline; pasted: Selection } {
  const freed = withFreeIds(part.nodes, pipeline.nodes);
  const ids = new Map(part.nodes.map((node, index) => [node.id, freed[index].id]));
  const renamed = withIds(
    part,
    (id) => ids.get(id) ?? (keepsLinks ? findNode(pipeline, id)?.id : undefined),
  );
  const notes = withFreeIds(renamed.notes, pipeline.notes);
  const groups = withFreeIds(renamed.groups, pipeline.groups);
  if (freed.length + notes.length === 0) return { pipeline, pasted: NO_SELECTION };
  const joined = {
    ...pipeline,
    nodes: [...pipeline.nodes, ...renamed.nodes],
    notes: [...(pipeline.notes ?? []), ...notes],
    groups: [...(pipeline.groups ?? []), ...groups],
  };
  const pasted = {
    nodes: [...ids.values()],
    notes: notes.map(({ id }) => id),
    groups: groups.map(({ id }) => id),
    links: [],
  };
  return { pipeline: moveBy(joined, pasted, offsetFor(pipeline, part, corner)), pasted };
}

import type { Pipeline } from '../../shared/pipeline';
import { parseItemId } from '../state/canvas/flow';
import type { BulkDrag } from '../state/canvas/gesture';
import { canvas } from '../state/canvas/viewport';
import type { Selection } from '../state/document';
import { nodesWithin } from '../state/edits/move';
import { getGraph, linkId } from '../state/graph';

function findElements(selector: string): (HTMLElement | SVGElement)[] {
  return [...(canvas.element?.querySelectorAll<HTMLElement | SVGElement>(selector) ?? [])];
}

/** A link with only one moving end is hidden until the drop. */
export function startBulkDrag(pipeline: Pipeline, moved: Omit<Selection, 'links'>): BulkDrag {
  const nodes = nodesWithin(pipeline, moved);
  const groups = pipeline.groups?.filter((group) => group.nodes.every((id) => nodes.has(id))) ?? [];
  const ids = { nodes, notes: new Set(moved.notes), groups: new Set(groups.map(({ id }) => id)) };
  const items = findElements('.react-flow__node').filter(({ dataset }) => {
    const [kind, id] = parseItemId(dataset.id ?? '');
    return ids[kind].has(id);
  });
  const ends = new Map(
    getGraph(pipeline).links.map((link) => [
      linkId(link),
      [link.from, link.to].filter((id) => nodes.has(id)).length,
    ]),
  );
  const linksWith = (count: number): (HTMLElement | SVGElement)[] =>
    findElements('.react-flow__edge').filter(({ dataset }) => ends.get(dataset.id ?? '') === count);
  const [carried, hidden] = [
    [...items, ...linksWith(2), ...findElements('.react-flow__nodesselection-rect')],
    linksWith(1),
  ];
  for (const { style } of hidden) style.visibility = 'hidden';
  return {
    moveBy([x, y]) {
      for (const { style } of carried) style.translate = `${x}px ${y}px`;
    },
    finish() {
      for (const { style } of carried) style.translate = '';
      for (const { style } of hidden) style.visibility = '';
    },
  };
}

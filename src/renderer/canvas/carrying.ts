import type { Pipeline, Point } from '../../shared/pipeline';
import type { Selection } from '../state/document';
import { nodesWithin } from '../state/edits/move';
import { graphOf, linkId } from '../state/graph';
import { parseItemId } from './flow';
import { canvas } from './viewport';

/** Many items, shifted by their style alone: to draw them all again would cost a drag its frames. */
export interface Load {
  moveBy(by: Point): void;
  putDown(): void;
}

function drawn(selector: string): (HTMLElement | SVGElement)[] {
  return [...(canvas.element?.querySelectorAll<HTMLElement | SVGElement>(selector) ?? [])];
}

/** A link with only one end in the load cannot follow it, and is hidden until the drop. */
export function pickUp(pipeline: Pipeline, moved: Omit<Selection, 'links'>): Load {
  const nodes = nodesWithin(pipeline, moved);
  const groups = pipeline.groups?.filter((group) => group.nodes.every((id) => nodes.has(id))) ?? [];
  const ids = { nodes, notes: new Set(moved.notes), groups: new Set(groups.map(({ id }) => id)) };
  const items = drawn('.react-flow__node').filter(({ dataset }) => {
    const [kind, id] = parseItemId(dataset.id ?? '');
    return ids[kind].has(id);
  });
  const ends = new Map(
    graphOf(pipeline).links.map((link) => [
      linkId(link),
      [link.from, link.to].filter((id) => nodes.has(id)).length,
    ]),
  );
  const linksWith = (count: number): (HTMLElement | SVGElement)[] =>
    drawn('.react-flow__edge').filter(({ dataset }) => ends.get(dataset.id ?? '') === count);
  const [carried, hidden] = [
    [...items, ...linksWith(2), ...drawn('.react-flow__nodesselection-rect')],
    linksWith(1),
  ];
  for (const { style } of hidden) style.visibility = 'hidden';
  return {
    moveBy([x, y]) {
      for (const { style } of carried) style.translate = `${x}px ${y}px`;
    },
    putDown() {
      for (const { style } of carried) style.translate = '';
      for (const { style } of hidden) style.visibility = '';
    },
  };
}

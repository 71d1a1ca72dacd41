import type { EdgeChangeset, NodeChangeset } from '@xyflow/react';
import { flushSync } from 'react-dom';
import type { Point } from '../../shared/pipeline';
import { buildItems, parseItemId, type Item, type LinkEdge } from '../state/canvas/flow';
import { endGesture, useGesture } from '../state/canvas/gesture';
import { linkUnder } from '../state/canvas/routing';
import { currentPipeline, edit, select, useDocument, type Selection } from '../state/document';
import { updateNote } from '../state/edits/annotations';
import { isUnlinked, splice } from '../state/edits/insert';
import { moveBy } from '../state/edits/move';
import { getPosition } from '../state/geometry';
import { findNode } from '../state/graph';
import { toggleItem } from '../state/records';
import { startBulkDrag } from './bulk-drag';

const MAX_REDRAWN = 40;

function changeSelection(changes: [kind: keyof Selection, id: string, selected: boolean][]): void {
  if (changes.length === 0) return;
  const selection = { ...useDocument.getState().selection };
  for (const [kind, id, selected] of changes)
    selection[kind] = toggleItem(selection[kind], id, selected);
  select(selection);
}

export function onItemsChange(changes: NodeChangeset<Item>): void {
  changeSelection(
    changes.getByType('select').map(({ id, selected }) => [...parseItemId(id), selected]),
  );
}

export function onEdgesChange(changes: EdgeChangeset<LinkEdge>): void {
  changeSelection(changes.getByType('select').map(({ id, selected }) => ['links', id, selected]));
}

/** A drag only changes a draft; its end makes the one edit. */
export function dragItems(dragged: Item[]): void {
  const { pipeline, selection } = useDocument.getState();
  const origin = buildItems(pipeline, selection).find(({ id }) => id === dragged[0].id)?.position;
  if (!origin) return;
  const moved = { nodes: [] as string[], notes: [] as string[], groups: [] as string[] };
  for (const [kind, id] of dragged.map((item) => parseItemId(item.id))) moved[kind].push(id);
  const by: Point = [dragged[0].position.x - origin.x, dragged[0].position.y - origin.y];
  const draft = moveBy(pipeline, moved, by);
  if (dragged.length > MAX_REDRAWN) {
    const bulkDrag = useGesture.getState().bulkDrag ?? startBulkDrag(pipeline, moved);
    bulkDrag.moveBy(by);
    return useGesture.setState({ draft, bulkDrag });
  }
  const single = dragged.length === 1 ? findNode(draft, dragged[0].id) : undefined;
  const maySplice = single && isUnlinked(pipeline, single.id);
  useGesture.setState({
    draft,
    spliceInto: maySplice ? linkUnder(pipeline, single.type, getPosition(single)) : undefined,
  });
}

export function dropItems(dragged: Item[]): void {
  const { draft, spliceInto, bulkDrag } = useGesture.getState();
  if (draft && spliceInto) edit('Insert node', () => splice(draft, dragged[0].id, [spliceInto]));
  else if (draft) flushSync(() => edit('Move', () => draft));
  bulkDrag?.finish();
  endGesture();
}

export function resizeNote(id: string, at: Point, size: Point): void {
  useGesture.setState({ draft: updateNote(currentPipeline(), id, { at, size }) });
}

export function endResize(): void {
  const { draft } = useGesture.getState();
  if (draft) edit('Resize note', () => draft);
  endGesture();
}

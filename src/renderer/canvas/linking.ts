import type {
  Connection,
  Edge,
  FinalConnectionState,
  HandleType,
  OnConnectStartParams,
} from '@xyflow/react';
import type { Point } from '../../shared/pipeline';
import { endGesture, endKey, useGesture } from '../state/canvas/gesture';
import { findSpec } from '../state/catalogue';
import { currentPipeline, edit } from '../state/document';
import { checkLink, connect, linkToNode } from '../state/edits/links';
import { linkBetween, type End, type Link } from '../state/graph';
import { showOverlay } from '../state/overlays';
import { toast } from '../ui';

function endAt(node: string | null, type: HandleType | null, port: string | null | undefined): End {
  return { node: node ?? '', side: type === 'source' ? 'outputs' : 'inputs', port: port ?? '' };
}

export function startLink(
  _: unknown,
  { nodeId, handleType, handleId }: OnConnectStartParams,
): void {
  const pipeline = currentPipeline();
  const start = endAt(nodeId, handleType, handleId);
  const ends = pipeline.nodes.flatMap(({ id, type }) =>
    (['inputs', 'outputs'] as const).flatMap((side) =>
      (findSpec(type)?.[side] ?? []).map(({ name }) => ({ node: id, side, port: name })),
    ),
  );
  const unfit = new Set(ends.filter((end) => checkLink(pipeline, start, end)).map(endKey));
  unfit.delete(endKey(start));
  useGesture.setState({ unfit });
}

export function isValidLink({
  source,
  sourceHandle,
  target,
  targetHandle,
}: Connection | Edge): boolean {
  return !checkLink(
    currentPipeline(),
    endAt(source, 'source', sourceHandle),
    endAt(target, 'target', targetHandle),
  );
}

function linkOrRefuse(link: Link | string): void {
  if (typeof link === 'string') toast(link, { severity: 'warning' });
  else edit('Link', (pipeline) => connect(pipeline, link));
}

/** A link may end on a port, anywhere on a node, or on empty space to look for a new node. */
export function endLink(
  event: MouseEvent | TouchEvent,
  { fromHandle, toHandle }: FinalConnectionState,
): void {
  endGesture();
  if (!fromHandle) return;
  const pipeline = currentPipeline();
  const start = endAt(fromHandle.nodeId, fromHandle.type, fromHandle.id);
  const { clientX, clientY } = 'changedTouches' in event ? event.changedTouches[0] : event;
  const under = document.elementFromPoint(clientX, clientY);
  const node = under?.closest<HTMLElement>('.react-flow__node-step')?.dataset.id;
  if (toHandle) {
    const end = endAt(toHandle.nodeId, toHandle.type, toHandle.id);
    if (endKey(end) !== endKey(start))
      linkOrRefuse(checkLink(pipeline, start, end) ?? linkBetween(start, end));
  } else if (node !== undefined) {
    if (node !== start.node) linkOrRefuse(linkToNode(pipeline, start, node));
  } else if (under?.closest('.canvas')) {
    const pointer: Point = [clientX, clientY];
    showOverlay({ nodeSearch: { pointer, start } });
  }
}

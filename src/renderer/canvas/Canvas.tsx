import {
  Background,
  ReactFlow,
  SelectionMode,
  useReactFlow,
  useViewportStore,
} from '@xyflow/react';
import { useEffect, useMemo, type MouseEvent, type PointerEvent, type ReactNode } from 'react';
import {
  buildEdges,
  buildItems,
  parseItemId,
  type Item,
  type LinkEdge,
} from '../state/canvas/flow';
import { useGesture } from '../state/canvas/gesture';
import { canvas, fitView, focusCanvas, MIN_ZOOM, reveal } from '../state/canvas/viewport';
import { getTitle } from '../state/catalogue';
import { menuEntries } from '../state/commands';
import { select, useDocument } from '../state/document';
import { findNode } from '../state/graph';
import { isPlaced } from '../state/layout';
import { showOverlay } from '../state/overlays';
import { ContextMenu, type MenuEntry } from '../ui';
import { isTextField } from '../ui/keys';
import { CanvasTools } from './CanvasTools';
import { dragItems, dropItems, onEdgesChange, onItemsChange } from './dragging';
import { dragOver, drop } from './dropping';
import { EmptyCanvas } from './EmptyCanvas';
import { CollapsedGroup, GroupFrame } from './GroupCards';
import { onCanvasKey } from './keyboard';
import { endLink, isValidLink, startLink } from './linking';
import { LinkLine } from './LinkLine';
import { NoteCard } from './NoteCard';
import { StepCard } from './StepCard';
import '@xyflow/react/base.css';
import '../../charts/draw/links.css';
import './canvas.css';
import './cards.css';

interface CanvasProps {
  /** The buttons in its corner. */
  tools: ReactNode;
}

const ITEM_TYPES = { step: StepCard, note: NoteCard, frame: GroupFrame, collapsed: CollapsedGroup };
const EDGE_TYPES = { link: LinkLine };
const MULTI_SELECTION_KEYS = ['Meta', 'Control', 'Shift'];
const PRO_OPTIONS = { hideAttribution: true };
/** Below this, a card shows only its title and its figure, in larger type. */
const FAR_ZOOM = 0.68;
/** A pipeline opens large enough to read. */
const MIN_OPENING_ZOOM = 0.42;

const onDrag = (_event: unknown, _item: Item, items: Item[]): void => dragItems(items);
const onDragStop = (_event: unknown, _item: Item, items: Item[]): void => dropItems(items);

function contextEntries(): MenuEntry[] {
  const { nodes, notes, groups, links } = useDocument.getState().selection;
  if (nodes.length + notes.length + groups.length > 0) {
    return menuEntries(
      ['cut', 'copy', 'duplicate', 'delete'],
      ['bypass', 'group', 'collapse', 'ungroup'],
    );
  }
  if (links.length > 0) return menuEntries(['add-node', 'delete']);
  return menuEntries(['add-node', 'add-note', 'paste'], ['select-all', 'tidy', 'fit'], ['picture']);
}

/** The context menu acts on what was clicked. */
function selectClicked({ target }: MouseEvent): void {
  const element = (target as Element).closest<HTMLElement>(
    '.react-flow__node, .react-flow__edge, .react-flow__nodesselection',
  );
  const itemId = element?.dataset.id;
  if (!element) return select({});
  if (itemId === undefined || element.classList.contains('selected')) return;
  const [kind, id] = element.classList.contains('react-flow__edge')
    ? ['links', itemId]
    : parseItemId(itemId);
  select({ [kind]: [id] });
}

function searchOnEmptySpace({ target, clientX, clientY }: MouseEvent): void {
  if ((target as Element).matches('.react-flow__pane, .link-reach'))
    showOverlay({ nodeSearch: { pointer: [clientX, clientY] } });
}

function trackPointer({ target, clientX, clientY }: PointerEvent): void {
  const isOnTools = (target as Element).closest('.react-flow__panel');
  canvas.pointer = isOnTools ? undefined : [clientX, clientY];
}

/** The context menu acts on the spot where it was opened. */
function forgetPointer({ currentTarget }: PointerEvent<HTMLElement>): void {
  if (currentTarget.dataset.state !== 'open') canvas.pointer = undefined;
}

function takeFocus({ target }: PointerEvent): void {
  canvas.element?.removeAttribute('data-tabbed');
  if (isTextField(target)) return;
  document.getSelection()?.removeAllRanges();
  focusCanvas();
}

function attach(element: HTMLDivElement | null): void {
  canvas.element = element;
}

function Flow({ tools }: CanvasProps): ReactNode {
  const pipeline = useDocument((state) => state.pipeline);
  const selection = useDocument((state) => state.selection);
  const shown = useGesture(({ draft, bulkDrag }) => (bulkDrag ? undefined : draft)) ?? pipeline;
  const isDragging = useGesture(({ draft }) => draft !== undefined && draft !== pipeline);
  const items = useMemo(() => buildItems(shown, selection), [shown, selection]);
  const edges = useMemo(() => buildEdges(pipeline, selection.links), [pipeline, selection.links]);
  return (
    <ReactFlow<Item, LinkEdge>
      nodes={items}
      edges={edges}
      nodeTypes={ITEM_TYPES}
      edgeTypes={EDGE_TYPES}
      onNodesChange={onItemsChange}
      onEdgesChange={onEdgesChange}
      onNodeDrag={onDrag}
      onNodeDragStop={onDragStop}
      onConnectStart={startLink}
      onConnectEnd={endLink}
      isValidConnection={isValidLink}
      connectOnClick={false}
      connectionRadius={26}
      deleteKeyCode={null}
      multiSelectionKeyCode={MULTI_SELECTION_KEYS}
      selectionMode={SelectionMode.Full}
      nodesFocusable={false}
      edgesFocusable={false}
      disableKeyboardA11y
      elevateNodesOnSelect={false}
      elevateEdgesOnSelect={false}
      zoomOnDoubleClick={false}
      minZoom={MIN_ZOOM}
      maxZoom={1.75}
      proOptions={PRO_OPTIONS}
    >
      <Background gap={20} size={1.2} />
      <CanvasTools items={items}>{tools}</CanvasTools>
      {isDragging && <div className="drag-shield" />}
    </ReactFlow>
  );
}

/** Tells a screen reader what the arrows have selected. */
function SelectionAnnouncement(): ReactNode {
  const node = useDocument(({ pipeline, selection }) => findNode(pipeline, selection.nodes[0]));
  return (
    <span className="visually-hidden" aria-live="polite">
      {node && `${getTitle(node)} selected`}
    </span>
  );
}

export function Canvas({ tools }: CanvasProps): ReactNode {
  const flow = useReactFlow();
  const isFar = useViewportStore((state) => state.transform[2] < FAR_ZOOM);
  const isEmpty = useDocument(
    ({ pipeline }) => pipeline.nodes.length === 0 && !pipeline.notes?.length,
  );
  const isLaidOut = useDocument(({ pipeline }) => isPlaced(pipeline));

  useEffect(() => {
    canvas.flow = flow;
  }, [flow]);

  useEffect(() => {
    if (!flow.viewportInitialized || !isLaidOut) return undefined;
    // The panels around the canvas take their sizes first.
    const frame = requestAnimationFrame(() => {
      fitView(MIN_OPENING_ZOOM);
      reveal(useDocument.getState().selection.nodes[0]);
      if (document.activeElement === document.body) focusCanvas();
    });
    return () => cancelAnimationFrame(frame);
  }, [flow.viewportInitialized, isLaidOut]);

  return (
    <ContextMenu items={contextEntries}>
      <div
        ref={attach}
        className="canvas"
        role="group"
        aria-label="Pipeline canvas. A adds a node, the arrows select, and Enter opens the settings."
        tabIndex={0}
        data-far={isFar || undefined}
        data-placing={!isLaidOut || undefined}
        onPointerDownCapture={takeFocus}
        onPointerMove={trackPointer}
        onPointerLeave={forgetPointer}
        onContextMenuCapture={selectClicked}
        onDoubleClick={searchOnEmptySpace}
        onKeyDown={onCanvasKey}
        onKeyUp={({ key, currentTarget }) =>
          currentTarget.toggleAttribute('data-tabbed', key === 'Tab')
        }
        onDragOver={dragOver}
        onDrop={drop}
      >
        <Flow tools={tools} />
        {isEmpty && <EmptyCanvas />}
        <SelectionAnnouncement />
      </div>
    </ContextMenu>
  );
}

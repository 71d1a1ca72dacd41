import type { Json } from '../../../shared/json';
import type { Pipeline, PipelineNode, Point } from '../../../shared/pipeline';
import type { NodeSketch } from '../../../shared/problems';
import { findSpec } from '../catalogue';
import { currentPipeline, edit, select, useDocument } from '../document';
import { addNote } from '../edits/annotations';
import { addLinked, insertAfter, outputFor, placeAfter, splice } from '../edits/insert';
import { addNode, newNode } from '../edits/nodes';
import {
  boxAt,
  centreOn,
  contains,
  findFreePosition,
  getPosition,
  NODE_HEIGHT,
  NODE_WIDTH,
  translate,
} from '../geometry';
import { findNode, getGraph, linkId, type End } from '../graph';
import { findHiddenNodes } from './flow';
import { useGesture } from './gesture';
import { linkUnder } from './routing';
import { focusCanvas, middleOfView, reveal, toCanvas } from './viewport';

type Params = Record<string, Json>;

function add(
  type: string,
  at: Point,
  how: (pipeline: Pipeline, node: PipelineNode) => Pipeline,
  params?: Params,
): void {
  const node = newNode(currentPipeline(), type, at, params);
  edit(`Add ${findSpec(type)?.title ?? type}`, (pipeline) => how(pipeline, node));
  select({ nodes: [node.id] });
  reveal(node.id);
  focusCanvas();
}

function addAfter(source: PipelineNode, type: string): void {
  const start = outputFor(source, type);
  const at = placeAfter(currentPipeline(), source.id);
  add(type, at, (pipeline, node) =>
    start ? addLinked(pipeline, node, start) : addNode(pipeline, node),
  );
}

/** By click or keyboard: after the selected node, into the selected link, or in the middle of the view. */
export function addToSelection(type: string): void {
  const { pipeline, selection } = useDocument.getState();
  const source = selection.nodes.length === 1 ? findNode(pipeline, selection.nodes[0]) : undefined;
  const link = getGraph(pipeline).links.find((each) => linkId(each) === selection.links[0]);
  if (source && outputFor(source, type)) addAfter(source, type);
  else if (link)
    add(type, placeAfter(pipeline, link.from), (before, node) =>
      splice(addNode(before, node), node.id, [link]),
    );
  else add(type, findFreePosition(pipeline, centreOn(middleOfView())), addNode);
}

/** Under the pointer: into the link there, after the node there, or on its own. */
export function addAtPointer(type: string, pointer: Point, params?: Params): void {
  const pipeline = currentPipeline();
  const point = toCanvas(pointer);
  const at = centreOn(point);
  const hidden = findHiddenNodes(pipeline);
  const source = pipeline.nodes.find(
    (node) => !hidden.has(node.id) && contains(boxAt(getPosition(node)), point),
  );
  const link = linkUnder(pipeline, type, at);
  if (link) add(type, at, (before, node) => splice(addNode(before, node), node.id, [link]));
  else if (source && outputFor(source, type)) addAfter(source, type);
  else add(type, source || params ? findFreePosition(pipeline, at) : at, addNode, params);
}

/** At the loose end of a dragged link, with its port under the pointer. */
export function addAtLinkEnd(type: string, pointer: Point, start: End): void {
  const at = translate(toCanvas(pointer), [
    start.side === 'outputs' ? 0 : -NODE_WIDTH,
    -NODE_HEIGHT / 2,
  ]);
  add(type, findFreePosition(currentPipeline(), at), (pipeline, node) =>
    addLinked(pipeline, node, start),
  );
}

export function insertAfterOutput(start: End, type: string, params: Params): void {
  add(type, [0, 0], (pipeline, node) => insertAfter(pipeline, node, start), params);
}

export function addBeside(id: string, { type, params }: NodeSketch, title?: string): void {
  const sibling = findNode(currentPipeline(), id);
  const at = findFreePosition(currentPipeline(), getPosition(sibling));
  add(
    type,
    at,
    (pipeline, node) => addNode(pipeline, { ...node, title, inputs: sibling?.inputs }),
    params,
  );
}

export function addNoteAt(pointer: Point | undefined): void {
  edit('Add note', (pipeline) =>
    addNote(pipeline, pointer ? toCanvas(pointer) : centreOn(middleOfView())),
  );
  const id = currentPipeline().notes?.at(-1)?.id ?? '';
  select({ notes: [id] });
  useGesture.setState({ editedNote: id });
}

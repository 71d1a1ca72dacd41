import fc from 'fast-check';
import { beforeAll, describe, expect, it } from 'vitest';
import { registry } from '../../../engine/nodes/registry';
import { compile } from '../../../engine/pipeline/compile';
import { formatPipeline, parsePipeline } from '../../../engine/pipeline/format';
import { catalogue } from '../../../engine/service/catalogue';
import { setCatalogue } from '../catalogue';
import {
  currentPipeline,
  edit,
  markSaved,
  NO_SELECTION,
  openDocument,
  redo,
  undo,
  useDocument,
} from '../document';
import { getGraph, getSource, linkId } from '../graph';
import { addGroup, addNote, ungroup, updateGroup, updateNote } from './annotations';
import { copySelection, paste } from './clipboard';
import { insertAfter, splice } from './insert';
import { connect, linkToNode } from './links';
import { moveBy } from './move';
import { addNode, changeId, newNode, setParam, setTitle, toggleBypass } from './nodes';
import { remove } from './remove';

const START = `{
  "kindling": 1, "unknown": { "kept": true },
  "nodes": [
    { "id": "load", "type": "load", "params": { "path": "a.csv" }, "at": [0, 0] },
    { "id": "split", "type": "split", "inputs": { "table": "load" }, "at": [280, 0] },
    { "id": "model", "type": "logistic-regression", "inputs": { "table": "split" }, "at": [560, 0] },
    { "id": "tune", "type": "tune", "inputs": { "model": "model" }, "at": [840, 0],
      "params": { "grid": [{ "node": "model", "param": "regParam", "values": [0, 1] }] } },
    { "id": "test", "type": "evaluate-classifier", "inputs": { "model": "tune", "table": "split.test" }, "at": [1120, 0] },
    { "id": "later", "type": "from-the-future", "colour": "red", "at": [0, 200] }
  ]
}`;

function deepFrozen(value) {
  if (typeof value !== 'object' || value === null || Object.isFrozen(value)) return value;
  Object.values(value).forEach(deepFrozen);
  return Object.freeze(value);
}

const TYPES = catalogue().nodes.map(({ type }) => type);
const pick = (items = [], index) => items[index % items.length];

/** Each takes the pipeline and random ingredients, of which it uses what it needs. */
const EDITS = {
  add: (p, { a, at }) => addNode(p, newNode(p, pick(TYPES, a), at)),
  insert: (p, { a, at, link }) =>
    link ? insertAfter(p, newNode(p, pick(TYPES, a), at), getSource(link)) : p,
  splice: (p, { id, link }) => (link ? splice(p, id, [link]) : p),
  link(p, { id, other }) {
    const link = linkToNode(p, { node: id, side: 'outputs', port: 'table' }, other);
    return typeof link === 'string' ? p : connect(p, link);
  },
  unlink: (p, { link }) => remove(p, { ...NO_SELECTION, links: link ? [linkId(link)] : [] }),
  remove: (p, { selection }) => remove(p, selection),
  move: (p, { selection, at }) => moveBy(p, selection, at),
  paste: (p, { selection, a }) =>
    paste(p, copySelection(p, selection), { keepsLinks: a % 2 === 0 }).pipeline,
  set: (p, { id, text, value }) => setParam(p, id, text, value),
  retitle: (p, { id, text }) => setTitle(p, id, text),
  rename: (p, { id, text }) => changeId(p, id, text),
  bypass: (p, { selection }) => toggleBypass(p, selection.nodes),
  note: (p, { at }) => addNote(p, at),
  write: (p, { text, at }) => updateNote(p, 'note', { text, size: at }),
  group: (p, { selection }) => addGroup(p, selection.nodes),
  collapse: (p) => updateGroup(p, 'group', { collapsed: true }),
  ungroup: (p) => ungroup(p, ['group']),
};

const coordinate = fc.double({ min: -2000, max: 2000, noNaN: true });
const steps = fc.array(
  fc.record({
    name: fc.constantFrom(...Object.keys(EDITS), 'undo', 'redo'),
    a: fc.nat(200),
    b: fc.nat(200),
    at: fc.tuple(coordinate, coordinate),
    text: fc.oneof(fc.string({ unit: 'binary', maxLength: 5 }), fc.constantFrom('__proto__', '7')),
    value: fc.jsonValue({ maxDepth: 2 }),
    merges: fc.boolean(),
  }),
  { maxLength: 30, size: 'max' },
);

function perform({ name, a, b, merges, ...rest }) {
  if (name === 'undo') return undo();
  if (name === 'redo') return redo();
  const pipeline = deepFrozen(currentPipeline());
  const [id, other] = [a, b].map((index) => pick(pipeline.nodes, index)?.id ?? 'none');
  const selection = {
    ...NO_SELECTION,
    nodes: pipeline.nodes.map((node) => node.id).filter((each) => each === id || each === other),
    notes: b % 3 === 0 ? ['note'] : [],
    groups: b % 4 === 0 ? ['group'] : [],
  };
  const ingredients = { ...rest, a, id, other, selection, link: pick(getGraph(pipeline).links, b) };
  return edit(name, (before) => EDITS[name](before, ingredients), merges ? name : undefined);
}

function forAnyEdits(check) {
  const property = fc.property(steps, (sequence) => {
    openDocument(parsePipeline(START));
    sequence.forEach(perform);
    check();
  });
  fc.assert(property, { seed: 5, numRuns: 80 });
}

const file = () => formatPipeline(currentPipeline());

beforeAll(() => setCatalogue(catalogue()));

describe('any sequence of edits', () => {
  it('gives back the same file when undone, and the edited one when redone', () => {
    forAnyEdits(() => {
      const edited = file();
      const count = useDocument.getState().past.length;
      for (let step = 0; step < count; step++) undo();
      expect(file()).toBe(formatPipeline(parsePipeline(START)));
      expect(useDocument.getState().dirty).toBe(false);
      for (let step = 0; step < count; step++) redo();
      expect(file()).toBe(edited);
    });
  });

  it('saves, opens and saves again to the same bytes', () => {
    forAnyEdits(() => {
      const first = file();
      openDocument(parsePipeline(first));
      expect(file()).toBe(first);
    });
  });

  it('leaves no cycle, no link that does not fit, and no mention of a node that is gone', () => {
    forAnyEdits(() => {
      const { nodes, groups = [] } = currentPipeline();
      const problems = compile(currentPipeline(), '/', registry).nodes.flatMap(
        (node) => node.problems,
      );
      expect(
        problems
          .filter(({ code }) => code === 'cycle' || code === 'bad-link')
          .map(({ message }) => message)
          .filter((message) => !message.startsWith('Link this node directly')),
      ).toEqual([]);
      const mentioned = [
        ...groups.flatMap((group) => group.nodes),
        ...nodes.flatMap((node) => node.params?.grid?.map((row) => row.node) ?? []),
      ];
      expect(nodes.map(({ id }) => id)).toEqual(expect.arrayContaining(mentioned));
    });
  });
});

describe('the history', () => {
  const typeTitle = (title) => edit('Retitle', (p) => setTitle(p, 'load', title), 'title');

  it('joins keystrokes into one step, but not across a save', () => {
    openDocument(parsePipeline(START));
    ['C', 'Ce'].forEach(typeTitle);
    markSaved();
    ['Cen', 'Cens'].forEach(typeTitle);
    undo();
    expect([currentPipeline().nodes[0].title, useDocument.getState().dirty]).toEqual(['Ce', false]);
    undo();
    expect([currentPipeline().nodes[0].title, useDocument.getState().dirty]).toEqual([
      undefined,
      true,
    ]);
  });

  it('takes no step for an edit that changes nothing', () => {
    openDocument(parsePipeline(START));
    edit('Set', (p) => setParam(p, 'load', 'path', 'a.csv'));
    edit('Move', (p) => moveBy(p, { nodes: ['load'] }, [0.2, 0]));
    expect(useDocument.getState()).toMatchObject({ past: [], dirty: false });
  });
});

describe('edits', () => {
  const start = parsePipeline(START);
  const only = (...nodes) => ({ ...NO_SELECTION, nodes });
  const getNode = (pipeline, id) => pipeline.nodes.find((node) => node.id === id);

  it('pastes a grid that names the pasted model', () => {
    const { pipeline } = paste(start, copySelection(start, only('model', 'tune')), {
      keepsLinks: true,
    });
    expect(getNode(pipeline, 'model-2').inputs).toEqual({ table: 'split' });
    expect(getNode(pipeline, 'tune-2')).toMatchObject({
      inputs: { model: 'model-2' },
      params: { grid: [{ node: 'model-2' }] },
    });
  });

  it('does not link a node from another document to one that happens to have the same id', () => {
    const { pipeline } = paste(start, copySelection(start, only('model')), { keepsLinks: false });
    expect(getNode(pipeline, 'model-2').inputs).toEqual({});
  });

  it('never heals a test link with the rows that the model is trained on', () => {
    const pipeline = remove(start, only('split', 'tune'));
    expect(getNode(pipeline, 'model').inputs).toEqual({ table: 'load' });
    expect(getNode(pipeline, 'test').inputs).toEqual({ model: 'model' });
  });

  it('inserts after one output, and moves what follows out of the way', () => {
    const train = { node: 'split', side: 'outputs', port: 'train' };
    const pipeline = insertAfter(start, newNode(start, 'impute', [0, 0]), train);
    expect(getNode(pipeline, 'impute')).toMatchObject({
      inputs: { table: 'split.train' },
      at: [560, 0],
    });
    expect(getNode(pipeline, 'model')).toMatchObject({ inputs: { table: 'impute' }, at: [840, 0] });
    expect(getNode(pipeline, 'test').inputs.table).toBe('split.test');
  });
});

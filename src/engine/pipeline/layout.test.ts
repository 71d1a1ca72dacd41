import { expect, test } from 'vitest';
import { chain, LOAD, series } from '../../../test/support/pipelines';
import { layOut } from './layout';

const nodes = chain(
  LOAD,
  ...series(14, (i) => [`n${i}`, 'select', {}, i % 4 === 3 ? { table: `n${i - 2}` } : undefined]),
  ['constructor', 'select'],
);

function overlaps({ nodes: placed }) {
  return placed.filter((a) =>
    placed.some(
      (b) => a !== b && Math.abs(a.at[0] - b.at[0]) < 230 && Math.abs(a.at[1] - b.at[1]) < 100,
    ),
  );
}

test('places every node apart, and folds a long chain to fit a window', async () => {
  const placed = await layOut({ kindling: 1, nodes });
  expect(overlaps(placed)).toEqual([]);
  expect(Math.max(...placed.nodes.map(({ at }) => at[0]))).toBeLessThan(2000);
});

test('leaves placed nodes where they are unless told otherwise', async () => {
  const pipeline = { kindling: 1, nodes: nodes.with(2, { ...nodes[2], at: [290, 7] }) };
  const placed = await layOut(pipeline);
  expect([placed.nodes[2].at, overlaps(placed)]).toEqual([[290, 7], []]);
  expect((await layOut(pipeline, true)).nodes[2].at).not.toEqual([290, 7]);
});

test('starts a new band after a split', async () => {
  const steps = series(6, (i) => [`n${i}`, 'select']);
  const { nodes: placed } = await layOut({
    kindling: 1,
    nodes: chain(LOAD, ['split', 'split'], ...steps),
  });
  expect(placed[2].at[0]).toBe(0);
  expect(placed[2].at[1]).toBeGreaterThan(placed[1].at[1]);
});

test.each([0, 1])('puts a loaded model above the table that it scores (%i)', async (first) => {
  const sources = [
    { id: 'rows', type: 'load' },
    { id: 'model', type: 'load-model' },
  ];
  const predict = { id: 'predict', type: 'predict', inputs: { model: 'model', table: 'rows' } };
  const placed = await layOut({
    kindling: 1,
    nodes: [sources[first], sources[1 - first], predict],
  });
  const y = (id) => placed.nodes.find((node) => node.id === id).at[1];
  expect(y('model')).toBeLessThan(y('rows'));
});

import { expect, test } from 'vitest';
import { runNode, tryNode } from '../../../../test/support/run';
import { makeTable } from '../../../../test/support/tables';

const drawPlot = async (params, cells) => (await runNode('plot', params, makeTable(cells))).view;
const upTo = (length) => Array.from({ length }, (_, i) => i);

test('bins on round edges by class, with a value on an edge in the bin that it starts', async () => {
  const view = await drawPlot(
    { bins: 5, color: 'y' },
    { x: [0, 0.1, 0.3, 0.35, 0.5, null, Infinity], y: ['a', 'a', 'a', 'b', null, 'b', 'b'] },
  );
  expect(view.classes).toEqual(['a', 'b', '(missing)']);
  expect(view.histograms).toMatchObject([{ bins: { start: 0, width: 0.1, count: 5 } }]);
  expect(view.histograms[0].counts).toEqual([
    [1, 1, 0, 1, 0],
    [0, 0, 0, 1, 0],
    [0, 0, 0, 0, 1],
  ]);
});

test('gives each of a few integers a bin of its own', async () => {
  const view = await drawPlot({}, { x: [1, 2, 2, 4] });
  expect(view.histograms[0]).toMatchObject({
    bins: { start: 1, width: 1 },
    counts: [[1, 2, 0, 1]],
  });
});

test('has NumPy’s quartiles, and Tukey’s whiskers', async () => {
  const view = await drawPlot({ kind: 'box' }, { x: [100, 1, 2, 3, 4, 5, 6, 7, 8, 9, null] });
  expect(view.boxes[0].boxes).toMatchObject([
    { count: 10, low: 1, q1: 3.25, median: 5.5, q3: 7.75, high: 9, outliers: [100] },
  ]);
});

test.each([50, 12_000])('gathers the rare ones of %i values in one bar', async (size) => {
  const name = [...upTo(size).map((i) => `n${i}`), 'n40', 'n40'];
  const [{ labels, counts }] = (await drawPlot({ kind: 'bar' }, { name })).bars;
  const others = size - (labels.length - 1);
  expect(labels.length).toBeLessThanOrEqual(20);
  expect(counts[0][labels.indexOf('n40')]).toBe(3);
  expect(labels.at(-1)).toBe(`(${others.toLocaleString('en-US')} others)`);
  expect(counts[0].at(-1)).toBe(others);
});

test('samples whole rows from all over a large table, the same for the same seed', async () => {
  const x = upTo(20_000);
  const cells = { x, y: x.map((i) => (i % 10 === 0 ? null : -i)), odd: x.map((i) => i % 2 === 1) };
  const draw = async (seed) =>
    (await drawPlot({ kind: 'scatter', color: 'odd', seed }, cells)).points;
  const { axes, classes, among } = await draw(1);
  expect([among, new Set(axes[0].values).size]).toEqual([18_000, 5000]);
  expect(axes[1].values).toEqual(axes[0].values.map((i) => -i));
  expect(classes).toEqual(axes[0].values.map((i) => i % 2));
  expect(axes[0].values.filter((i) => i < 10_000).length / 5000).toBeCloseTo(0.5, 1);
  expect((await draw(1)).axes).toEqual(axes);
  expect((await draw(2)).axes).not.toEqual(axes);
});

test('names the columns that it leaves out, and refuses too few or the wrong type', async () => {
  const table = makeTable({ a: [1], b: [2], c: [3], t: ['x'] });
  const message = async (kind, columns) =>
    (await tryNode('plot', { kind, columns }, table)).problems[0].message;
  expect(await message('scatter', ['a', 'b', 'c'])).toMatch(/leaves out "c"/);
  expect(await message('pairs', ['a'])).toMatch(/at least 2 columns/);
  expect(await message('box', ['t'])).toMatch(/"t" is text.*bar chart/);
});

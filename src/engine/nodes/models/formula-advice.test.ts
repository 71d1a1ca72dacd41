import { expect, test } from 'vitest';
import { chain, folderWith, LOAD, series } from '../../../../test/support/pipelines';
import { runNodes } from '../../../../test/support/run';
import { applyFix } from '../../pipeline/fixes';
import { registry } from '../registry';

const carat = series(24, (row) => 1 + row);
const cut = series(24, (row) => 'aaabbc'[row % 6]);
const lines = { a: [10, 2], b: [20, 5], c: [5, 3] };
const data = {
  carat,
  cut,
  shop: series(24, (row) => (row < 13 ? 'p' : 'q')),
  price: carat.map((x, row) => lines[cut[row]][0] + lines[cut[row]][1] * x),
};

/** The model's problems, and its report after the fix of the first. */
async function runAndFix(formula) {
  const folder = folderWith(data);
  const nodes = chain(LOAD, ['formula', 'formula', { formula }], ['model', 'linear-regression']);
  const { problems } = (await runNodes(nodes, folder)).nodes.model;
  const fixed = applyFix({ kindling: 1, nodes }, 'model', problems[0].fix, registry);
  const after = (await runNodes(fixed.nodes, folder)).nodes.model;
  expect(after.problems).toEqual([]);
  return { codes: problems.map(({ code }) => code), result: after.result };
}

test('says that "- 1" still fits an intercept, and the fix gives the line through zero', async () => {
  const { codes, result } = await runAndFix('price ~ carat - 1');
  const dot = (values) => values.reduce((sum, value, row) => sum + value * carat[row], 0);
  expect(codes).toEqual(['intercept-fitted']);
  expect(result.intercept).toBe(0);
  expect(result.coefficients.carat).toBeCloseTo(dot(data.price) / dot(carat), 9);
});

test('the same fix serves a category that keeps every level', async () => {
  const { codes } = await runAndFix('price ~ cut + 0');
  expect(codes).toEqual(['intercept-fitted', 'collinear-features']);
});

test('the fix of a collinear interaction measures each slope against the last level', async () => {
  const { codes, result } = await runAndFix('price ~ carat*cut');
  expect(codes).toEqual(['collinear-features']);
  const expected = { carat: 3, 'cut=a': 5, 'cut=b': 15, 'carat:cut=a': -1, 'carat:cut=b': 2 };
  expect(result.coefficients).toEqual(
    Object.fromEntries(
      Object.entries(expected).map(([slot, value]) => [slot, expect.closeTo(value, 8)]),
    ),
  );
});

test('it also serves two categories', async () => {
  const { result } = await runAndFix('price ~ cut*shop');
  expect(Object.keys(result.coefficients)).toHaveLength(3 * 2 - 1);
});

import { describe, expect, test } from 'vitest';
import lightgbm from '../../../../test/fixtures/lightgbm.json';
import { expectClose, fitCells, mean, scoreModel } from '../../../../test/support/models';
import { runNode, tryNode } from '../../../../test/support/run';
import { SIGNAL_COLUMNS, signalCells, signalTable } from '../../../../test/support/signals';
import { makeTable } from '../../../../test/support/tables';

const FIXED = { earlyStopping: false, learningRate: 0.1, rounds: 60, maxLeaves: 15 };
const ONE_STEP = { earlyStopping: false, learningRate: 1, rounds: 1, l2: 0, minRowsPerLeaf: 1 };
const testCells = signalCells(6000, 6000);
const testRows = makeTable(testCells);
const prepare = async (table, columns?) => (await runNode('prepare', { columns }, table)).table;
const large = prepare(signalTable(6000), SIGNAL_COLUMNS);
const small = prepare(signalTable(500), SIGNAL_COLUMNS);

const ROW_LOSSES = {
  squared: (y, [p]) => (y - p) ** 2,
  absolute: (y, [p]) => Math.abs(y - p),
  quantile: (y, [p]) => (y - p) * (0.9 - Number(y < p)),
  logistic: (y, shares) => -Math.log(shares[y]),
  softmax: (y, shares) => -Math.log(shares[y]),
  poisson: (y, [p]) => 2 * (p - y + (y && y * Math.log(y / p))),
  tweedie: (y, [p]) => 4 * (y / Math.sqrt(p) + Math.sqrt(p) - 2 * Math.sqrt(y)),
};

async function measureLoss(model, label, loss) {
  const scores = await scoreModel(model, testRows);
  return mean(
    testCells[label].map((y, row) =>
      ROW_LOSSES[loss](
        y,
        scores.map((own) => own[row]),
      ),
    ),
  );
}

test.each(lightgbm.map((each) => [JSON.stringify(each.params), each]))(
  'is within 1%% of LightGBM with %s',
  async (_, { label, params, loss }) => {
    const { model } = await runNode('boosted-trees', { ...FIXED, label, ...params }, await large);
    expect((await measureLoss(model, label, params.loss)) / loss).toBeLessThan(1.01);
  },
);

describe.each(['best-first', 'symmetric'])('%s trees', (growth) => {
  const oneSplit = { ...ONE_STEP, growth, maxDepth: 1, splitNoise: 0 };

  test('take a Newton step in each leaf, with weights and L2', async () => {
    const cells = { x: [1, 2, 3, 4], y: [0.5, 1.5, 9.5, 11.5], w: [1, 3, 2, 2] };
    const { scores, model } = await fitCells('boosted-trees', cells, {
      ...oneSplit,
      weight: 'w',
      l2: 4,
    });
    // The mean is 47 / 8, and the leaves' residuals add up to -18.5 and 18.5.
    expectClose(
      scores[0],
      [-1, -1, 1, 1].map((sign) => (47 + sign * 18.5) / 8),
      1e-6,
    );
    expect(model.state.margins[0].trees[0].cover).toEqual([8, 4, 4]);
  });

  test.each([
    ['low values', [0.5, 0.5, 4.5, 4.5, 0.5, 0.5]],
    ['high values', [0.5, 0.5, 4.5, 4.5, 4.5, 4.5]],
    ['no values', [0.5, 0.5, 0.5, 0.5, 4.5, 4.5]],
  ])('learn that gaps go with %s', async (_, y) => {
    const table = await prepare(makeTable({ x: [1.5, 2.5, 3.5, 4.5, null, null], y }), ['x']);
    const { model } = await runNode('boosted-trees', { ...oneSplit, label: 'y' }, table);
    expectClose((await scoreModel(model, table))[0], y, 1e-6);
  });

  test('can set apart the category that has no slot', async () => {
    const cells = { c: [...'aaabbbccd'], y: [...'000000009'].map((digit) => Number(digit) + 0.5) };
    expectClose((await fitCells('boosted-trees', cells, oneSplit)).scores[0], cells.y, 1e-6);
  });

  test('fit nearly all of the signal, with early stopping', async () => {
    const params = { label: 'amount', growth, effort: 'quick' };
    const { model, result, view } = await runNode('boosted-trees', params, await large);
    // The noise alone has a variance of π² / 12.
    expect(await measureLoss(model, 'amount', 'squared')).toBeLessThan(1.12 * (Math.PI ** 2 / 12));
    expect(view.loss.values.indexOf(Math.min(...view.loss.values))).toBeGreaterThanOrEqual(
      result.rounds,
    );
    expect(view.loss.values).toHaveLength(result.rounds + 51);
    expect(mean(Object.values(result.importances)) * model.slots.length).toBeCloseTo(1);
  });
});

test('one split parts a category into two groups', async () => {
  const levels = Array.from({ length: 800 }, (_, row) => row % 8);
  const cells = {
    c: levels.map((level) => `level ${level}`),
    y: levels.map((level) => 0.5 + (level % 2)),
  };
  const { scores, view } = await fitCells('boosted-trees', cells, { ...ONE_STEP, maxLeaves: 2 });
  // Each group has 400 rows, and the penalty on groups is 10.
  expectClose(
    scores[0].slice(0, 8),
    cells.y.slice(0, 8).map((y) => 1 + ((y - 1) * 400) / 410),
    1e-6,
  );
  expect(view.tree.split.condition).toBe('c is level 0, level 2, level 4 or level 6');
});

test('stops almost at once on noise', async () => {
  const table = await prepare(signalTable(500), ['c']);
  const { result } = await runNode('boosted-trees', { label: 'claim' }, table);
  expect(result.rounds).toBeLessThan(15);
});

test('a start from splines follows a line between and beyond the training values', async () => {
  const x = Array.from({ length: 101 }, (_, row) => row);
  const params = { rounds: 0, splinePenalty: 0.001 };
  const { model } = await fitCells(
    'boosted-trees',
    { x, y: x.map((own) => 3 * own + 0.5) },
    params,
  );
  const [[between, last, far, farther]] = await scoreModel(
    model,
    makeTable({ x: [50.5, 100, 125, 1e6] }),
  );
  expectClose([between, last], [152, 300.5], 1e-3);
  expect(far).toBeGreaterThan(last);
  expect(farther).toBe(far);
});

test.each(['amount', 'flag'])('a monotone column never moves %s the other way', async (label) => {
  const params = { ...FIXED, label, monotone: { b: 'decreasing' } };
  const { model } = await runNode('boosted-trees', params, await small);
  const cells = signalCells(30);
  let before = cells.a.map(() => Infinity);
  for (let b = 0; b < 1; b += 0.04) {
    const after = (await scoreModel(model, makeTable({ ...cells, b: cells.a.map(() => b) }))).at(
      -1,
    );
    expect(after.filter((score, row) => score > before[row])).toEqual([]);
    before = after;
  }
});

test.each([
  [{ label: 'amount', loss: 'poisson' }, /no negative labels/],
  [{ label: 'grade', loss: 'logistic' }, /takes two classes/],
  [{ label: 'flag', loss: 'squared', task: 'classification' }, /not for classification/],
  [{ label: 'amount', monotone: { group: 'increasing' } }, /not among the features as a number/],
  [{ label: 'amount', loss: 'quantile', monotone: { a: 'increasing' } }, /the quantile loss/],
  [{ label: 'grade', monotone: { a: 'increasing' } }, /need two classes/],
])('refuses %j', async (params, message) => {
  const { problems } = await tryNode('boosted-trees', params, await small);
  expect(problems[0]).toMatchObject({
    code: 'bad-parameter',
    message: expect.stringMatching(message),
  });
});

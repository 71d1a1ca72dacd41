import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import {
  createTestContext,
  runNode,
  runNodes,
  scratchFolder,
  tryNode,
} from '../../../test/support/run';
import { columnCells, makeTable } from '../../../test/support/tables';
import { lineModel, trainOn } from '../../../test/support/trained';
import { XorShiftRandom } from '../learn/random';
import { formatModel, parseModel, readModel } from '../recipe/model/model-file';

const context = createTestContext();

/** ln(y) is 0.2 x plus noise that is uniform on ±1. */
function drawRows(count, seed) {
  const random = new XorShiftRandom(seed);
  const x = Array.from({ length: count }, () => random.below(1000) / 100);
  return { x, y: x.map((own) => Math.exp(0.2 * own + random.below(2001) / 1000 - 1)) };
}

async function measureCoverage(model) {
  const fresh = drawRows(4000, 99);
  const { table } = await runNode('predict', {}, { model, table: makeTable(fresh) });
  const [lower, upper] = ['lower', 'upper'].map((end) => columnCells(table, `prediction_${end}`));
  return fresh.y.filter((y, row) => lower[row] <= y && y <= upper[row]).length / 4000;
}

it('predicts and measures a logged label in its own units, also from a file', async () => {
  const table = makeTable({ x: [1, 2, 3, 4], y: [2, 4, 8, 16] });
  const trained = await trainOn('linear-regression', { label: 'y', labelTransform: 'log' }, table, [
    'x',
  ]);
  const text = formatModel(trained);
  const rows = makeTable({ x: [5, 6], y: [35, 60] });
  const { result } = await runNode(
    'evaluate-regressor',
    {},
    { model: parseModel(text, context), table: rows },
  );
  expect(result.metrics.mae).toBeCloseTo((3 + 4) / 2, 5);
  expect(() => parseModel(text.replace('"log"', '"log1p"'), context)).toThrow('damaged');
});

it('says how many true values the intervals hold', async () => {
  const model = { ...(await lineModel()), coverage: 0.9, radius: 1 };
  const table = makeTable({ x: [1, 2, 3, 4], y: [3.5, 4.5, 7, 11] });
  const { problems } = await runNode('evaluate-regressor', {}, { model, table });
  expect(problems.map(({ message }) => message)).toContain(
    'The 90% prediction intervals hold the true value in 75% of 4 rows.',
  );
});

it('refuses labels without a logarithm, classes, and too few rows', async () => {
  const raw = makeTable({ x: [1, 2, 3, 4], y: [0, 1, 3, 7] });
  const { table } = await runNode('assemble', { columns: ['x'] }, raw);
  const findProblem = async (params) =>
    (await tryNode('decision-tree', { label: 'y', ...params }, table)).problems[0];
  expect(await findProblem({ labelTransform: 'log' })).toMatchObject({
    message: expect.stringContaining('1 value of 0 or less'),
    fix: { value: 'log1p' },
  });
  expect((await findProblem({ coverage: 0.9, task: 'classification' })).message).toMatch(
    /needs a quantity/,
  );
  expect((await findProblem({ coverage: 0.9 })).message).toMatch(/at least 9 held-out rows/);
});

it.each([
  ['linear-regression', { labelTransform: 'log' }],
  ['decision-tree', { maxDepth: 20, maxBins: 200 }],
  ['boosted-trees', { labelTransform: 'log1p' }],
  ['auto-model', { labelTransform: 'log', effort: 'quick' }],
])('the intervals of %s hold the share of new rows that was asked for', async (type, params) => {
  const table = makeTable(drawRows(1500, 5));
  const model = await trainOn(type, { label: 'y', coverage: 0.8, ...params }, table, ['x']);
  const coverage = await measureCoverage(parseModel(formatModel(model), context));
  // Three standard errors of 1,500 residuals and 4,000 new rows.
  expect(Math.abs(coverage - 0.8)).toBeLessThan(0.037);
});

it('gives Auto model’s scores in the label’s units', async () => {
  const { table } = await runNode('assemble', { columns: ['x'] }, makeTable(drawRows(600, 5)));
  const params = { label: 'y', labelTransform: 'log', effort: 'quick' };
  const { model, result } = await runNode('auto-model', params, table);
  const tested = await runNode('evaluate-regressor', {}, { model, table });
  expect(result.metrics.rmse / tested.result.metrics.rmse).toBeCloseTo(1, 1);
});

it('keeps groups together in its folds, through Tune and a refit', async () => {
  // A tree recalls each shop's level, which says nothing of a new shop.
  const random = new XorShiftRandom(3);
  const levels = Array.from({ length: 60 }, () => Math.exp(random.below(2001) / 1000));
  const lines = [1, 2, 3, 4, 5].flatMap(() => levels.map((level, shop) => `${shop},${level}`));
  const folder = scratchFolder();
  writeFileSync(join(folder, 'shops.csv'), `shop,y\n${lines.join('\n')}\n`);
  const tree = { label: 'y', maxDepth: 30, maxBins: 100, coverage: 0.8, labelTransform: 'log' };
  const measureRadius = async (split) => {
    const grid = [{ node: 'tree', param: 'maxDepth', values: [29, 30] }];
    const { nodes } = await runNodes(
      [
        { id: 'load', type: 'load', params: { path: 'shops.csv' } },
        { id: 'split', type: 'split', inputs: { table: 'load' }, params: split },
        {
          id: 'vector',
          type: 'assemble',
          inputs: { table: 'split.train' },
          params: { columns: ['shop'] },
        },
        { id: 'tree', type: 'decision-tree', inputs: { table: 'vector' }, params: tree },
        { id: 'tune', type: 'tune', inputs: { model: 'tree' }, params: { grid } },
        {
          id: 'save',
          type: 'save-model',
          inputs: { model: 'tune' },
          params: { path: 'm.kindling-model', refit: true },
        },
      ],
      folder,
    );
    expect(
      Object.values(nodes)
        .flatMap(({ problems }) => problems)
        .filter(({ severity }) => severity === 'error'),
    ).toEqual([]);
    return (await readModel(join(folder, 'm.kindling-model'), context)).radius;
  };
  expect(await measureRadius({})).toBeLessThan(0.01);
  expect(await measureRadius({ groupBy: 'shop' })).toBeGreaterThan(0.5);
});

import { expect, test } from 'vitest';
import { expectClose, fitCells, mean, scoreModel } from '../../../../test/support/models';
import {
  createTestContext,
  portValues,
  runNode,
  runNodes,
  scratchFolder,
} from '../../../../test/support/run';
import { SIGNAL_COLUMNS, signalCells, signalTable } from '../../../../test/support/signals';
import { makeTable } from '../../../../test/support/tables';
import { load, node } from '../../../../test/spark/support';
import { parseParams } from '../../kit/parse-params';
import { XorShiftRandom } from '../../learn/random';
import { execute } from '../../pipeline/execute';
import { autoModel } from './auto-model';

const QUICK = { effort: 'quick' };
const testCells = signalCells(4000, 4000);
const testRows = makeTable(testCells);
const prepared = runNode('prepare', { columns: SIGNAL_COLUMNS }, signalTable(1500)).then(
  ({ table }) => table,
);
const trained = prepared.then((table) =>
  runNode('auto-model', { label: 'amount', ...QUICK }, table),
);

function toCsv(cells) {
  const rows = Object.values(cells)[0].map((_, row) => Object.values(cells).map((own) => own[row]));
  return [Object.keys(cells), ...rows].join('\n');
}

/** Runs Load, the steps and Auto model, and gives the last one's outcome. */
async function runChain(cells, steps, params = {}) {
  const folder = scratchFolder();
  const chain = [...steps, ['auto-model', { ...QUICK, ...params }]];
  const nodes = chain.map(([type, own, port], i) =>
    node(`n${i + 1}`, type, `n${i}${port ?? ''}`, own),
  );
  const report = await runNodes([load(folder, 'n0', toCsv(cells)), ...nodes], folder);
  return report.nodes[`n${chain.length}`];
}

test('the blend comes close to the noise, and is the weighted sum of its members as nodes', async () => {
  const { model, result } = await trained;
  const [scores] = await scoreModel(model, testRows);
  const error = mean(scores.map((score, row) => (score - testCells.amount[row]) ** 2));
  // The noise alone has a variance of π² / 12, and the label one of about 1.8.
  expect(error).toBeLessThan(1.2 * (Math.PI ** 2 / 12));
  expect(result.metrics.rmse / Math.sqrt(error)).toBeCloseTo(1, 1);

  const total = scores.map(() => 0);
  for (const { node: sketch, weight } of result.leaderboard) {
    const member = await runNode(sketch.type, sketch.params, await prepared);
    (await scoreModel(member.model, testRows))[0].forEach(
      (score, row) => (total[row] += weight * score),
    );
  }
  expectClose(scores, total, 0, 1e-5);
});

test('its leaderboard fills in while it runs, and the same seed gives the same model', async () => {
  const counts = new Set();
  const progress = (_, { leaderboard }) =>
    counts.add(leaderboard.members.filter(({ scores }) => scores).length);
  const params = parseParams(autoModel, { label: 'amount', ...QUICK });
  const { output } = await execute(autoModel, params, portValues(await prepared), {
    ...createTestContext(),
    progress,
  });
  expect([...counts]).toEqual([1, 2, 3, 4, 5]);
  expect(output.model.state).toEqual((await trained).model.state);
});

test('training again with its choices repeats no search', async () => {
  const { model } = await trained;
  const choices = autoModel.learner.refitParams(model.state);
  const again = await runNode(
    'auto-model',
    { label: 'amount' },
    await prepared,
    undefined,
    choices,
  );
  expect(again.result.folds).toBe(0);
  expect(again.model.state).toEqual(model.state);
});

test('on noise with a many-valued category and free text, the AUC stays near 0.5', async () => {
  const random = new XorShiftRandom(7);
  const draw = (make) => Array.from({ length: 2000 }, make);
  const cells = {
    shop: draw(() => `shop ${random.below(500)}`),
    note: draw(() => Array.from({ length: 8 }, () => `word${random.below(300)}`).join(' ')),
    size: draw(() => random.nextDouble()),
    y: draw(() => random.below(2)),
  };
  const { result } = await runChain(cells, [['prepare', { label: 'y' }]]);
  expect(Math.abs(result.score - 0.5)).toBeLessThan(0.04);
  expect(result.metrics.logLoss).toBeCloseTo(Math.LN2, 2);
});

test('steps are refitted in the folds, so choosing features by the label gains nothing on noise', async () => {
  const random = new XorShiftRandom(3);
  const draw = (make) => Array.from({ length: 120 }, make);
  const columns = Array.from({ length: 300 }, (_, i) => `x${i}`);
  const cells = Object.fromEntries(columns.map((name) => [name, draw(() => random.nextDouble())]));
  const steps = [
    ['assemble', { columns }],
    ['select-features', { label: 'y', selectionThreshold: 15 }],
  ];
  const { result } = await runChain({ ...cells, y: draw(() => random.below(2)) }, steps, {
    label: 'y',
  });
  // Chosen on all rows, the fifteen would give an AUC above 0.8.
  expect(result.score).toBeLessThan(0.66);
});

test('its folds keep groups together, as the Split does', async () => {
  const random = new XorShiftRandom(5);
  const people = Array.from({ length: 100 }, () => [random.nextDouble(), random.below(2)]);
  const person = Array.from({ length: 800 }, (_, row) => row % 100);
  const cells = { person, x: person.map((i) => people[i][0]), y: person.map((i) => people[i][1]) };
  const measure = async (split) =>
    (
      await runChain(
        cells,
        [
          ['split', split],
          ['assemble', { columns: ['x'] }, '.train'],
        ],
        { label: 'y' },
      )
    ).result.score;
  expect(await measure({})).toBeGreaterThan(0.85);
  expect(await measure({ groupBy: 'person' })).toBeLessThan(0.7);
});

test('its probabilities match the real rates, even after resampling', async () => {
  const withRare = (cells) => ({
    ...cells,
    rare: cells.amount.map((amount) => Number(amount > 2)),
  });
  const steps = [
    ['resample', { label: 'rare' }],
    ['prepare', { label: 'rare', columns: SIGNAL_COLUMNS }],
  ];
  const folder = scratchFolder();
  const nodes = [
    load(folder, 'n0', toCsv(withRare(signalCells(4000)))),
    load(folder, 'new', toCsv(withRare(signalCells(4000, 4000)))),
    ...[...steps, ['auto-model', QUICK]].map(([type, own], i) =>
      node(`n${i + 1}`, type, `n${i}`, own),
    ),
    node('scored', 'predict', { model: 'n3', table: 'new' }),
    node('band', 'derive', 'scored', { name: 'high', expression: 'probability_1 > 0.15' }),
    node('rates', 'aggregate', 'band', {
      by: ['high'],
      measures: ['rare', 'probability_1'].map((column) => ({ function: 'mean', column })),
    }),
  ];
  const { head } = (await runNodes(nodes, folder)).nodes.rates.tables.table;
  const rows = head.map((row) => Object.values(row));
  expect(rows).toHaveLength(2);
  for (const [, actual, predicted] of rows)
    expect(Math.abs(Math.log(predicted / actual))).toBeLessThan(0.25);
});

test('takes many classes, of which some have a single row', async () => {
  const x = Array.from({ length: 243 }, (_, row) => (row < 240 ? row % 12 : row));
  const { scores, result } = await fitCells(
    'auto-model',
    { x: x.map((own) => own + 0.5), y: x.map((own) => `c${own + 100}`) },
    QUICK,
  );
  expect(scores).toHaveLength(15);
  expect(result.score).toBeGreaterThan(0.95);
  expect(mean(x.slice(0, 240).map((own, row) => scores[own][row]))).toBeGreaterThan(0.8);
});

test('warns where no row can be held out', async () => {
  const { codes, scores } = await fitCells('auto-model', { x: [1], y: [2.5] });
  expect(codes).toContain('fewer-folds');
  expect(scores).toEqual([[2.5]]);
});

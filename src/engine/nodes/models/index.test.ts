import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { withFeatures } from '../../../../test/support/customers';
import { expectClose, fitCells, scoreModel, trainingRows } from '../../../../test/support/models';
import { createTestContext, portValues, runNode } from '../../../../test/support/run';
import { makeTable } from '../../../../test/support/tables';
import { Cancelled } from '../../../shared/problems';
import { parseParams } from '../../kit/parse-params';
import { execute } from '../../pipeline/execute';
import { modelNodes } from '.';

const PARAMS = {
  'linear-regression': { label: 'spend' },
  'naive-bayes': { label: 'tier', modelType: 'gaussian' },
  'k-means': {},
  'auto-model': { label: 'tier', effort: 'quick' },
  'boosted-trees': { label: 'tier', rounds: 20 },
};

const smallTables = fc.array(
  fc.record({
    a: fc.constantFrom(0, 0.1, 3, -2e9, 1e-9),
    b: fc.integer({ min: 0, max: 2 }),
    c: fc.constantFrom('p', 'q', 'r'),
    y: fc.integer({ min: 0, max: 2 }),
    w: fc.constantFrom(0, 0.3, 1, 1000),
  }),
  { minLength: 2, maxLength: 9 },
);

describe.each(modelNodes)('$type', (definition) => {
  const { type } = definition;
  const params = PARAMS[type] ?? { label: 'tier' };
  const runWith = async (changes) =>
    execute(definition, parseParams(definition, params), portValues(await trainingRows()), {
      ...createTestContext(),
      ...changes,
    });

  test('gives finite scores and a state that JSON keeps, on any small table', async () => {
    const property = fc.asyncProperty(smallTables, async (rows) => {
      const cells = Object.fromEntries(
        [...'abcyw'].map((name) => [name, rows.map((row) => row[name])]),
      );
      fc.pre(new Set(cells.y).size > 1 && cells.w.some((weight) => weight > 0));
      const { label, ...rest } = params;
      const { model, scores } = await fitCells(type, cells, { ...rest, weight: 'w' });
      expect(scores.flat().filter((score) => !Number.isFinite(score))).toEqual([]);
      expect(JSON.stringify(model.state)).not.toContain('null');
    });
    await fc.assert(property, { seed: 1, numRuns: 40 });
  });

  test('fits the same model in a trial, without a view or advice', async () => {
    const [full, trial] = [await runWith({}), await runWith({ isTrial: true })];
    expect(trial.output.model.state).toEqual(full.output.model.state);
    expect(full.output.view).toBeDefined();
    expect(trial.output.view).toBeUndefined();
    expect(trial.problems).toEqual([]);
  });

  test('stops on Cancel', async () => {
    const checkCancelled = () => {
      throw new Cancelled();
    };
    await expect(runWith({ checkCancelled })).rejects.toThrow(Cancelled);
  });
});

test.each([
  ['linear-regression', { label: 'spend', regParam: 0.5, elasticNetParam: 0.5 }],
  ['logistic-regression', { label: 'tier', regParam: 0.01, elasticNetParam: 0.5 }],
  ['linear-svm', { label: 'left', regParam: 0.1 }],
  ['gradient-boosting', { label: 'left', maxIter: 3 }],
])('%s predicts the same from scaled and shifted features', async (type, params) => {
  const plain = await trainingRows();
  const scaled = (await runNode('standard-scaler', { withMean: true }, plain)).table;
  const [before, after] = [await runNode(type, params, plain), await runNode(type, params, scaled)];
  expectClose(await scoreModel(after.model, scaled), await scoreModel(before.model, plain), 1e-6);
});

test.each(['logistic-regression', 'gradient-boosting'])(
  '%s streams its loss curve',
  async (type) => {
    const definition = modelNodes.find((node) => node.type === type);
    const curves = [];
    const progress = (_, partial) => curves.push([...partial.loss.values]);
    const params = parseParams(definition, { label: 'left' });
    const { output } = await execute(definition, params, portValues(await trainingRows()), {
      ...createTestContext(),
      progress,
    });
    expect(curves.length).toBeGreaterThan(2);
    expect(curves.at(-1)).toEqual(output.view.loss.values);
    expect(curves.at(-1).at(-1)).toBeLessThan(curves[0][0]);
  },
);

test('logistic regression finds the share of each of ten thousand levels', async () => {
  // Level i has five rows, of which 1 + i % 4 are positive.
  const level = Array.from({ length: 50_000 }, (_, row) => `level ${row % 10_000}`);
  const y = level.map((_, row) => Number(Math.floor(row / 10_000) <= row % 4));
  const table = await withFeatures(makeTable({ level, y }), ['level_vector']);
  const { model, problems } = await runNode('logistic-regression', { label: 'y' }, table);
  expectClose(
    (await scoreModel(model, table))[1].slice(0, 8),
    [0.2, 0.4, 0.6, 0.8, 0.2, 0.4, 0.6, 0.8],
    0,
    1e-3,
  );
  expect(problems).toEqual([]);
});

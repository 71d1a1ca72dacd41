import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { buildConfusionMatrix, confusionMetrics, logLoss } from './confusion';
import { buildCurve, countsAbove } from './curves';
import { areaUnderPR, areaUnderROC, rankScores, weightedArea } from './ranking';
import { regressionMetrics } from './regression';
import { computeSilhouette } from './silhouette';

// Unless a test does its own arithmetic, the expected values are scikit-learn's.

const scoredRows = fc.array(
  fc.record({ score: fc.integer({ min: 0, max: 20 }).map((n) => n / 20), actual: fc.nat(1) }),
  { maxLength: 60 },
);
const toColumns = (rows) => ({
  scores: Float64Array.from(rows, (row) => row.score),
  actual: Int32Array.from(rows, (row) => row.actual),
});

describe('two classes', () => {
  const actual = Int32Array.of(1, 0, 1, 1, 0, 0, 1, 0, 0, 1);
  const scores = Float64Array.of(0.9, 0.8, 0.8, 0.7, 0.55, 0.5, 0.5, 0.3, 0.1, 0.05);

  it('gives the areas and the log loss of tied scores', () => {
    const ranking = rankScores(scores, actual, 1);
    expect(areaUnderROC(ranking)).toBeCloseTo(0.64, 12);
    expect(areaUnderPR(ranking)).toBeCloseTo(0.7199206349206348, 12);
    expect(logLoss([scores.map((p) => 1 - p), scores], actual)).toBeCloseTo(0.793718671383308, 12);
  });

  it('gives the AUC that comparing every pair gives, and none for one class', () => {
    const property = fc.property(scoredRows, (rows) => {
      const wins = rows
        .filter((row) => row.actual === 1)
        .flatMap((own) =>
          rows
            .filter((row) => row.actual === 0)
            .map((other) => (Math.sign(own.score - other.score) + 1) / 2),
        );
      const { scores, actual } = toColumns(rows);
      const expected = wins.length > 0 ? wins.reduce((a, b) => a + b) / wins.length : null;
      expect(areaUnderROC(rankScores(scores, actual, 1))).toBe(expected);
    });
    fc.assert(property, { seed: 1 });
  });

  it('counts the rows strictly above each threshold', () => {
    const thresholds = [0, 0.25, 0.333, 0.5, 1];
    const property = fc.property(scoredRows, (rows) => {
      const { scores, actual } = toColumns(rows);
      const expected = thresholds.map((threshold) =>
        [0, 1].map((k) => rows.filter((row) => row.actual === k && row.score > threshold).length),
      );
      expect(countsAbove(thresholds, 2, scores, actual)).toEqual(expected);
    });
    fc.assert(property, { seed: 2 });
  });

  it('thins a long curve to true points, and keeps every step of a rare class', () => {
    const many = Float64Array.from({ length: 10_000 }, (_, row) => (row + 0.5) / 10_000);
    const rare = Int32Array.from(many, (_, row) => Number(row % 500 === 0));
    const { points, calibration } = buildCurve(rankScores(many, rare, 1));
    expect(points.length).toBeLessThan(200);
    expect(new Set(points.map((point) => point.truePositives)).size).toBe(21);
    for (const { score, truePositives, falsePositives } of points) {
      expect(truePositives + falsePositives).toBe(Math.round(10_000.5 - score * 10_000));
    }
    expect(calibration[3]).toEqual({
      rows: 1000,
      predicted: expect.closeTo(0.35),
      observed: 0.002,
    });
  });

  it('has no precision where nothing is predicted positive', () => {
    expect(
      confusionMetrics([
        [3, 0],
        [1, 0],
      ]),
    ).toEqual({
      accuracy: 0.75,
      precision: null,
      recall: 0,
      specificity: 1,
      f1: 0,
    });
  });
});

it('weighs three classes by their size', () => {
  const actual = Int32Array.of(0, 0, 0, 1, 1, 2, 2, 2, 2);
  const probabilities = [
    Float64Array.of(0.7, 0.4, 0.5, 0.2, 0.5, 0.1, 0.3, 0.2, 0.4),
    Float64Array.of(0.2, 0.5, 0.1, 0.6, 0.3, 0.2, 0.4, 0.2, 0.1),
    Float64Array.of(0.1, 0.1, 0.4, 0.2, 0.2, 0.7, 0.3, 0.6, 0.5),
  ];
  const confusion = buildConfusionMatrix(actual, Uint32Array.of(0, 1, 0, 1, 0, 2, 1, 2, 2), 3, 3);
  expect(confusionMetrics(confusion)).toEqual({
    accuracy: 6 / 9,
    precision: expect.closeTo(0.7407407407407407, 12),
    recall: expect.closeTo(6 / 9, 12),
    specificity: expect.closeTo((3 * (5 / 6) + 2 * (5 / 7) + 4) / 9, 12),
    f1: expect.closeTo(0.6920634920634919, 12),
  });
  const rankings = probabilities.map((scores, k) => rankScores(scores, actual, k));
  expect(weightedArea(rankings, areaUnderROC)).toBeCloseTo(0.9089947089947091, 12);
});

describe('regression', () => {
  it('gives each metric', () => {
    const actual = Float64Array.of(3, -0.5, 2, 7, 4.2);
    expect(regressionMetrics(actual, Float64Array.of(2.5, 0, 2, 8, 3.1))).toEqual({
      rmse: expect.closeTo(Math.sqrt(0.542), 12),
      mse: expect.closeTo(0.542, 12),
      mae: expect.closeTo(0.62, 12),
      r2: expect.closeTo(0.9114147489539749, 12),
      var: expect.closeTo(7.038, 12),
    });
  });

  it('has no R² for a constant label whose mean does not round back to it', () => {
    const actual = new Float64Array(3).fill(0.1);
    expect(regressionMetrics(actual, Float64Array.of(0, 1, 2)).r2).toBeNull();
  });
});

it('gives the squared-Euclidean silhouette with scaled levels, an empty cluster and a lone row', () => {
  const design = {
    rows: 7,
    width: 3,
    numbers: [{ slot: 0, values: Float64Array.of(1, 2, 1.5, 8, 9, 7, 20) }],
    groups: [{ codes: Int32Array.of(0, 1, 0, 2, 2, 1, 0), slotOfCode: Int32Array.of(1, 2, -1) }],
    on: Float64Array.of(0, 1.5, 4),
    off: Float64Array.of(0, -0.5, 1),
  };
  expect(computeSilhouette(design, Float64Array.of(0, 0, 0, 1, 1, 1, 3))).toMatchObject({
    overall: expect.closeTo(0.6997605565487592, 12),
    clusters: [
      { rows: 3, silhouette: expect.closeTo(0.8065677975854365, 12) },
      { rows: 3, silhouette: expect.closeTo(0.8262068343616681, 12) },
      { rows: 0, silhouette: null },
      { rows: 1, silhouette: 0 },
    ],
  });
});

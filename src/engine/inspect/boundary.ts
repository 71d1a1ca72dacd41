import { fail } from '../../shared/problems';
import { sum } from '../learn/vectors';
import { actualClasses } from '../recipe/model/actual-classes';
import type { ReplayContext } from '../recipe/model/contracts';
import type { Model } from '../recipe/model/model';
import { predictClasses, replayFeatures, replayLabel, scoreVector } from '../recipe/scoring/score';
import { allocateShared } from '../table/buffers';
import { getCodes, getNumbers } from '../table/columns';
import { pickEvenRows } from '../table/select-rows';
import type { SlotSource, Table, VectorData } from '../table/types';

export interface BoundaryAxis {
  name: string;
  range: [number, number];
}

/** What a model predicts over a grid of two features, in their units before any scaling. */
export interface Boundary {
  /** All that could be an axis. */
  features: string[];
  /** Whether the model has further features, which are held at their mean or most frequent level. */
  holdsOthers: boolean;
  x: BoundaryAxis;
  y: BoundaryAxis;
  classes: string[];
  /** The cells of a grid row. Cells run left to right, then upwards. */
  width: number;
  predicted: number[];
  /** The probability of the predicted class; 1 for clusters. */
  confidence: number[];
  sample: [x: number, y: number, position: number][];
}

const GRID_WIDTH = 140;
const GRID_HEIGHT = 70;
const CELLS = GRID_WIDTH * GRID_HEIGHT;
const SAMPLE_ROWS = 600;
const MARGIN = 0.04;

function computeRange(values: Float64Array): [number, number] {
  const low = values.reduce((least, value) => Math.min(least, value));
  const high = values.reduce((most, value) => Math.max(most, value));
  const margin = (high - low) * MARGIN || 1;
  return [low - margin, high + margin];
}

function holdConstant(source: SlotSource): SlotSource {
  if (source.type !== 'index') {
    const numbers = getNumbers(source);
    const values = allocateShared(Float64Array, CELLS).fill(sum(numbers) / numbers.length);
    return { name: source.name, type: 'number', values };
  }
  const counts = new Uint32Array(source.levels.length);
  for (const code of getCodes(source)) counts[code]++;
  const mostFrequent = counts.reduce(
    (best, count, code) => (count > counts[best] ? code : best),
    0,
  );
  return {
    ...source,
    rows: undefined,
    codes: allocateShared(Int32Array, CELLS).fill(mostFrequent),
  };
}

function sweep({ name, range }: BoundaryAxis, shareAt: (cell: number) => number): SlotSource {
  const values = allocateShared(Float64Array, CELLS);
  for (let cell = 0; cell < CELLS; cell++) {
    values[cell] = range[0] + shareAt(cell) * (range[1] - range[0]);
  }
  return { name, type: 'number', values };
}

/** The position of each numeric slot's source, by the slot's name. */
function numericSources({ slots, sources }: VectorData): Map<string, number> {
  const numeric = slots.filter(({ source }) => sources[source].type !== 'index');
  return new Map(numeric.map(({ name, source }) => [name, source]));
}

function toPredictions(model: Model, scores: Float64Array[]): number[] {
  return [...(model.classes ? predictClasses(scores, model.threshold) : scores[0])];
}

/** The share of the variance that lies between the groups. */
function measureSeparation(values: Float64Array, groups: number[]): number {
  const mean = sum(values) / values.length;
  const sums: number[] = [];
  const sizes: number[] = [];
  let total = 0;
  groups.forEach((group, row) => {
    sums[group] = (sums[group] ?? 0) + values[row] - mean;
    sizes[group] = (sizes[group] ?? 0) + 1;
    total += (values[row] - mean) ** 2;
  });
  return sums.reduce((between, sum, group) => between + sum ** 2 / sizes[group], 0) / total || 0;
}

/** The axes are the `wanted` features, or else those that best separate the predictions. */
export async function computeBoundary(
  model: Model,
  table: Table,
  wanted: string[],
  context: ReplayContext,
): Promise<Boundary> {
  if (model.task === 'regression') fail('wrong-model', 'A regression model has no boundary.');
  if (table.rowCount === 0) fail('empty-table', 'There are no rows to draw.');
  const vector = await replayFeatures(model, table, context);
  const numeric = numericSources(vector);
  const features = [...numeric.keys()];
  if (features.length < 2) {
    fail('too-few-features', 'Drawing a boundary needs two numeric features.');
  }
  const answers = toPredictions(model, scoreVector(model, vector, context));
  const ranked = [...numeric]
    .map(([name, source]) => ({
      name,
      share: measureSeparation(getNumbers(vector.sources[source]), answers),
    }))
    .sort((a, b) => b.share - a.share)
    .map(({ name }) => name);
  const [x, y] = [...new Set([...wanted.filter((name) => numeric.has(name)), ...ranked])]
    .slice(0, 2)
    .map((name) => {
      const source = numeric.get(name) ?? 0;
      const values = getNumbers(vector.sources[source]);
      return { source, values, axis: { name, range: computeRange(values) } };
    });
  const sources = vector.sources.map(holdConstant);
  sources[x.source] = sweep(x.axis, (cell) => ((cell % GRID_WIDTH) + 0.5) / GRID_WIDTH);
  sources[y.source] = sweep(y.axis, (cell) => (Math.floor(cell / GRID_WIDTH) + 0.5) / GRID_HEIGHT);
  const scores = scoreVector(model, { ...vector, length: CELLS, sources }, context);
  const predicted = toPredictions(model, scores);

  const actual = model.classes && actualClasses(model, await replayLabel(model, table, context));
  const groups = actual ? [...actual.codes] : answers;
  const last = [...predicted, ...groups].reduce((most, group) => Math.max(most, group), 0);
  return {
    features,
    holdsOthers: sources.length > 2,
    x: x.axis,
    y: y.axis,
    classes: actual?.names ?? Array.from({ length: last + 1 }, (_, k) => `Cluster ${k}`),
    width: GRID_WIDTH,
    predicted,
    confidence: predicted.map((k, cell) => (actual ? Math.round(scores[k][cell] * 100) / 100 : 1)),
    sample: pickEvenRows(table.rowCount, SAMPLE_ROWS).map((row) => [
      x.values[row],
      y.values[row],
      groups[row],
    ]),
  };
}

import { sum } from '../../learn/vectors';
import { classNames } from '../../recipe/model/actual-classes';
import type { ReplayContext } from '../../recipe/model/contracts';
import type { Model } from '../../recipe/model/model';
import { Replay } from '../../recipe/replay/replay';
import { formatCell } from '../../recipe/scoring/reason-columns';
import { scoreTable } from '../../recipe/scoring/score';
import { getNumbers, isNumeric, type ScalarData } from '../../table/columns';
import { pickEvenRows, takeColumnRows, takeRows } from '../../table/select-rows';
import type { Column, NumericData, Table } from '../../table/types';

const GRID_POINTS = 20;
const MAX_CATEGORIES = 12;
/** The share of rows at each end that the grid leaves out. */
const TAIL = 0.02;
const AVERAGED_ROWS = 300;

/** The mean prediction when every row is given one value of a column. */
export interface Dependence {
  column: string;
  /** The values as text, or else as numbers. */
  categories?: string[];
  numbers?: number[];
  time?: 'date' | 'timestamp';
  measure: string;
  /** One for a quantity or the positive of two classes, and else one for each class. */
  curves: { name: string; means: number[] }[];
  rows: number;
}

/** By name, the supplied columns that hold numbers or dates, also where they are written as text. */
export async function findNumbers(
  model: Model,
  table: Table,
  context: ReplayContext,
): Promise<Map<string, NumericData>> {
  const replay = new Replay(table, context, 'features', model);
  await replay.column(model.features);
  const made = await replay.listMade(model.features);
  const names = new Map(made.map(({ node, supplied }) => [node.id, supplied?.name]));
  const numbers = new Map<string, NumericData>();
  for (const { node, column } of made) {
    const isParsed = node.kind === 'step' && ['parse-text', 'cast'].includes(node.step);
    const name = names.get(node.id) ?? (isParsed ? names.get(node.inputs[0].id) : undefined);
    if (name !== undefined && isNumeric(column) && column.type !== 'boolean')
      numbers.set(name, column);
  }
  return numbers;
}

/** One row for each of some quantiles. */
function pickQuantileRows(values: Float64Array): number[] {
  const rows = [...values.keys()]
    .filter((row) => Number.isFinite(values[row]))
    .sort((a, b) => values[a] - values[b]);
  const dropRepeats = (sorted: number[]): number[] =>
    sorted.filter((row, i) => i === 0 || values[row] !== values[sorted[i - 1]]);
  const distinct = dropRepeats(rows);
  if (distinct.length <= GRID_POINTS) return distinct;
  const shares = Array.from({ length: GRID_POINTS }, (_, i) => i / (GRID_POINTS - 1));
  const pick = (sorted: number[]): number[] =>
    shares.map(
      (share) => sorted[Math.round((TAIL + share * (1 - 2 * TAIL)) * (sorted.length - 1))],
    );
  // A column that is mostly one value has few distinct quantiles.
  const picked = dropRepeats(pick(rows));
  return picked.length * 2 > GRID_POINTS ? picked : dropRepeats([distinct[0], ...pick(distinct)]);
}

/** One row for each of the most frequent values. */
function pickFrequentRows(column: ScalarData, rowCount: number): number[] {
  const found = new Map<string | null, { row: number; count: number }>();
  for (let row = 0; row < rowCount; row++) {
    const cell = formatCell(column, row);
    found.set(cell, { row, count: (found.get(cell)?.count ?? 0) + 1 });
  }
  const ranked = [...found.values()].sort((a, b) => b.count - a.count);
  return ranked.slice(0, MAX_CATEGORIES).map(({ row }) => row);
}

/** `table` has only original columns. The grid's values are real cells, so every step can read them. */
export async function computeDependence(
  model: Model,
  table: Table,
  column: Column & ScalarData,
  context: ReplayContext,
): Promise<Dependence> {
  const numeric = (await findNumbers(model, table, context)).get(column.name);
  const values = numeric && getNumbers(numeric);
  const grid = values ? pickQuantileRows(values) : pickFrequentRows(column, table.rowCount);
  const averaged = pickEvenRows(table.rowCount, AVERAGED_ROWS);
  const copies = takeRows(table, Uint32Array.from(grid.flatMap(() => averaged)));
  const held = takeColumnRows(
    column,
    Uint32Array.from(grid.flatMap((at) => averaged.map(() => at))),
  );
  const columns = copies.columns.with(table.columns.indexOf(column), held);
  const scores = await scoreTable(model, { ...copies, columns }, context);

  const { length } = averaged;
  const names = model.classes ? classNames(model) : [model.label?.name ?? ''];
  const all = scores.map((own, k) => ({
    name: names[k],
    means: grid.map((_, i) => sum(own.subarray(i * length, (i + 1) * length)) / length),
  }));
  const curves = all.length === 2 ? [all[1]] : all;
  const subject = curves.length > 1 ? '' : ` of ${curves[0].name}`;
  const type = numeric?.type;
  return {
    column: column.name,
    categories: values ? undefined : grid.map((row) => formatCell(column, row) ?? '(missing)'),
    numbers: values && grid.map((row) => values[row]),
    time: type === 'date' || type === 'timestamp' ? type : undefined,
    measure: `Mean ${model.classes ? 'probability' : 'prediction'}${subject}`,
    curves,
    rows: length,
  };
}

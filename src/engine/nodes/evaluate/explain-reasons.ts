import { silentReporter } from '../../../shared/problems';
import type { RunContext } from '../../kit/definition';
import { countSplits } from '../../learn/shapley/values';
import { sum } from '../../learn/vectors';
import { classNames } from '../../recipe/model/actual-classes';
import type { ReplayContext } from '../../recipe/model/contracts';
import type { Model } from '../../recipe/model/model';
import {
  computeContributions,
  decompose,
  describeAllUnits,
  withReferenceRows,
  withTermMeans,
  type Contributions,
} from '../../recipe/scoring/contributions';
import { outputName, withPredictions } from '../../recipe/scoring/predictions';
import { buildContributionColumns, formatCell } from '../../recipe/scoring/reason-columns';
import { replayFeatures } from '../../recipe/scoring/score';
import { getNumbers, isNumeric } from '../../table/columns';
import { withColumns } from '../../table/schema';
import { pickEvenRows, takeRows } from '../../table/select-rows';
import type { NumericData, Table } from '../../table/types';
import { buildDesign } from '../../table/vector';
import { computeDependence, findNumbers, type Dependence } from './dependence';
import { findOriginalColumns } from './original-columns';

const SUMMARY_ROWS = [20, 200];
/** Rows times splits that the summary may cost: a second or two. */
const SUMMARY_WORK = 2.5e7;
const SUMMARY_COLUMNS = 10;
const MAX_SUMMARIES = 12;
const REPORTED_CURVES = 3;
const SAMPLE_ROWS = 5000;
const MAX_CELL_LENGTH = 60;

export interface ColumnSummary {
  name: string;
  /** The mean absolute contribution. */
  size: number;
  /** By row. `rank` runs from 0 for the column's lowest number to 1 for its highest. */
  dots: { contribution: number; cell: string | null; rank: number | null }[];
}

export interface ReasonSummary {
  className?: string;
  units: string;
  base: number;
  /** The largest first. */
  columns: ColumnSummary[];
  columnCount: number;
}

export interface ReasonsView {
  summaries: ReasonSummary[];
  /** Those that partial dependence can vary, the most important first. */
  columns: string[];
  dependences: Dependence[];
  /** The model file lacks its training means, so the explained rows' means are used. */
  isOwnReference: boolean;
}

/** Without the columns made from them, a replay has to start from the original ones. */
export function keepOriginals(model: Model, table: Table, context: ReplayContext): Table {
  return { ...table, columns: findOriginalColumns(model, table, context) };
}

export function sampleRows(table: Table, limit = SAMPLE_ROWS): Table {
  return takeRows(table, Uint32Array.from(pickEvenRows(table.rowCount, limit)));
}

/** The model, ready to give contributions. */
export async function withReference(
  given: Model,
  originals: Table,
  context: ReplayContext,
): Promise<{ model: Model; isOwnReference: boolean }> {
  const known = withTermMeans(given, context);
  if (known.termMeans) return { model: known, isOwnReference: false };
  const features = await replayFeatures(known, sampleRows(originals), context);
  const model = withReferenceRows(known, features, context);
  return { model, isOwnReference: model !== known };
}

/** Ties share the middle of their ranks. */
function rankNumbers(column: NumericData): (number | null)[] {
  const values = [...getNumbers(column)];
  const sorted = values.filter((value) => !Number.isNaN(value)).sort((a, b) => a - b);
  return values.map((value) =>
    Number.isNaN(value)
      ? null
      : (sorted.indexOf(value) + sorted.lastIndexOf(value) + 1) / 2 / sorted.length,
  );
}

function summarize(
  { players, outputs }: Contributions,
  numbers: Map<string, NumericData>,
  classes: string[],
): ReasonSummary[] {
  return outputs.slice(0, MAX_SUMMARIES).map(({ base, units, values }, k) => {
    const ranked = values
      .map((own, player) => ({ player, size: sum(own.map(Math.abs)) / own.length }))
      .sort((a, b) => b.size - a.size);
    const columns = ranked.slice(0, SUMMARY_COLUMNS).map(({ player, size }) => {
      const [name, column] = [players.names[player], players.columns[player]];
      const numeric = numbers.get(name) ?? (isNumeric(column) ? column : undefined);
      const ranks = numeric && rankNumbers(numeric);
      const dots = Array.from(values[player], (contribution, row) => ({
        contribution,
        cell: formatCell(column, row)?.slice(0, MAX_CELL_LENGTH) ?? null,
        rank: ranks?.[row] ?? null,
      }));
      return { name, size, dots };
    });
    const className = outputs.length > 1 ? classes[k] : undefined;
    return { className, units, base, columns, columnCount: values.length };
  });
}

/** The plots, from a sample. `order` names the columns, the most important first. */
export async function buildReasonsView(order: string[], context: RunContext): Promise<ReasonsView> {
  const quiet = { ...context, ...silentReporter };
  const table = sampleRows(keepOriginals(context.inputs.model(), context.inputs.table(), quiet));
  const { model, isOwnReference } = await withReference(context.inputs.model(), table, quiet);
  const design = buildDesign(await replayFeatures(model, sampleRows(table, 1), quiet));
  const affordable = Math.round(SUMMARY_WORK / countSplits(decompose(model, design, quiet)));
  const few = sampleRows(table, Math.max(SUMMARY_ROWS[0], Math.min(SUMMARY_ROWS[1], affordable)));
  const found = await computeContributions(model, few, quiet);
  const columns = table.columns
    .filter((column) => column.type !== 'vector')
    .sort((a, b) => order.indexOf(a.name) - order.indexOf(b.name));
  const dependences: Dependence[] = [];
  for (const column of columns.slice(0, REPORTED_CURVES))
    dependences.push(await computeDependence(model, table, column, quiet));
  return {
    summaries: summarize(found, await findNumbers(model, few, quiet), classNames(model)),
    columns: columns.map(({ name }) => name),
    dependences,
    isOwnReference,
  };
}

/** All rows with their predictions and contributions. */
export async function addContributions(
  context: RunContext,
): Promise<{ table: Table; units: string }> {
  const quiet = { ...context, ...silentReporter };
  const rows = context.inputs.table();
  const originals = keepOriginals(context.inputs.model(), rows, quiet);
  const { model, isOwnReference } = await withReference(context.inputs.model(), originals, quiet);
  if (isOwnReference) {
    context.note(
      'no-training-means',
      'This model file lacks the means of its training rows, so contributions are measured from the average of these rows.',
    );
  }
  const found = await computeContributions(model, originals, quiet);
  const added = buildContributionColumns(found).map((column) => ({
    ...column,
    name: outputName(column.name, model),
  }));
  const table = withColumns(await withPredictions(model, rows, quiet), added);
  return { table, units: describeAllUnits(found, model) };
}

import { fail } from '../../shared/problems';
import { keepOriginals, sampleRows, withReference } from '../nodes/evaluate/explain-reasons';
import { classNames } from '../recipe/model/actual-classes';
import type { ReplayContext } from '../recipe/model/contracts';
import type { Model } from '../recipe/model/model';
import { computeContributions } from '../recipe/scoring/contributions';
import { computeInterval } from '../recipe/scoring/predictions';
import { formatCell, rankPlayers } from '../recipe/scoring/reason-columns';
import { predictClasses, scoreTable } from '../recipe/scoring/score';
import { buildColumnData, scalarAt } from '../table/cells';
import type { ScalarData } from '../table/columns';
import { takeRows } from '../table/select-rows';
import type { Column, NumericType, Table } from '../table/types';

const SUGGESTED_ROWS = 1000;
const MAX_SUGGESTIONS = 50;

export interface WhatIfField {
  name: string;
  /** The row's own cell; empty where it is missing. */
  original: string;
  suggestions: string[];
}

export interface Outcome {
  /** The predicted quantity, or the probability of `WhatIf.className`. */
  value: number;
  predictedClass?: string;
  interval?: [number, number];
}

export interface WhatIf {
  rowCount: number;
  fields: WhatIfField[];
  label: string;
  /** The positive of two classes, and else the predicted one. */
  className?: string;
  original: Outcome;
  changed: Outcome;
  units: string;
  base: number;
  /** The largest first. */
  contributions: { name: string; cell: string | null; value: number }[];
  /** What the steps said of the changed row, such as that a category is new. */
  warnings: string[];
}

const FORMS: Record<NumericType, [pattern: RegExp, expected: string]> = {
  integer: [/^[+-]?\d{1,18}$/, 'a whole number'],
  number: [/^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d{1,2})?$/i, 'a number such as 1234.5'],
  boolean: [/^(true|false)$/, 'true or false'],
  date: [/^\d{4}-\d\d-\d\d$/, 'a date such as 2024-12-31'],
  timestamp: [/^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d{1,6})?$/, 'a time such as 2024-12-31T23:59:00'],
};

function parseCell(column: Column & ScalarData, typed: string): ScalarData {
  const refuse = (expected: string): never =>
    fail('wrong-type', `"${column.name}" needs ${expected}, and "${typed}" is not one.`);
  if (column.type === 'index') {
    const code = column.levels.indexOf(typed);
    if (code < 0) refuse('one of its categories');
    return { type: 'index', levels: column.levels, codes: Int32Array.of(code) };
  }
  const text = typed.trim();
  if (text === '') return buildColumnData(column.type, [null]);
  if (column.type === 'text') return buildColumnData('text', [typed]);
  const [pattern, expected] = FORMS[column.type];
  const isTime = column.type === 'date' || column.type === 'timestamp';
  if (!pattern.test(text) || (isTime && Number.isNaN(Date.parse(text)))) refuse(expected);
  const data = buildColumnData(column.type, [column.type === 'boolean' ? text === 'true' : text]);
  // JavaScript takes 30 February for a day in March.
  if (isTime && !String(scalarAt(data, 0)).startsWith(text.slice(0, 10))) refuse(expected);
  return data;
}

function changeCell(column: Column, typed: string | undefined): Column {
  if (typed === undefined || column.type === 'vector') return column;
  const { name, lineage } = column;
  // The cell is no longer the file's, and must not be read from it again.
  const own = lineage?.kind === 'loaded' && { ...lineage, file: undefined, reading: undefined };
  return { ...parseCell(column, typed), name, lineage: own || lineage };
}

function listFields(table: Table, row: number): WhatIfField[] {
  const sample = sampleRows(table, SUGGESTED_ROWS);
  return table.columns.flatMap((column, position) => {
    if (column.type === 'vector') return [];
    const isCategory = ['text', 'index', 'boolean'].includes(column.type);
    const cells = Array.from({ length: isCategory ? sample.rowCount : 0 }, (_, at) =>
      formatCell(sample.columns[position] as ScalarData, at),
    );
    const suggestions = [...new Set(cells.filter((cell) => cell !== null))];
    return {
      name: column.name,
      original: formatCell(column, row) ?? '',
      suggestions: suggestions.slice(0, MAX_SUGGESTIONS).sort(),
    };
  });
}

/** Scores and explains one row, with some of its cells replaced by typed text. */
export async function computeWhatIf(
  given: Model,
  rows: Table,
  row: number,
  changes: Map<string, string>,
  context: ReplayContext,
): Promise<WhatIf> {
  if (row >= rows.rowCount) fail('bad-request', `The table has no row ${row + 1}.`);
  const table = keepOriginals(given, rows, context);
  const { model } = await withReference(given, table, context);
  const original = takeRows(table, Uint32Array.of(row));
  const columns = original.columns.map((column) => changeCell(column, changes.get(column.name)));
  const changed = { ...original, columns };
  const warnings: string[] = [];
  const warn: ReplayContext['warn'] = (_, message) => void warnings.push(message);
  await scoreTable(model, changed, { ...context, warn });
  const found = await computeContributions(model, changed, context);

  const names = classNames(model);
  const predict = (scores: Float64Array[]): number => predictClasses(scores, model.threshold)[0];
  const shown = names.length === 2 ? 1 : predict(found.scores);
  const describe = (scores: Float64Array[]): Outcome => {
    const ends = computeInterval(model, scores[0]);
    return {
      value: scores[shown][0],
      predictedClass: names.at(predict(scores)),
      interval: ends && [ends[0][0], ends[1][0]],
    };
  };
  const { units, base, values } = found.chooseOutput(0);
  return {
    rowCount: rows.rowCount,
    fields: listFields(table, row),
    label: model.label?.name ?? '',
    className: names.at(shown),
    original: describe(await scoreTable(model, original, context)),
    changed: describe(found.scores),
    units,
    base,
    contributions: rankPlayers(found, 0).map((player) => ({
      name: found.players.names[player],
      cell: formatCell(found.players.columns[player], 0),
      value: values[player][0],
    })),
    warnings,
  };
}

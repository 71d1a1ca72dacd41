import { Replace } from 'lucide';
import { fail, type Reporter } from '../../../shared/problems';
import { formatNames, pluralize } from '../../../shared/wording';
import { construct, type Call } from '../../codegen/python';
import { defineStep } from '../../kit/define-step';
import { param } from '../../kit/params';
import { SQL_TYPES } from '../../kit/spark-steps';
import { parseBooleanText, parseIsoTimestamp } from '../../sql/expressions/literals';
import { allocateShared } from '../../table/buffers';
import { buildColumnData } from '../../table/cells';
import type { ScalarData } from '../../table/columns';
import { computeLevels, type Levels } from '../../table/levels';
import { findColumn, type TypeFilter } from '../../table/schema';
import { takeColumnRows } from '../../table/select-rows';
import { copyColumn } from '../../table/stack';
import type { Field, Scalar, Schema, ValueType } from '../../table/types';
import { suggestMerges } from './suggest-merges';

interface Recoding {
  /** The type of the result. */
  type: ValueType;
  /** Each old and new value as text. Null is missing. */
  pairs: [string, string | null][];
}

/** The column's most frequent values, for the form to offer. */
export interface RecodeView {
  values: [value: string, rows: number][];
}

interface Params {
  column: string;
  values: Record<string, Scalar>;
}

const TYPES: TypeFilter[] = ['text', 'numeric', 'date'];
const MAX_OFFERED = 1000;
const DECIMAL = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

/** The text as a cell of that type is written, so that "1.0" finds 1. Undefined if it cannot be one. */
function normalize(text: string, type: ValueType): string | undefined {
  if (type === 'text') return text;
  if (type === 'boolean') return parseBooleanText(text)?.toString();
  if (type === 'date') return parseIsoTimestamp(text, type)?.toString();
  if (
    type === 'integer' &&
    /^-?\d+$/.test(text) &&
    BigInt.asIntN(64, BigInt(text)) === BigInt(text)
  )
    return String(BigInt(text));
  const isValid = type === 'integer' ? Number.isSafeInteger : Number.isFinite;
  return DECIMAL.test(text) && isValid(Number(text)) ? String(Number(text)) : undefined;
}

/** The column keeps its type if the new values fit it. */
function planRecoding({ column, values }: Params, schema: Schema): Recoding {
  const own = findColumn(schema, column, { param: 'column', types: TYPES }).type as ValueType;
  const entries = Object.entries(values).map(([old, value]) => [old, String(value ?? '')]);
  const candidates: ValueType[] = own === 'integer' ? [own, 'number'] : [own];
  const fits = (type: ValueType): boolean =>
    entries.every(([, text]) => text === '' || normalize(text, type) !== undefined);
  const type = candidates.find(fits) ?? 'text';
  const pairs = new Map<string, string | null>();
  for (const [old, text] of entries) {
    const key = normalize(old, own) ?? old;
    if (pairs.has(key))
      fail('bad-parameter', `The value ${key} is listed twice.`, { param: 'values' });
    pairs.set(key, text === '' ? null : (normalize(text, type) ?? text));
  }
  return { type, pairs: [...pairs] };
}

function replaceValues({ values }: Levels, { pairs }: Recoding): (string | null)[] {
  const replacements = new Map(pairs);
  return values
    .map(String)
    .map((text) => (replacements.has(text) ? (replacements.get(text) ?? null) : text));
}

function reportUnused(
  { column }: Params,
  found: string[],
  { pairs }: Recoding,
  reporter: Reporter,
): void {
  const present = new Set(found);
  const unused = pairs.map(([old]) => old).filter((old) => !present.has(old));
  if (unused.length > 0)
    reporter.note('unmatched-values', `No row of "${column}" has ${formatNames(unused)}.`, {
      param: 'values',
    });
}

function buildStage(inputCol: string, { type, pairs }: Recoding): Call {
  return construct('RecodeValues', {
    inputCol,
    old: pairs.map(([old]) => old),
    new: pairs.map(([, value]) => value),
    kind: SQL_TYPES[type],
  });
}

export const recode = defineStep({
  type: 'recode',
  category: 'clean',
  title: 'Recode',
  help: 'Replaces some values of a column, and leaves the others. It suggests merging spellings such as North and north.',
  icon: Replace,
  keywords: ['replace', 'map', 'merge values', 'spelling', 'relabel', 'categories'],
  learns: false,
  params: {
    column: param.column({
      label: 'Column',
      help: 'It keeps its type if the new values fit that, and else becomes text.',
      types: TYPES,
    }),
    values: param
      .replacements({
        label: 'Replace',
        help: 'Whole values, matched exactly. An empty new value means missing.',
      })
      .default({}),
  },
  testParams: { column: 'kind', values: { a: 'b' } },
  summary: ({ column, values }) =>
    `Replace ${pluralize(Object.keys(values).length, 'value')} of ${column}`,

  plan: (params, schema) => [
    { name: params.column, type: planRecoding(params, schema).type, inputs: [params.column] },
  ],

  fit(params, table, _planned, context) {
    const state = planRecoding(params, table);
    if (context.isTrial) return { states: [state] };
    const column = findColumn(table, params.column) as Field & ScalarData;
    const levels = computeLevels(column);
    const replaced = replaceValues(levels, state);
    const values = levels.values.map((value, i) => ({
      old: String(value),
      now: replaced[i],
      rows: levels.counts[i],
    }));
    reportUnused(
      params,
      values.map(({ old }) => old),
      state,
      context,
    );
    if (column.type === 'text') suggestMerges(values, params.values, context);
    const changed = values.reduce((sum, { old, now, rows }) => sum + (old === now ? 0 : rows), 0);
    const frequent = values.toSorted((a, b) => b.rows - a.rows).slice(0, MAX_OFFERED);
    const view: RecodeView = { values: frequent.map(({ old, rows }) => [old, rows]) };
    return { states: [state], view, headline: `${pluralize(changed, 'value')} replaced` };
  },

  apply(state: Recoding, [column]) {
    const levels = computeLevels(column as ScalarData);
    // A new file may have decimals where the training rows had integers.
    const type = state.type === 'integer' && column.type === 'number' ? 'number' : state.type;
    const cells = replaceValues(levels, state).map((text) =>
      type === 'boolean' && text !== null ? text === 'true' : text,
    );
    const rows = allocateShared(Uint32Array, levels.codes.length);
    levels.codes.forEach((code, row) => (rows[row] = code + 1));
    return copyColumn(takeColumnRows(buildColumnData(type, [null, ...cells]), rows));
  },

  spark: {
    stage: (params, { inputs }) => ({
      transformer: buildStage(params.column, planRecoding(params, inputs.table())),
    }),
    report: (params, { inputs }) => ({ states: [planRecoding(params, inputs.table())] }),
    savedStep: ({ name, state }) => buildStage(name, state as unknown as Recoding),
  },
});

import { PaintBucket } from 'lucide';
import { fail, type Reporter } from '../../../shared/problems';
import { pluralize } from '../../../shared/wording';
import { construct } from '../../codegen/python';
import { unsupported } from '../../codegen/unsupported';
import { defineStep, type Fitted } from '../../kit/define-step';
import { param } from '../../kit/params';
import { fetchSettings, getInputOutlines, listOutputNames, SQL_TYPES } from '../../kit/spark-steps';
import { summarizeChoice } from '../../kit/summaries';
import { choosePool, withTaskGroup } from '../../learn/fitting';
import { parseBooleanText, parseIsoTimestamp } from '../../sql/expressions/literals';
import { hasMissing, isNumeric, type ScalarData } from '../../table/columns';
import { chooseColumns, DISCRETE_TYPES, findColumn, type ColumnChoice } from '../../table/schema';
import type { ColumnType, Field, Scalar, Schema } from '../../table/types';
import { fillMissing } from './fill-missing';
import { learnFill, type Learned, type LearnJob } from './fill-values';

interface Fill {
  /** Null where the column gave nothing to fill with. */
  value: Scalar;
  type: ColumnType;
  filled: number;
}

export interface Strategies {
  numbers: 'mean' | 'median' | 'constant';
  text: 'mode' | 'constant';
  value?: string | number | boolean;
}

function holdsNumbers(type: ColumnType): boolean {
  return type === 'integer' || type === 'number';
}

/** The constant as a value of this type, or undefined where a statistic fills such a column. */
function parseConstant(type: ColumnType, strategies: Strategies): Scalar | undefined {
  const { numbers, text, value } = strategies;
  const strategy = holdsNumbers(type) ? numbers : text;
  if (strategy !== 'constant' && !(type === 'boolean' && numbers === 'constant')) return undefined;
  if (value === undefined)
    fail('bad-parameter', 'Set the constant to fill with.', { param: 'value', isUnset: true });
  const written = String(value);
  if (type === 'boolean') return parseBooleanText(written);
  if (type === 'date' || type === 'timestamp') return parseIsoTimestamp(written, type);
  if (!holdsNumbers(type)) return written;
  if (written.trim() === '' || !Number.isFinite(Number(value))) {
    fail('bad-parameter', `"${written}" is not a number, so it cannot fill a column of numbers.`, {
      param: 'value',
    });
  }
  return Number(value);
}

/** A rule skips vectors, which have no missing values. */
function chooseColumnsToFill(schema: Schema, choice: ColumnChoice): Field[] {
  if (Array.isArray(choice)) return chooseColumns(schema, choice, { types: DISCRETE_TYPES });
  return chooseColumns(schema, choice).filter(({ type }) => type !== 'vector');
}

function warnOfEmpty(name: string, fallback: Scalar, reporter: Reporter): void {
  const outcome = fallback === null ? 'it stays empty' : `it is filled with ${fallback}`;
  reporter.warn('empty-column', `"${name}" has no values to learn from, so ${outcome}.`);
}

function describeFills(names: string[], states: Fill[]): Fitted<Fill> {
  const fills = Object.fromEntries(names.map((name, i) => [name, states[i].value]));
  const total = states.reduce((sum, { filled }) => sum + filled, 0);
  return { states, result: { fills }, headline: `${pluralize(total, 'value')} filled` };
}

function createJob(column: Field & ScalarData, strategies: Strategies): LearnJob {
  const data = { ...column, lineage: undefined };
  if (parseConstant(column.type, strategies) !== undefined) return { data };
  if (!holdsNumbers(column.type)) return { data, statistic: 'mode' };
  return { data, statistic: strategies.numbers === 'median' ? 'median' : 'mean' };
}

function chooseFill(
  column: Field,
  { value: learned, missing }: Learned,
  strategies: Strategies,
  reporter: Reporter,
): Scalar {
  const { name, type } = column;
  const constant = parseConstant(type, strategies);
  if (constant !== undefined) return constant;
  if (learned === null) {
    const fallback = holdsNumbers(type) ? 0 : type === 'boolean' ? false : null;
    warnOfEmpty(name, fallback, reporter);
    return fallback;
  }
  if (!holdsNumbers(type) && strategies.text === 'constant' && missing > 0) {
    const reason = `"${strategies.value}" is not a ${type}`;
    reporter.warn('constant-not-used', `${reason}, so "${name}" gets its most frequent value.`);
  }
  return learned;
}

export const impute = defineStep({
  type: 'impute',
  category: 'clean',
  title: 'Impute',
  help: 'Fills missing values. A model fills new rows with the values learned here.',
  icon: PaintBucket,
  keywords: ['fillna', 'null', 'missing'],
  params: {
    columns: param
      .columns({ label: 'Columns', help: 'The columns to fill.', types: DISCRETE_TYPES })
      .default({}),
    numbers: param
      .choice({
        label: 'Fill numbers with',
        help: 'The median is exact. The mean and the median turn integers into numbers.',
        options: { mean: 'The mean', median: 'The median', constant: 'A constant' },
      })
      .default('mean'),
    text: param
      .choice({
        label: 'Fill text with',
        help: 'Also applies to dates and true/false columns. In a tie, the smallest value is used.',
        options: { mode: 'The most frequent value', constant: 'A constant' },
      })
      .default('mode'),
    value: param
      .scalar({ label: 'Constant', help: 'Used where "A constant" is chosen above.' })
      .optional(),
  },
  summary: ({ columns }) => `Fill missing values in ${summarizeChoice(columns)}`,
  learns: (params, schema) =>
    chooseColumnsToFill(schema, params.columns).some(
      ({ type }) => parseConstant(type, params) === undefined,
    ),
  filledRows: (state: Fill) => state.filled,

  plan(params, schema) {
    return chooseColumnsToFill(schema, params.columns).map(({ name, type }) => {
      const isWhole = Number.isSafeInteger(parseConstant(type, params));
      return { name, type: type === 'integer' && !isWhole ? 'number' : type, inputs: [name] };
    });
  },

  async fit(params, table, planned, context) {
    const columns = planned.map(({ name }) => findColumn(table, name) as Field & ScalarData);
    const pool = choosePool(table.rowCount * columns.length, context);
    const learned = await withTaskGroup(pool, learnFill, undefined, (group) =>
      group.map(columns.map((column) => createJob(column, params))),
    );
    const states = planned.map(({ name, type }, i): Fill => {
      const column = columns[i];
      if (type === 'number' && isNumeric(column) && column.exact) {
        const message = `"${name}" has integers too long for a number, so their last digits are lost.`;
        context.warn('lost-digits', `${message} Leave it out if it is an identifier.`);
      }
      const value = chooseFill(column, learned[i], params, context);
      return { value, type, filled: value === null ? 0 : learned[i].missing };
    });
    return describeFills(
      planned.map(({ name }) => name),
      states,
    );
  },

  apply({ value, type }: Fill, [column]) {
    const given = column as ScalarData;
    const widens = type === 'number' && isNumeric(given);
    const data: ScalarData = widens ? { type, values: given.values, rows: given.rows } : given;
    return value === null || !hasMissing(data) ? data : fillMissing(data, value);
  },

  spark: {
    stage(params, context) {
      const constants = context.made.flatMap(({ name, inputs: [{ type }] }) => {
        const constant = parseConstant(type, params);
        if (constant === undefined) return [];
        if (type === 'index')
          unsupported(
            `On Spark a constant cannot fill the index "${name}". Impute before encoding.`,
          );
        return [[name, constant] as const];
      });
      const named = {
        inputCols: listOutputNames(context),
        strategy: params.numbers === 'median' ? 'median' : 'mean',
        constants: constants.length > 0 ? new Map(constants) : undefined,
      };
      return { estimator: construct('GapFiller', named) };
    },
    async report(_, context) {
      type Fit = { fills: Record<string, Scalar>; gaps: Record<string, number>; empty: string[] };
      const { fills, gaps, empty } = await fetchSettings<Fit>(context, 'GapFillerModel');
      const states = getInputOutlines(context).map((column, i): Fill => {
        const fill = fills[column.name];
        const value = column.type === 'index' && fill !== null ? column.levels[Number(fill)] : fill;
        if (empty.includes(column.name)) warnOfEmpty(column.name, value, context);
        return {
          value,
          type: context.made[i].type,
          filled: value === null ? 0 : gaps[column.name],
        };
      });
      return describeFills(listOutputNames(context), states);
    },
    savedStep({ name, type, state }) {
      if (type === 'index' || type === 'vector')
        unsupported(`On Spark a saved model cannot fill the index "${name}".`);
      const fills = new Map([[name, (state as unknown as Fill).value]]);
      return construct('GapFillerModel', { fills, types: new Map([[name, SQL_TYPES[type]]]) });
    },
  },
});

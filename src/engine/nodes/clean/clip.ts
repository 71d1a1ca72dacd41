import { Scissors } from 'lucide';
import { fail, type Reporter } from '../../../shared/problems';
import { pluralize } from '../../../shared/wording';
import { construct, type Call } from '../../codegen/python';
import { defineStep, type Fitted } from '../../kit/define-step';
import { param } from '../../kit/params';
import { fetchSettings, listOutputNames } from '../../kit/spark-steps';
import { summarizeChoice } from '../../kit/summaries';
import { quantile, sortPresentValues } from '../../statistics/order';
import { allocateShared } from '../../table/buffers';
import { getNumbers } from '../../table/columns';
import { chooseColumns, findColumn, matchesType, type TypeFilter } from '../../table/schema';
import type { NumericData } from '../../table/types';

/** The lower and the upper one. Null is no bound. */
type Bounds = [number | null, number | null];

interface Rule {
  method: 'quantile' | 'iqr' | 'fixed';
  lower: number;
  upper: number;
  factor: number;
  min?: number;
  max?: number;
}

const TYPES: TypeFilter[] = ['integer', 'number'];

/** Both learned methods are two quantiles, moved outwards by a multiple of their distance. */
function getQuantileRule({
  method,
  lower,
  upper,
  factor,
}: Rule): Pick<Rule, 'lower' | 'upper' | 'factor'> {
  return method === 'iqr' ? { lower: 0.25, upper: 0.75, factor } : { lower, upper, factor: 0 };
}

function findBounds(values: Float64Array, rule: Rule): Bounds {
  if (rule.method === 'fixed') return [rule.min ?? null, rule.max ?? null];
  const sorted = sortPresentValues(values).filter(Number.isFinite);
  if (sorted.length === 0) return [null, null];
  const { lower, upper, factor } = getQuantileRule(rule);
  const [low, high] = [quantile(sorted, lower), quantile(sorted, upper)];
  return [low - factor * (high - low), high + factor * (high - low)];
}

function countOutside(values: Float64Array, [low, high]: Bounds): number {
  return values.reduce((count, x) => count + Number(x < (low ?? x) || x > (high ?? x)), 0);
}

function describeBounds(names: string[], states: Bounds[], reporter: Reporter): Fitted<Bounds> {
  states.forEach(([low, high], i) => {
    if (low !== high) return;
    if (low === null)
      reporter.warn(
        'empty-column',
        `"${names[i]}" has no values to learn from, so it is not clipped.`,
      );
    else
      reporter.warn(
        'equal-bounds',
        `Both bounds of "${names[i]}" are ${low}, so every value becomes that.`,
      );
  });
  return {
    states,
    result: { bounds: Object.fromEntries(names.map((name, i) => [name, states[i]])) },
  };
}

function buildModel(names: string[], bounds: Bounds): Call {
  return construct('ClipperModel', { bounds: new Map(names.map((name) => [name, bounds])) });
}

const forMethod = (method: Rule['method']): { param: string; is: string[] } => ({
  param: 'method',
  is: [method],
});

export const clip = defineStep({
  type: 'clip',
  category: 'clean',
  title: 'Clip outliers',
  help: 'Moves values beyond a bound to that bound. A model clips new rows at the bounds learned here.',
  icon: Scissors,
  keywords: ['winsorize', 'cap', 'clamp', 'outliers', 'limit'],
  params: {
    columns: param.columns({
      label: 'Columns',
      help: 'Integers become numbers. Missing values stay missing.',
      types: TYPES,
    }),
    method: param
      .choice({
        label: 'Bounds',
        help: 'Quantiles are exact, interpolated, and taken over the finite values.',
        options: {
          quantile: 'At two quantiles',
          iqr: 'Beyond the quartiles',
          fixed: 'At fixed values',
        },
      })
      .default('quantile'),
    lower: param
      .number({
        label: 'Lower quantile',
        help: '0.01 clips the lowest 1%.',
        min: 0,
        max: 1,
        when: forMethod('quantile'),
      })
      .default(0.01),
    upper: param
      .number({
        label: 'Upper quantile',
        help: '0.99 clips the highest 1%.',
        min: 0,
        max: 1,
        when: forMethod('quantile'),
      })
      .default(0.99),
    factor: param
      .number({
        label: 'Distance',
        help: 'In interquartile ranges. A box plot uses 1.5.',
        min: 0,
        max: 1000,
        when: forMethod('iqr'),
      })
      .default(1.5),
    min: param
      .number({ label: 'Lowest value', help: 'Default: no lower bound.', when: forMethod('fixed') })
      .optional(),
    max: param
      .number({
        label: 'Highest value',
        help: 'Default: no upper bound.',
        when: forMethod('fixed'),
      })
      .optional(),
  },
  testParams: { columns: ['x'] },
  summary: ({ columns }) => `Clip ${summarizeChoice(columns)}`,
  learns: ({ method }) => method !== 'fixed',

  plan({ columns, method, lower, upper, min, max }, schema) {
    const isFixed = method === 'fixed';
    const hasValues = min !== undefined || max !== undefined;
    if (isFixed && !hasValues)
      fail('bad-parameter', 'Set the lowest value, the highest, or both.', {
        param: 'min',
        isUnset: true,
      });
    if (!isFixed && hasValues)
      fail('bad-parameter', 'A lowest or highest value needs the bounds "At fixed values".', {
        param: 'method',
      });
    if (isFixed ? (min ?? -Infinity) > (max ?? Infinity) : method === 'quantile' && lower > upper)
      fail('bad-parameter', 'The lower bound is above the upper one.', {
        param: isFixed ? 'min' : 'lower',
      });
    const fields = Array.isArray(columns)
      ? chooseColumns(schema, columns, { types: TYPES })
      : chooseColumns(schema, columns).filter(
          ({ type, role }) => matchesType(type, TYPES) && !role,
        );
    if (fields.length === 0)
      fail('bad-parameter', 'Choose the columns to clip.', { param: 'columns' });
    return fields.map(({ name }) => ({ name, type: 'number', inputs: [name] }));
  },

  fit(params, table, planned, context) {
    const names = planned.map(({ name }) => name);
    let clipped = 0;
    const states = names.map((name) => {
      context.checkCancelled();
      const values = getNumbers(findColumn(table, name) as NumericData);
      const bounds = findBounds(values, params);
      clipped += countOutside(values, bounds);
      return bounds;
    });
    return {
      ...describeBounds(names, states, context),
      headline: `${pluralize(clipped, 'value')} clipped`,
    };
  },

  apply(bounds: Bounds, [column], context) {
    const given = getNumbers(column as NumericData);
    const changed = context.isLabel ? countOutside(given, bounds) : 0;
    if (changed > 0) {
      const message = `The label "${column.name}" is clipped in ${pluralize(changed, 'scored row')}`;
      context.warn(
        'changed-values',
        `${message}, so the errors are smaller than on its true values.`,
      );
    }
    const [low, high] = [bounds[0] ?? -Infinity, bounds[1] ?? Infinity];
    const values = allocateShared(Float64Array, given.length);
    for (let row = 0; row < given.length; row++)
      values[row] = Math.min(high, Math.max(low, given[row]));
    return { type: 'number', values };
  },

  spark: {
    stage(params, context) {
      const inputCols = listOutputNames(context);
      return params.method === 'fixed'
        ? { transformer: buildModel(inputCols, [params.min ?? null, params.max ?? null]) }
        : { estimator: construct('Clipper', { inputCols, ...getQuantileRule(params) }) };
    },
    async report(_, context) {
      const { bounds } = await fetchSettings<{ bounds: Record<string, Bounds> }>(
        context,
        'ClipperModel',
      );
      const names = listOutputNames(context);
      return describeBounds(
        names,
        names.map((name) => bounds[name]),
        context,
      );
    },
    savedStep: ({ name, state }) => buildModel([name], state as Bounds),
  },
});

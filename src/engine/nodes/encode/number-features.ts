import { Hash } from 'lucide';
import { pluralize } from '../../../shared/wording';
import {
  buildFilledSlots,
  countGaps,
  nameOutput,
  noteNewGaps,
  type GapFill,
} from '../../features/slots';
import { getLoadedDecimal, readColumn, type ScalarColumn } from '../../features/text-values';
import type { Decimal } from '../../files/source';
import { defineStep } from '../../kit/define-step';
import { param } from '../../kit/params';
import { summarizeChoice } from '../../kit/summaries';
import { getNumbers, isNumeric } from '../../table/columns';
import { chooseColumns, findColumn } from '../../table/schema';
import type { NumericData } from '../../table/types';
import { concatVectors } from '../../table/vector';
import { computeMedian } from '../clean/fill-values';

interface NumberState extends GapFill {
  /** For new rows in which a stray word has made the column text. */
  decimal: Decimal;
}

export function fitGapFill(values: Float64Array): GapFill {
  return { value: computeMedian({ type: 'number', values }) ?? 0, flag: countGaps(values) > 0 };
}

export const numberFeatures = defineStep({
  type: 'number-features',
  category: 'encode',
  title: 'Number features',
  help: 'Turns each number into a vector NAME_number: the number with its gaps filled by the median, and a 0/1 slot for the gaps. Boosted trees still see the gaps.',
  icon: Hash,
  keywords: ['missing indicator', 'impute', 'gaps', 'median'],
  learns: true,
  readsText: true,
  params: {
    columns: param.columns({
      label: 'Columns',
      help: 'Infinite values count as missing.',
      types: ['numeric'],
    }),
  },
  summary: ({ columns }) => `Fill and mark gaps in ${summarizeChoice(columns)}`,

  plan: ({ columns }, schema) =>
    chooseColumns(schema, columns, { types: ['numeric'] }).map(({ name }) => ({
      name: nameOutput(schema, name, 'number'),
      type: 'vector',
      inputs: [name],
    })),

  fit(_, table, planned) {
    const names = planned.map(({ inputs }) => inputs[0]);
    const states = names.map((name): NumberState => {
      const column = findColumn(table, name);
      const fill = fitGapFill(getNumbers(column as NumericData));
      return { ...fill, decimal: getLoadedDecimal(column) };
    });
    const fills = Object.fromEntries(names.map((name, i) => [name, states[i].value]));
    return { states, result: { fills } };
  },

  apply(state: NumberState, [column], context) {
    const format = { type: 'number' as const, decimal: state.decimal, units: [], bare: 1 };
    const values = getNumbers(
      isNumeric(column) ? column : readColumn(column as ScalarColumn, format, [], context),
    );
    const infinite = values.reduce((count, value) => count + +(Math.abs(value) === Infinity), 0);
    if (infinite > 0) {
      const message = `"${column.name}" has ${pluralize(infinite, 'infinite value')}. They count as missing.`;
      context.warn('infinite-values', message);
    }
    if (!state.flag) noteNewGaps(column.name, values, context);
    return concatVectors(context.rowCount, buildFilledSlots(column.name, column, values, state));
  },

  spark: { unsupported: 'Number features does not run on Spark. Use Impute.' },
});

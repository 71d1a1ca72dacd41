import { Repeat } from 'lucide';
import { fail } from '../../../shared/problems';
import { pluralize } from '../../../shared/wording';
import { call, construct, method } from '../../codegen/python';
import { defineStep } from '../../kit/define-step';
import { param } from '../../kit/params';
import { summarizeNames } from '../../kit/summaries';
import { CASTS } from '../../sql/expressions/functions/casts';
import { sparkCast } from '../../sql/expressions/spark';
import type { ScalarData } from '../../table/columns';
import { DISCRETE_TYPES, findColumn } from '../../table/schema';
import type { ColumnType, Field, ValueType } from '../../table/types';
import { restoreFittedType } from './as-fitted';
import { convert } from './convert';

interface Cast {
  from: ColumnType;
  to: ValueType;
}

function checkCast({ name, type }: Field, to: ValueType): void {
  const from = type === 'index' ? 'integer' : (type as ValueType);
  const hidesLevels = type === 'index' && to === 'text';
  if (!hidesLevels && (from === to || CASTS[from][to])) return;
  const remedy = hidesLevels
    ? 'Use Index to string to get its values.'
    : 'Derive the column instead, with a function such as to_date, year or unix_timestamp.';
  fail('bad-parameter', `"${name}" is ${type}, which cannot be converted to ${to}. ${remedy}`, {
    param: 'types',
  });
}

export const cast = defineStep({
  type: 'cast',
  category: 'clean',
  title: 'Change types',
  help: 'Converts columns to other types. A value that does not convert becomes missing, with a warning.',
  icon: Repeat,
  keywords: ['convert', 'astype', 'parse'],
  learns: false,
  params: {
    types: param.mapping({
      label: 'New types',
      help: 'A number becomes an integer by dropping its decimals.',
      options: {
        integer: 'Integer',
        number: 'Number',
        boolean: 'True or false',
        text: 'Text',
        date: 'Date',
        timestamp: 'Timestamp',
      },
    }),
  },
  testParams: { types: { n: 'text' } },
  summary: ({ types }) =>
    summarizeNames(Object.entries(types).map(([name, type]) => `${name} as ${type}`)),
  keepsValues: true,

  plan({ types }, schema) {
    return Object.entries(types).map(([name, type]) => {
      checkCast(findColumn(schema, name, { param: 'types', types: DISCRETE_TYPES }), type);
      return { name, type, inputs: [name] };
    });
  },

  fit: (_params, table, planned) => ({
    states: planned.map(({ name, type }): Cast => ({
      from: findColumn(table, name).type,
      to: type as ValueType,
    })),
  }),

  apply: ({ from, to }: Cast, [column], context) =>
    convert(restoreFittedType(column, from) as Field & ScalarData, to, context),

  spark: {
    stage({ types }, { inputs }) {
      const casts = Object.entries(types).map(
        ([name, type]) => [name, sparkCast(findColumn(inputs.table(), name), type)] as const,
      );
      return { transformer: construct('ReplaceColumns', { columns: new Map(casts) }) };
    },
    async report(_params, context) {
      const { made } = context;
      const names = made.map(({ name }) => name);
      const before = await context.ask<number[]>(
        call('count_present', context.inputs.table().variable, names),
      );
      const output = method(context.fitted, 'transform', context.inputs.table().variable);
      const after = await context.ask<number[]>(call('count_present', output, names));
      made.forEach(({ name, type }, i) => {
        if (before[i] === after[i]) return;
        const lost = pluralize(before[i] - after[i], 'value');
        context.warn(
          'lost-values',
          `"${name}" has ${lost} that cannot be read as ${type} and became missing.`,
        );
      });
      return {
        states: made.map(({ type, inputs }): Cast => ({
          from: inputs[0].type,
          to: type as ValueType,
        })),
      };
    },
    savedStep: ({ name, type, inputs }) =>
      construct('WithColumns', {
        columns: new Map([[name, sparkCast(inputs[0], type as ValueType)]]),
      }),
  },
});

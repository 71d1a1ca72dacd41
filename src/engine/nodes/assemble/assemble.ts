import { Combine } from 'lucide';
import { fail } from '../../../shared/problems';
import { pluralize } from '../../../shared/wording';
import { call, columnReference, construct } from '../../codegen/python';
import { defineStep } from '../../kit/define-step';
import { param } from '../../kit/params';
import {
  auditStep,
  buildAssemblerStages,
  buildOutputStages,
  buildTransformer,
  getInputOutlines,
  listInputNames,
} from '../../kit/spark-steps';
import { summarizeChoice } from '../../kit/summaries';
import { countMissing } from '../../table/columns';
import { chooseColumns, findColumn, type TypeFilter } from '../../table/schema';
import type { Column, SlotSource, VectorData } from '../../table/types';
import { columnToVector, concatVectors } from '../../table/vector';

const FEATURE_TYPES: TypeFilter[] = ['numeric', 'index', 'vector'];

/** Four values at a time keep up with the memory. Any missing or infinite value carries into the sum. */
function hasFiniteSum(values: Float64Array): boolean {
  let first = 0;
  let second = 0;
  let at = 0;
  for (; at + 3 < values.length; at += 4) {
    first += values[at] + values[at + 1];
    second += values[at + 2] + values[at + 3];
  }
  for (; at < values.length; at++) first += values[at];
  return Number.isFinite(first + second);
}

function countNotFinite(source: SlotSource): number {
  if (source.type === 'index') return countMissing(source);
  const { values, rows } = source;
  const { length } = rows ?? values;
  if (2 * length >= values.length && hasFiniteSum(values)) return 0;
  let count = 0;
  for (let i = 0; i < length; i++) if (!Number.isFinite(values[rows ? rows[i] : i])) count++;
  return count;
}

/** No vector holds a missing or infinite value, so nothing downstream has to look for one. */
export function requireFinite(columns: readonly Column[]): void {
  const faulty = columns.filter(
    (column) => column.type !== 'vector' && countNotFinite(column as SlotSource) > 0,
  );
  if (faulty.length === 0) return;
  const gaps = faulty
    .map((column) => ({ name: column.name, count: countMissing(column) }))
    .filter(({ count }) => count > 0);
  if (gaps.length === 0) {
    const count = pluralize(countNotFinite(faulty[0] as SlotSource), 'infinite value');
    fail(
      'infinite-values',
      `"${faulty[0].name}" has ${count}. Filter out those rows or replace the values.`,
    );
  }
  const named = gaps
    .slice(0, 4)
    .map(({ name, count }) => `"${name}" has ${pluralize(count, 'missing value')}`);
  const others =
    gaps.length > 4
      ? `, and there are missing values in ${pluralize(gaps.length - 4, 'more column')}`
      : '';
  fail(
    'missing-values',
    `${named.join(', ')}${others}. Impute them before the features are assembled, or drop those rows.`,
    {
      fix: {
        kind: 'insert-before',
        label: 'Insert Impute',
        type: 'impute',
        params: { columns: gaps.map(({ name }) => name) },
      },
    },
  );
}

export function listSlotNames(column: Column): string[] {
  return column.type === 'vector' ? column.slots.map((slot) => slot.name) : [column.name];
}

export function toVector(column: Column): VectorData {
  return column.type === 'vector' ? column : columnToVector(column as SlotSource);
}

export const assemble = defineStep({
  type: 'assemble',
  category: 'assemble',
  title: 'Assemble',
  help: 'Combines numbers and encoded columns into the feature vector that a model learns from.',
  icon: Combine,
  keywords: ['vectorassembler', 'features', 'combine'],
  learns: false,
  params: {
    columns: param.columns({
      label: 'Features',
      help: 'Numbers, indexes and vectors, in the order they take in the vector.',
      types: FEATURE_TYPES,
    }),
    output: param
      .text({ label: 'Name of the vector', help: 'The new column.', advanced: true })
      .default('features'),
  },
  summary: ({ columns }) => `Combine ${summarizeChoice(columns)}`,

  plan({ columns, output }, schema) {
    const remedy = 'Encode text with One-hot first, and derive a number from a date.';
    const inputs = chooseColumns(schema, columns, { types: FEATURE_TYPES, remedy }).map(
      ({ name }) => name,
    );
    if (inputs.length === 0)
      fail('bad-parameter', 'Choose at least one column.', { param: 'columns' });
    return [{ name: output, type: 'vector', inputs }];
  },

  fit(_, table, [{ inputs }]) {
    const slots = inputs.flatMap((name) => listSlotNames(findColumn(table, name)));
    return { states: [null], result: { slots }, headline: pluralize(slots.length, 'feature') };
  },

  apply(_: null, inputs, { rowCount }) {
    requireFinite(inputs);
    return concatVectors(rowCount, inputs.map(toVector));
  },

  spark: {
    stage(_, context) {
      const inputCols = listInputNames(context).map(columnReference);
      return buildTransformer(
        buildOutputStages(context, (outputCol) =>
          construct('VectorAssembler', { inputCols, outputCol }),
        ),
      );
    },
    async report(_, context) {
      await auditStep(context);
      const slots = concatVectors(0, getInputOutlines(context).map(toVector)).slots.map(
        ({ name }) => name,
      );
      return { states: [null], result: { slots }, headline: pluralize(slots.length, 'feature') };
    },
    savedStep: ({ name, inputs }) =>
      call(
        'PipelineModel',
        buildAssemblerStages(
          inputs.map((input) => columnReference(input.name)),
          name,
        ),
      ),
  },
});

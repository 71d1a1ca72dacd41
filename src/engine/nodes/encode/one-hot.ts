import { Binary } from 'lucide';
import { LIMITS } from '../../../shared/limits';
import { fail, type Reporter } from '../../../shared/problems';
import { pluralize } from '../../../shared/wording';
import { configure } from '../../codegen/python';
import { defineStep } from '../../kit/define-step';
import { param } from '../../kit/params';
import { fetchSettings, listInputNames, listOutputNames } from '../../kit/spark-steps';
import { summarizeChoice } from '../../kit/summaries';
import { countMissing, type ScalarData } from '../../table/columns';
import { getLineage } from '../../table/lineage';
import { chooseColumns, DISCRETE_TYPES, findColumn } from '../../table/schema';
import type { Field, VectorData } from '../../table/types';
import { UNSCALED } from '../../table/vector';
import {
  applyCategories,
  fitCategories,
  nameLevels,
  UNSEEN_LEVEL,
  unseenParam,
  type Categories,
} from './categories';
import { buildEncoderStage, countLevels, fetchCategories } from './spark-categories';

export interface OneHot {
  categories: Categories;
  /** The number of levels that get a slot, counted from the first. */
  width: number;
}

export function getBaseName({ name, type }: Field): string {
  return type === 'index' ? name.replace(/_index$/, '') : name;
}

export function fitOneHot(
  column: Field & ScalarData,
  dropLast: boolean,
  unseen: Categories['unseen'],
  reporter: Reporter,
): OneHot {
  // An indexer's own level for unseen values becomes all zeros, so no other level is dropped.
  const hasUnseenLevel = column.type === 'index' && column.levels.at(-1) === UNSEEN_LEVEL;
  const categories = fitCategories(
    column,
    column.type === 'index' ? column.levels : 'frequencyDesc',
    unseen,
  );
  const count = categories.levels.length - Number(hasUnseenLevel && countMissing(column) === 0);
  if (count > LIMITS.oneHotLevels) {
    fail(
      'too-many-levels',
      `"${column.name}" has ${pluralize(count, 'distinct value')}, and one-hot encoding takes at most ` +
        `${pluralize(LIMITS.oneHotLevels, 'value')}. Leave it out if it is an identifier, or group its values.`,
    );
  }
  if (count === 1)
    reporter.warn(
      'constant-column',
      `"${column.name}" has the same value in every row, so a model can learn nothing from it.`,
    );
  const keepsEveryLevel =
    !dropLast || hasUnseenLevel || (unseen === 'own' && column.type !== 'index');
  return { categories, width: keepsEveryLevel ? count : Math.max(0, count - 1) };
}

export function applyOneHot(
  { categories, width }: OneHot,
  column: Field & ScalarData,
  reporter: Reporter,
): VectorData {
  const index = applyCategories(categories, column, reporter);
  const name = getBaseName(column);
  const slots = nameLevels(categories)
    .slice(0, width)
    .map((value, level) => ({ name: `${name}=${value}`, source: 0, level, ...UNSCALED }));
  return {
    type: 'vector',
    length: index.codes.length,
    slots,
    sources: [{ ...index, name, lineage: getLineage(column) }],
  };
}

export const oneHot = defineStep({
  type: 'one-hot',
  category: 'encode',
  title: 'One-hot encode',
  help: 'Turns each column into a vector NAME_vector with a 0/1 slot for each of its values.',
  icon: Binary,
  keywords: ['dummy', 'dummies', 'indicator', 'categorical'],
  params: {
    columns: param.columns({
      label: 'Columns',
      help: 'Index columns, or any column of categories.',
      types: DISCRETE_TYPES,
    }),
    dropLast: param
      .boolean({
        label: 'Drop the last value',
        help: 'The last value becomes all zeros: the reference that coefficients compare with.',
      })
      .default(true),
    unseen: unseenParam,
  },
  summary: ({ columns }) => `Encode ${summarizeChoice(columns)}`,
  learns: ({ columns }, schema) =>
    chooseColumns(schema, columns).some(({ type }) => type !== 'index'),

  plan(params, schema) {
    const fields = chooseColumns(schema, params.columns, { types: DISCRETE_TYPES });
    const stems = fields.map(getBaseName);
    const repeated = stems.find((stem, i) => stems.indexOf(stem) !== i);
    if (repeated !== undefined) {
      fail(
        'bad-parameter',
        `"${repeated}" and "${repeated}_index" would both become "${repeated}_vector". Choose one.`,
        { param: 'columns' },
      );
    }
    return fields.map((field) => ({
      name: `${getBaseName(field)}_vector`,
      type: 'vector',
      inputs: [field.name],
    }));
  },

  fit({ dropLast, unseen }, table, planned, context) {
    const states = planned.map(({ inputs }) =>
      fitOneHot(findColumn(table, inputs[0]) as Field & ScalarData, dropLast, unseen, context),
    );
    const levels = Object.fromEntries(
      planned.map(({ inputs }, i) => [inputs[0], nameLevels(states[i].categories)]),
    );
    return { states, result: { levels } };
  },

  apply: (state: OneHot, [column], context) =>
    applyOneHot(state, column as Field & ScalarData, context),

  spark: {
    stage({ dropLast, unseen }, context) {
      const named = {
        inputCols: listInputNames(context),
        outputCols: listOutputNames(context),
        dropLast,
        unseen,
      };
      return {
        estimator: configure('CategoryEncoder', named, { dropLast: true, unseen: 'most-frequent' }),
      };
    },
    async report(_, context) {
      const fitted = [...(await fetchCategories(context))];
      const { widths } = await fetchSettings<{ widths: number[] }>(context, 'CategoryEncoderModel');
      for (const [name, categories] of fitted) countLevels(name, categories, context);
      const levels = Object.fromEntries(fitted.map(([name, state]) => [name, nameLevels(state)]));
      return {
        states: fitted.map(([, categories], i): OneHot => ({ categories, width: widths[i] })),
        result: { levels },
      };
    },
    savedStep({ name, inputs, state }) {
      const { categories, width } = state as unknown as OneHot;
      return buildEncoderStage(categories, width, inputs[0].name, name);
    },
  },
});

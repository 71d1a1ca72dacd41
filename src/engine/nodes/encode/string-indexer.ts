import { ListOrdered } from 'lucide';
import { configure } from '../../codegen/python';
import { defineStep } from '../../kit/define-step';
import { param } from '../../kit/params';
import { auditStep, listInputNames, listOutputNames } from '../../kit/spark-steps';
import { summarizeChoice } from '../../kit/summaries';
import type { ScalarData } from '../../table/columns';
import { chooseColumns, DISCRETE_TYPES, findColumn } from '../../table/schema';
import type { Field } from '../../table/types';
import {
  applyCategories,
  fitCategories,
  indexLabel,
  nameLevels,
  ORDERS,
  unseenParam,
  type Categories,
} from './categories';
import { buildIndexerStage, fetchCategories } from './spark-categories';

export const stringIndexer = defineStep({
  type: 'string-indexer',
  category: 'encode',
  title: 'String indexer',
  help: 'Numbers the values of each column from 0, in a new column NAME_index.',
  icon: ListOrdered,
  keywords: ['label encoder', 'ordinal', 'categorical'],
  params: {
    columns: param.columns({
      label: 'Columns',
      help: 'The columns to number.',
      types: DISCRETE_TYPES,
    }),
    order: param
      .choice({ label: 'Order', help: 'Which value gets the code 0.', options: ORDERS })
      .default('frequencyDesc'),
    labels: param
      .textList({
        label: 'Fixed order',
        help: 'The values in the order of their codes, such as low, medium, high.',
      })
      .optional(),
    unseen: unseenParam,
  },
  summary: ({ columns }) => `Index ${summarizeChoice(columns)}`,
  learns: ({ labels }) => !labels?.length,

  plan: ({ columns }, schema) =>
    chooseColumns(schema, columns, { types: DISCRETE_TYPES }).map(({ name }) => ({
      name: `${name}_index`,
      type: 'index',
      inputs: [name],
    })),

  fit({ order, labels, unseen }, table, planned) {
    const names = planned.map(({ inputs }) => inputs[0]);
    const states = names.map((name) =>
      fitCategories(findColumn(table, name) as ScalarData, labels?.length ? labels : order, unseen),
    );
    const levels = Object.fromEntries(names.map((name, i) => [name, nameLevels(states[i])]));
    return { states, result: { levels } };
  },

  apply: (state: Categories, [column], context) =>
    context.isLabel
      ? indexLabel(state, column as Field & ScalarData)
      : applyCategories(state, column as Field & ScalarData, context),

  spark: {
    stage({ order, labels, unseen }, context) {
      const named = {
        inputCols: listInputNames(context),
        outputCols: listOutputNames(context),
        stringOrderType: order,
        labels: labels?.length ? labels : undefined,
        unseen,
      };
      return {
        estimator: configure('CategoryIndexer', named, {
          stringOrderType: 'frequencyDesc',
          unseen: 'most-frequent',
        }),
      };
    },
    async report({ labels }, context) {
      if (labels?.length) await auditStep(context);
      const fitted = [...(await fetchCategories(context))];
      const levels = Object.fromEntries(fitted.map(([name, state]) => [name, nameLevels(state)]));
      return { states: fitted.map(([, state]) => state), result: { levels } };
    },
    savedStep: ({ name, inputs, state }) =>
      buildIndexerStage(state as unknown as Categories, inputs[0].name, name),
  },
});

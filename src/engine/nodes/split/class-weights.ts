import { Scale } from 'lucide';
import { fail } from '../../../shared/problems';
import { call, construct } from '../../codegen/python';
import { defineNode, TABLE } from '../../kit/definition';
import { param } from '../../kit/params';
import { allocateShared } from '../../table/buffers';
import { withColumns } from '../../table/schema';
import { findLabelField, getClasses, labelParam } from './classes';

export const classWeights = defineNode({
  type: 'class-weights',
  category: 'split',
  title: 'Class weights',
  help: 'Adds a column of weights that makes rare classes count as much as common ones. Choose it under "Row weights" in the model.',
  icon: Scale,
  keywords: ['balance', 'imbalanced'],
  inputs: [TABLE],
  outputs: [TABLE],
  inFolds: 'training',
  params: {
    label: labelParam,
    method: param
      .choice({
        label: 'Method',
        help: 'Balanced is rows / (classes × count); the complement is 1 − the class’s share.',
        options: { balanced: 'Balanced', complement: 'Complement' },
      })
      .default('balanced'),
    output: param
      .text({ label: 'Name of the weights', help: 'The new column.', advanced: true })
      .default('weight'),
  },
  summary: ({ label }) => `Weight the classes${label === undefined ? '' : ` of ${label}`}`,
  learns: true,

  infer({ label, output }, { inputs }) {
    const schema = inputs.table();
    findLabelField(schema, label);
    // Data often has a column named "weight" that means kilograms.
    if (schema.columns.some(({ name, role }) => name === output && role !== 'weight')) {
      fail(
        'bad-parameter',
        `The table already has a column "${output}". Give the weights another name.`,
        {
          param: 'output',
          fix: {
            kind: 'set-param',
            label: `Name them "class_${output}"`,
            param: 'output',
            value: `class_${output}`,
          },
        },
      );
    }
    return {
      tables: { table: withColumns(schema, [{ name: output, type: 'number', role: 'weight' }]) },
    };
  },

  run({ label, method, output }, { inputs }) {
    const table = inputs.table();
    const { codes, counts, values: classes } = getClasses(table, label);
    const rows = table.rowCount;
    const weights = counts.map((count) =>
      method === 'balanced' ? rows / (classes.length * count) : 1 - count / rows,
    );
    const values = allocateShared(Float64Array, rows);
    for (let row = 0; row < rows; row++) values[row] = weights[codes[row]];
    return {
      tables: {
        table: withColumns(table, [{ name: output, type: 'number', role: 'weight', values }]),
      },
      result: {
        weights: Object.fromEntries(classes.map((value, i) => [String(value), weights[i]])),
      },
    };
  },

  spark: {
    table({ label, method, output }, { inputs }) {
      const table = inputs.table();
      return construct(
        'with_class_weights',
        { label: findLabelField(table, label).name, method, output },
        table.variable,
      );
    },
    async report({ label, output }, context) {
      const { name } = findLabelField(context.inputs.table(), label);
      const weights = await context.ask<[string, number][]>(
        call('value_by_class', context.variable(), name, output),
      );
      return { result: { weights: Object.fromEntries(weights) } };
    },
  },
});

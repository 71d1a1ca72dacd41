import { Dices } from 'lucide';
import { call, construct } from '../../codegen/python';
import { defineNode, TABLE } from '../../kit/definition';
import { param } from '../../kit/params';
import { noteIfRowsDiffer } from '../../kit/spark-steps';
import { drawUniformPerRow, rankWithinGroups } from '../../learn/draws';
import { allocateShared, checkTableBytes } from '../../table/buffers';
import { takeRows } from '../../table/select-rows';
import { findLabelField, getClasses, labelParam } from './classes';

export const resample = defineNode({
  type: 'resample',
  category: 'split',
  title: 'Resample',
  help: 'Makes the classes equally common, by leaving out rows of the common ones or repeating rows of the rare ones.',
  icon: Dices,
  keywords: ['sample', 'oversample', 'undersample', 'balance', 'imbalanced'],
  inputs: [TABLE],
  outputs: [TABLE],
  inFolds: 'training',
  params: {
    label: labelParam,
    method: param
      .choice({
        label: 'Method',
        help: 'Down to the rarest class, or up to the most common one.',
        options: { under: 'Undersample', over: 'Oversample' },
      })
      .default('under'),
    seed: param.seed(),
  },
  summary: ({ label, method }) =>
    `${method === 'under' ? 'Undersample' : 'Oversample'} ${label ?? 'the classes'}`,
  learns: true,

  infer({ label }, { inputs }) {
    findLabelField(inputs.table(), label);
    return { tables: { table: inputs.table() } };
  },

  run({ label, method, seed }, { inputs }) {
    const table = inputs.table();
    const { codes, counts, values } = getClasses(table, label);
    const target =
      counts.length === 0 ? 0 : method === 'under' ? Math.min(...counts) : Math.max(...counts);
    checkTableBytes(
      target * counts.length * table.columns.length * Float64Array.BYTES_PER_ELEMENT,
      'The resampled table',
    );
    const ranks = rankWithinGroups(drawUniformPerRow(table, seed), codes);
    const rows = allocateShared(Uint32Array, target * counts.length);
    for (let row = 0, next = 0; row < table.rowCount; row++) {
      // Each row is repeated equally often. The rows with the lowest draws fill the remainder.
      const count = counts[codes[row]];
      const copies = Math.floor(target / count) + Number(ranks[row] < target % count);
      rows.fill(row, next, (next += copies));
    }
    const labelled = findLabelField(table, label);
    const isUneven = counts.length === 2 && counts[0] !== counts[1];
    const rarerClass = isUneven ? String(values[counts[0] < counts[1] ? 0 : 1]) : undefined;
    const columns = table.columns.map((column) =>
      column === labelled ? { ...column, rarerClass: column.rarerClass ?? rarerClass } : column,
    );
    return {
      tables: { table: takeRows({ ...table, columns }, rows) },
      result: { counts: Object.fromEntries(values.map((value) => [String(value), target])) },
    };
  },

  spark: {
    table({ label, method, seed }, { inputs }) {
      const table = inputs.table();
      return construct(
        'resample_classes',
        { label: findLabelField(table, label).name, method, seed },
        table.variable,
      );
    },
    async report({ label }, context) {
      await noteIfRowsDiffer(context);
      const probe = call(
        'class_sizes',
        context.variable(),
        findLabelField(context.inputs.table(), label).name,
      );
      const [, sizes, names] = await context.ask<[unknown, number[], string[]]>(probe);
      return { result: { counts: Object.fromEntries(names.map((name, i) => [name, sizes[i]])) } };
    },
  },
});

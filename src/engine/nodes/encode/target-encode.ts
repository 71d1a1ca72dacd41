import { Crosshair } from 'lucide';
import { fail } from '../../../shared/problems';
import { assignEncodingFolds } from '../../features/encoding-folds';
import { buildNumberSlot, nameOutput } from '../../features/slots';
import { categorize, matchCategories } from '../../features/spellings';
import {
  estimateSmoothing,
  listTargets,
  shrinkMeans,
  sumByKey,
  type EncodingFolds,
  type Target,
} from '../../features/target-statistics';
import type { ScalarColumn } from '../../features/text-values';
import { defineStep } from '../../kit/define-step';
import { param } from '../../kit/params';
import { summarizeChoice } from '../../kit/summaries';
import { labelName } from '../../recipe/model/training-set';
import { allocateShared } from '../../table/buffers';
import { chooseColumns, DISCRETE_TYPES, findColumn } from '../../table/schema';
import type { Field, VectorData } from '../../table/types';
import { concatVectors } from '../../table/vector';

/** With fewer values, how frequent each is adds little. */
const COUNT_ABOVE = 50;

interface Encoding {
  name: string;
  /** By position in `keys`. */
  values: number[];
  unseen: number;
}

interface TargetState {
  keys: string[];
  encodings: Encoding[];
}

function buildVector(
  column: Field,
  rowCount: number,
  encodings: Encoding[],
  getValue: (encoding: number, row: number) => number,
): VectorData {
  const slots = encodings.map(({ name }, encoding) => {
    const values = allocateShared(Float64Array, rowCount);
    for (let row = 0; row < rowCount; row++) values[row] = getValue(encoding, row);
    return buildNumberSlot(`${column.name}: ${name}`, column, values, { isTargetEncoded: true });
  });
  return concatVectors(rowCount, slots);
}

function fitColumn(
  column: ScalarColumn,
  targets: Target[],
  folds: EncodingFolds,
  smoothing: number | undefined,
): { state: TargetState; outOfFold: VectorData } {
  const { categories, codes } = categorize(column);
  const keyLists = categories.map((_, code) => [code]);
  const totals = targets.map((target) =>
    sumByKey((row) => keyLists[codes[row]], categories.length, target, folds),
  );
  // For each encoding: its values from all rows, and then those for each fold.
  const fitted = targets.map((target, i) => {
    const { all, byFold } = totals[i];
    const weight = smoothing ?? estimateSmoothing(all, target);
    const tables = [all, ...byFold].map((part) =>
      shrinkMeans(part, weight).map((effect) => target.mean + effect),
    );
    return { name: target.name, unseen: target.mean, tables };
  });
  if (categories.length > COUNT_ABOVE && totals.length > 0) {
    const tables = [totals[0].all, ...totals[0].byFold].map(({ counts }) => {
      const rows = counts.reduce((sum, count) => sum + count, 0);
      return Array.from(counts, (count) => count / Math.max(1, rows));
    });
    fitted.push({ name: 'frequency', unseen: 0, tables });
  }
  const encodings = fitted.map(({ name, unseen, tables }) => ({ name, unseen, values: tables[0] }));
  return {
    state: { keys: categories.map(({ key }) => key), encodings },
    outOfFold: buildVector(
      column,
      codes.length,
      encodings,
      (encoding, row) => fitted[encoding].tables[folds.ofRow[row] + 1][codes[row]],
    ),
  };
}

export const targetEncode = defineStep({
  type: 'target-encode',
  category: 'encode',
  title: 'Target encode',
  help: 'Turns each column into a vector NAME_target with the mean label of each value. Training rows get the mean of the other folds, and scored rows that of all training rows.',
  icon: Crosshair,
  keywords: ['mean encoding', 'impact', 'high cardinality', 'targetencoder', 'categorical'],
  learns: true,
  params: {
    columns: param.columns({
      label: 'Columns',
      help: 'Categories with many values, such as postcodes.',
      types: DISCRETE_TYPES,
    }),
    label: param
      .column({
        label: 'Column to predict',
        help: 'Default: the label that a node upstream set, or a column named "label".',
        types: DISCRETE_TYPES,
      })
      .optional(),
    smoothing: param
      .number({
        label: 'Smoothing',
        help: 'Each value counts as having this many more rows at the overall mean. Default: estimated for each column.',
        min: 0,
        advanced: true,
      })
      .optional(),
    seed: param.seed(),
  },
  summary: ({ columns }) => `Encode ${summarizeChoice(columns)} by the label`,

  plan({ columns, label }, schema) {
    const name = labelName(schema, label);
    findColumn(schema, name, { param: 'label', types: DISCRETE_TYPES });
    if (Array.isArray(columns) && columns.includes(name))
      fail('bad-parameter', `"${name}" is the label, so it cannot be encoded.`, {
        param: 'columns',
      });
    return chooseColumns(schema, columns, { types: DISCRETE_TYPES })
      .filter((field) => field.name !== name)
      .map((field) => ({
        name: nameOutput(schema, field.name, 'target'),
        type: 'vector',
        inputs: [field.name],
      }));
  },

  fit({ label: given, smoothing, seed }, table, planned, context) {
    const label = findColumn(table, labelName(table, given)) as ScalarColumn;
    const [targets, folds] = [listTargets(label), assignEncodingFolds(table, label, seed)];
    const fitted = planned.map(({ inputs }) => {
      context.checkCancelled();
      return fitColumn(findColumn(table, inputs[0]) as ScalarColumn, targets, folds, smoothing);
    });
    return {
      states: fitted.map(({ state }) => state),
      outOfFold: fitted.map(({ outOfFold }) => outOfFold),
    };
  },

  apply({ keys, encodings }: TargetState, [column], context) {
    const { categories, codes } = categorize(column as ScalarColumn);
    const { positions, unseen } = matchCategories(column.name, categories, keys);
    if (unseen)
      context.note('unseen-category', `${unseen} They get the overall mean of the label.`);
    return buildVector(column, context.rowCount, encodings, (encoding, row) => {
      const position = positions[codes[row]];
      return position < 0 ? encodings[encoding].unseen : encodings[encoding].values[position];
    });
  },

  spark: {
    unsupported:
      'Target encode does not run on Spark, whose pipelines cannot give training rows other values than scored rows. Use One-hot encode.',
  },
});

import { ListChecks } from 'lucide';
import { LIMITS } from '../../../shared/limits';
import { fail } from '../../../shared/problems';
import { pluralize } from '../../../shared/wording';
import { configure, construct } from '../../codegen/python';
import { defineStep, type Fitted } from '../../kit/define-step';
import { param } from '../../kit/params';
import { fetchSettings, listInputSlots } from '../../kit/spark-steps';
import { chiSquaredTail, fisherTail } from '../../learn/distributions';
import {
  anovaTest,
  chiSquaredTest,
  correlationTest,
  selectByScore,
  type TestScore,
} from '../../learn/univariate';
import {
  classLevels,
  finiteNumbers,
  inferTaskFromValues,
  labelName,
} from '../../recipe/model/training-set';
import type { ScalarData } from '../../table/columns';
import { getSlotValues } from '../../table/design';
import { computeLevels } from '../../table/levels';
import { DISCRETE_TYPES, findColumn } from '../../table/schema';
import type { Field } from '../../table/types';
import { buildDesign, keepSlots } from '../../table/vector';
import {
  columnParam,
  getVectorToApply,
  getVectorToFit,
  outputParam,
  planVector,
} from './vector-step';

const KINDS = { continuous: 'Numeric', categorical: 'Categorical' };
const DEFAULT_THRESHOLDS = { numTopFeatures: 50, percentile: 0.1, fpr: 0.05, fdr: 0.05, fwe: 0.05 };

type Kind = keyof typeof KINDS;

function refuseUntestable(featureType: Kind, labelType: Kind | undefined): void {
  if (featureType !== 'categorical' || labelType !== 'continuous') return;
  fail('bad-parameter', 'There is no test of categorical features against a numeric label.', {
    param: 'featureType',
  });
}

function chooseTest(
  featureType: Kind,
  labelType: Kind,
  label: Field & ScalarData,
): (values: Float64Array, slot: string) => TestScore {
  refuseUntestable(featureType, labelType);
  if (labelType === 'continuous') return correlationTest(finiteNumbers(label, 'label'));
  const classes = classLevels(label);
  if (featureType === 'continuous')
    return (values) => anovaTest(values, classes.codes, classes.values.length);
  return (values, slot) => {
    const levels = computeLevels({ type: 'number', values });
    if (levels.values.length > LIMITS.oneHotLevels) {
      const message = `"${slot}" has ${pluralize(levels.values.length, 'distinct value')}, too many for a category. Set "Feature type" to Numeric.`;
      fail('too-many-levels', message, { param: 'featureType' });
    }
    return chiSquaredTest(levels.codes, levels.values.length, classes.codes, classes.values.length);
  };
}

const finiteOrNull = (value: number): number | null => (Number.isFinite(value) ? value : null);

function describeSelection(
  names: string[],
  scores: TestScore[],
  kept: number[],
): Fitted<{ width: number; kept: number[] }> {
  const byName = scores.map(({ statistic, pValue }, slot) => [
    names[slot],
    { statistic: finiteOrNull(statistic), pValue: finiteOrNull(pValue) },
  ]);
  return {
    states: [{ width: names.length, kept }],
    result: { selected: kept.map((slot) => names[slot]), scores: Object.fromEntries(byName) },
    headline: `${kept.length} of ${pluralize(names.length, 'feature')}`,
  };
}

export const selectFeatures = defineStep({
  type: 'select-features',
  category: 'assemble',
  title: 'Select features',
  help: 'Keeps the features that are most related to the label, by a χ², ANOVA or F test of each.',
  icon: ListChecks,
  keywords: ['chi-squared', 'anova', 'univariate'],
  params: {
    label: param
      .column({
        label: 'Column to predict',
        help: 'Default: the left side of a formula upstream.',
        types: DISCRETE_TYPES,
      })
      .optional(),
    column: columnParam,
    featureType: param
      .choice({
        label: 'Feature type',
        help: 'Categorical features use the χ² test.',
        options: KINDS,
      })
      .default('continuous'),
    labelType: param
      .choice({
        label: 'Label type',
        help: 'Default: numeric if the label is a number, or an integer with more than ten distinct values.',
        options: KINDS,
      })
      .optional(),
    selectionMode: param
      .choice({
        label: 'Keep',
        help: 'What the threshold means.',
        options: {
          numTopFeatures: 'A number of the best features',
          percentile: 'A share of the best features',
          fpr: 'Those with a p-value below',
          fdr: 'Up to a false discovery rate',
          fwe: 'Up to a family-wise error rate',
        },
      })
      .default('numTopFeatures'),
    selectionThreshold: param
      .number({
        label: 'Threshold',
        help: 'Default: 50 features, a share of 0.1, or a rate of 0.05.',
        min: 0,
      })
      .optional(),
    ties: param
      .choice({
        label: 'Break ties in p-values by',
        help: 'MLlib rounds very small p-values to 0 and then takes the first features.',
        options: { statistic: 'The larger statistic', position: 'Position, as in MLlib' },
        advanced: true,
      })
      .default('statistic'),
    output: outputParam,
  },
  summary({ selectionMode: mode, selectionThreshold: threshold = DEFAULT_THRESHOLDS[mode] }) {
    if (mode === 'numTopFeatures') return `Keep the best ${threshold}`;
    return mode === 'percentile'
      ? `Keep the best ${Math.round(threshold * 100)}%`
      : `Keep by ${mode.toUpperCase()} ${threshold}`;
  },
  learns: true,

  plan(params, schema) {
    const { selectionMode: mode, selectionThreshold: threshold = DEFAULT_THRESHOLDS[mode] } =
      params;
    const isCount = mode === 'numTopFeatures';
    if (isCount ? !Number.isInteger(threshold) || threshold < 1 : threshold > 1) {
      const range = isCount ? 'a whole number of features, at least 1' : 'between 0 and 1';
      fail('bad-parameter', `The threshold must be ${range}.`, { param: 'selectionThreshold' });
    }
    refuseUntestable(params.featureType, params.labelType);
    findColumn(schema, labelName(schema, params.label), { param: 'label', types: DISCRETE_TYPES });
    return planVector(params, schema);
  },

  fit(params, table, _, context) {
    const { selectionMode: mode, selectionThreshold: threshold = DEFAULT_THRESHOLDS[mode] } =
      params;
    const vector = getVectorToFit(table, params.column);
    const label = findColumn(table, labelName(table, params.label)) as Field & ScalarData;
    const labelType =
      params.labelType ??
      (inferTaskFromValues(label) === 'regression' ? 'continuous' : 'categorical');
    const test = chooseTest(params.featureType, labelType, label);
    const design = buildDesign(vector);
    const names = vector.slots.map(({ name }) => name);
    const scores = names.map((name, slot) => {
      context.checkCancelled();
      return test(getSlotValues(design, slot), name);
    });
    const kept = selectByScore(scores, mode, threshold, params.ties);
    if (kept.length === 0)
      context.warn('no-features', 'No feature passes the threshold.', {
        param: 'selectionThreshold',
      });
    return describeSelection(names, scores, kept);
  },

  apply: ({ width, kept }: { width: number; kept: number[] }, inputs) =>
    keepSlots(getVectorToApply(inputs, width), kept),

  spark: {
    stage(params, context) {
      const {
        column,
        output = column,
        featureType,
        labelType = null,
        selectionMode,
        ties,
      } = params;
      const named = {
        featuresCol: column,
        outputCol: output,
        labelCol: labelName(context.inputs.table(), params.label),
        featureType,
        labelType,
        selectionMode,
        selectionThreshold: params.selectionThreshold ?? DEFAULT_THRESHOLDS[selectionMode],
        ties,
      };
      return {
        estimator: configure('SlotSelector', named, { labelType: null, ties: 'statistic' }),
      };
    },
    async report(_, context) {
      type Fit = { kept: number[]; statistics: (number | null)[]; freedoms: number[][] };
      const { kept, statistics, freedoms } = await fetchSettings<Fit>(context, 'SlotSelectorModel');
      const scores = freedoms.map(([first, second], slot) => {
        const statistic = Number(statistics[slot] ?? NaN);
        if (Number.isNaN(statistic)) return { statistic, pValue: NaN };
        if (second !== undefined)
          return { statistic, pValue: fisherTail(statistic, first, second) };
        return { statistic, pValue: first > 0 ? chiSquaredTail(statistic, first) : 1 };
      });
      return describeSelection(listInputSlots(context), scores, kept);
    },
    savedStep: ({ name, inputs, state }) =>
      construct('SlotSelectorModel', {
        inputCol: inputs[0].name,
        outputCol: name,
        kept: (state as { kept: number[] }).kept,
      }),
  },
});

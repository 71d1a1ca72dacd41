import { Percent } from 'lucide';
import { fail } from '../../../shared/problems';
import { construct } from '../../codegen/python';
import { arraySql, marginSql, slotSumSql, softmaxSql } from '../../codegen/spark-sql';
import { classifierParams, defineModel, supervisedParams } from '../../kit/define-model';
import { param } from '../../kit/params';
import { fetchAttributes } from '../../kit/spark-steps';
import {
  bayesProbabilities,
  fitBayes,
  getBayesEquation,
  type BayesState,
  type BayesType,
} from '../../learn/linear/bayes';
import type { Moments } from '../../learn/moments';
import { decomposeBayes } from '../../learn/shapley/decompose';
import type { TrainingSet } from '../../recipe/model/training-set';
import { buildBayesOutput } from './bayes-output';
import { buildClassifierStage, fetchModel } from './spark-models';
import { classNames, measureFeatures } from './training';

const KINDS = {
  multinomial: 'Counts (multinomial)',
  complement: 'Counts, uneven classes (complement)',
  bernoulli: 'Yes or no (Bernoulli)',
  gaussian: 'Measurements (Gaussian)',
};

function requireSuitableValues(
  modelType: BayesType,
  { design, slots }: TrainingSet,
  moments: Moments,
): void {
  if (modelType === 'gaussian') return;
  const isFlag = (value: number): boolean => value === 0 || value === 1;
  const isBernoulli = modelType === 'bernoulli';
  let unsuitable = moments.slots.findIndex(({ min, max }) =>
    isBernoulli ? !isFlag(min) || !isFlag(max) : min < 0,
  );
  if (isBernoulli && unsuitable < 0) {
    unsuitable = design.numbers.find(({ values }) => !values.every(isFlag))?.slot ?? -1;
  }
  if (unsuitable < 0) return;
  const fault = isBernoulli ? 'values other than 0 and 1' : 'negative values';
  fail(
    'bad-parameter',
    `The feature "${slots[unsuitable]}" has ${fault}, which ${modelType} Naive Bayes cannot use.`,
    {
      param: 'modelType',
      fix: {
        kind: 'set-param',
        label: 'Use Gaussian Naive Bayes',
        param: 'modelType',
        value: 'gaussian',
      },
    },
  );
}

export const naiveBayes = defineModel({
  type: 'naive-bayes',
  title: 'Naive Bayes',
  help: 'Predicts a class by taking each feature as separate evidence. Quick, and good with few rows.',
  icon: Percent,
  keywords: ['bayesian', 'classifier'],
  task: 'classification',
  params: {
    ...supervisedParams,
    modelType: param
      .choice({ label: 'Feature type', help: 'Counts must not be negative.', options: KINDS })
      .default('multinomial'),
    smoothing: param
      .number({
        label: 'Smoothing',
        help: 'Added to every count, so that nothing unseen is impossible.',
        min: 0,
        when: { param: 'modelType', is: ['multinomial', 'complement', 'bernoulli'] },
      })
      .default(1),
    ...classifierParams,
  },
  summary: ({ label = 'the label', modelType }) => `Predict ${label}, ${modelType}`,

  async fit(params, data, context) {
    const moments = await measureFeatures(data, context);
    requireSuitableValues(params.modelType, data, moments);
    const settings = { ...params, classes: classNames(data).length };
    return buildBayesOutput(fitBayes(data, moments, settings, context), data, context);
  },

  score: bayesProbabilities,
  decompose: decomposeBayes,

  spark: {
    stage(params, context) {
      const { modelType, smoothing } = params;
      return buildClassifierStage(
        construct('NaiveBayes', { modelType, smoothing }),
        params,
        context,
      );
    },
    async report(params, context) {
      const { model, data } = await fetchModel(params, context);
      const [{ pi, theta, sigma }] = await fetchAttributes<BayesState>(
        context,
        'pi',
        'theta',
        'sigma',
      );
      const { modelType } = params;
      const state = { modelType, pi, theta, ...(modelType === 'gaussian' && { sigma }) };
      return { ...buildBayesOutput(state, data, context), model: { ...model, state } };
    },
    savedScores(model) {
      const state = model.state as unknown as BayesState;
      const { pi, theta, sigma } = state;
      return softmaxSql(
        pi.map((prior, k) => {
          if (!sigma) return marginSql(getBayesEquation(state, k));
          const [mean, variance] = [`${arraySql(theta[k])}[i]`, `${arraySql(sigma[k])}[i]`];
          return slotSumSql(`-(ln(${variance}) + pow(x - ${mean}, 2) / ${variance}) / 2`, prior);
        }),
      );
    },
  },
});

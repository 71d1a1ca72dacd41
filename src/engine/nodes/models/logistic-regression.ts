import { ChartSpline } from 'lucide';
import { fail } from '../../../shared/problems';
import { oddsSql, softmaxSql } from '../../codegen/spark-sql';
import { classifierParams, defineModel, supervisedParams } from '../../kit/define-model';
import { param } from '../../kit/params';
import { fitLogistic, logisticProbabilities } from '../../learn/linear/logistic';
import { decomposeLinear } from '../../learn/shapley/decompose';
import { adviseOnLinearFit, buildLinearOutput } from './linear-output';
import { penaltyParams, solverParams, summariseLinear } from './linear-params';
import { noteSeparation } from './separation-advice';
import { buildMarginsSql, reportLinear } from './spark-linear';
import { buildClassifierStage, buildLearner } from './spark-models';
import { classNames, createFitContext, measureFeatures } from './training';

const axes = { measure: 'Log loss', step: 'Iteration' };

const family = param
  .choice({
    label: 'Family',
    help: 'Binomial fits one equation for two classes; multinomial fits one for each class.',
    options: { auto: 'From the label', binomial: 'Binomial', multinomial: 'Multinomial' },
    advanced: true,
  })
  .default('auto');

export const logisticRegression = defineModel({
  type: 'logistic-regression',
  title: 'Logistic regression',
  help: 'Predicts the probability of each class from a weighted sum of the features.',
  icon: ChartSpline,
  keywords: ['logit', 'classifier'],
  task: 'classification',
  params: { ...supervisedParams, ...penaltyParams, ...classifierParams, family, ...solverParams },
  summary: summariseLinear,

  async fit(params, data, context) {
    const classes = classNames(data).length;
    if (params.family === 'binomial' && classes > 2) {
      fail(
        'bad-parameter',
        `The binomial family takes two classes, and the label has ${classes}.`,
        {
          param: 'family',
          fix: {
            kind: 'set-param',
            label: 'Choose the family from the label',
            param: 'family',
            value: 'auto',
          },
        },
      );
    }
    const settings = {
      ...params,
      classes,
      isMultinomial: classes > 2 || params.family === 'multinomial',
    };
    const moments = await measureFeatures(data, context);
    const advises = !context.isTrial;
    const fit = await fitLogistic(
      { ...data, moments },
      settings,
      createFitContext(context, axes),
      advises,
    );
    if (advises) adviseOnLinearFit(fit, data, params, context);
    const unbounded =
      advises && params.regParam === 0 ? noteSeparation(fit, data, context) : undefined;
    return buildLinearOutput(fit, data, { scale: 'log-odds', axes, moments, unbounded }, context);
  },

  score: logisticProbabilities,
  decompose: (state) => decomposeLinear(state, 'softmax'),

  spark: {
    stage: (params, context) =>
      buildClassifierStage(
        buildLearner('LogisticRegression', params, { ...penaltyParams, family, ...solverParams }),
        params,
        context,
      ),
    report: (params, context) => reportLinear(params, { scale: 'log-odds', axes }, context),
    savedScores(model) {
      const margins = buildMarginsSql(model);
      return margins.length === 1 ? oddsSql(margins) : softmaxSql(margins);
    },
  },
});

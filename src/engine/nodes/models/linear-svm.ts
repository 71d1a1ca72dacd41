import { Slash } from 'lucide';
import { oddsSql } from '../../codegen/spark-sql';
import { classifierParams, defineModel, supervisedParams } from '../../kit/define-model';
import { computeAllMargins } from '../../learn/linear/equation';
import { fitSvm } from '../../learn/linear/svm';
import { logOddsToProbabilities } from '../../learn/probabilities';
import { decomposeLinear } from '../../learn/shapley/decompose';
import { warnOfIntercept } from './formula-advice';
import { buildLinearOutput } from './linear-output';
import { regParam, solverParams, summariseLinear } from './linear-params';
import { buildMarginsSql, reportLinear } from './spark-linear';
import { buildClassifierStage, buildLearner } from './spark-models';
import { classNames, createFitContext, measureFeatures, warnNotConverged } from './training';

const axes = { measure: 'Hinge loss', step: 'Round' };

export const linearSvm = defineModel({
  type: 'linear-svm',
  title: 'Linear SVM',
  help: 'Divides the classes by the widest margin. Its probabilities rank rows, but are not calibrated.',
  icon: Slash,
  keywords: ['support vector machine', 'svc'],
  task: 'classification',
  params: { ...supervisedParams, regParam, ...classifierParams, ...solverParams },
  summary: summariseLinear,

  async fit(params, data, context) {
    const moments = await measureFeatures(data, context);
    const settings = { ...params, classes: classNames(data).length };
    const fit = await fitSvm({ ...data, moments }, settings, createFitContext(context, axes));
    warnOfIntercept(data.features, params.fitIntercept, context);
    if (!fit.converged && !context.isTrial) warnNotConverged(params.maxIter, context);
    return buildLinearOutput(fit, data, { scale: 'margin', axes, moments }, context);
  },

  score: (state, design) => logOddsToProbabilities(computeAllMargins(state, design)),
  decompose: (state) => decomposeLinear(state, 'log-odds'),

  spark: {
    stage: (params, context) =>
      buildClassifierStage(
        buildLearner('LinearSVC', params, { regParam, ...solverParams }),
        params,
        context,
      ),
    report: (params, context) => reportLinear(params, { scale: 'margin', axes }, context),
    savedScores: (model) => oddsSql(buildMarginsSql(model)),
  },
});

import { TrendingUp } from 'lucide';
import { arraySql } from '../../codegen/spark-sql';
import { defineModel, supervisedParams } from '../../kit/define-model';
import { computeAllMargins } from '../../learn/linear/equation';
import { fitLeastSquares } from '../../learn/linear/least-squares';
import { decomposeLinear } from '../../learn/shapley/decompose';
import { adviseOnLinearFit, buildLinearOutput } from './linear-output';
import { penaltyParams, solverParams, summariseLinear } from './linear-params';
import { buildMarginsSql, reportLinear } from './spark-linear';
import { buildLearner, buildPlainStage } from './spark-models';
import { createFitContext, measureFeatures } from './training';

const axes = { measure: 'Half the mean squared error', step: 'Iteration' };

export const linearRegression = defineModel({
  type: 'linear-regression',
  title: 'Linear regression',
  help: 'Predicts a number as a weighted sum of the features, with an optional ridge or lasso penalty.',
  icon: TrendingUp,
  keywords: ['ols', 'least squares', 'ridge', 'lasso', 'elastic net'],
  task: 'regression',
  params: { ...supervisedParams, ...penaltyParams, ...solverParams },
  summary: summariseLinear,

  async fit(params, data, context) {
    const moments = await measureFeatures(data, context);
    const fitting = createFitContext(context, axes);
    const fit = await fitLeastSquares({ ...data, moments }, params, fitting, !context.isTrial);
    if (!context.isTrial) adviseOnLinearFit(fit, data, params, context);
    return buildLinearOutput(fit, data, { scale: 'label', axes, moments }, context);
  },

  score: computeAllMargins,
  decompose: (state) => decomposeLinear(state, 'label'),

  spark: {
    stage: (params, context) =>
      buildPlainStage(
        buildLearner('LinearRegression', params, { ...penaltyParams, ...solverParams }),
        params,
        context,
      ),
    report: (params, context) => reportLinear(params, { scale: 'label', axes }, context),
    savedScores: (model) => arraySql(buildMarginsSql(model)),
  },
});

import { TrendingUp } from 'lucide';
import { arraySql } from '../../codegen/spark-sql';
import { defineModel, supervisedParams } from '../../kit/define-model';
import { allMargins } from '../../learn/linear/equation';
import { fitLeastSquares } from '../../learn/linear/least-squares';
import { adviseOnLinearFit, linearOutput } from './linear-output';
import { linearSummary, penaltyParams, solverParams } from './linear-params';
import { reportLinear, savedMargins } from './spark-linear';
import { learnerOf, plainStage } from './spark-models';
import { featureMoments, fitContext } from './training';

const axes = { measure: 'Half the mean squared error', step: 'Iteration' };

export const linearRegression = defineModel({
  type: 'linear-regression',
  title: 'Linear regression',
  help: 'Predicts a number as a weighted sum of the features, with an optional ridge or lasso penalty.',
  icon: TrendingUp,
  keywords: ['ols', 'least squares', 'ridge', 'lasso', 'elastic net'],
  task: 'regression',
  params: { ...supervisedParams, ...penaltyParams, ...solverParams },
  summary: linearSummary,

  async fit(params, data, context) {
    const moments = featureMoments(data, context);
    const fitting = fitContext(context, axes);
    const fit = await fitLeastSquares({ ...data, moments }, params, fitting, !context.isTrial);
    if (!context.isTrial) adviseOnLinearFit(fit, data, params, context);
    return linearOutput(fit, data, { scale: 'label', axes, moments }, context);
  },

  score: allMargins,

  spark: {
    stage: (params, context) =>
      plainStage(
        learnerOf('LinearRegression', params, { ...penaltyParams, ...solverParams }),
        params,
        context,
      ),
    report: (params, context) => reportLinear(params, { scale: 'label', axes }, context),
    savedScores: (model) => arraySql(savedMargins(model)),
  },
});

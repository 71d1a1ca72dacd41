import { Slash } from 'lucide';
import { oddsSql } from '../../codegen/spark-sql';
import { classifierParams, defineModel, supervisedParams } from '../../kit/define-model';
import { allMargins } from '../../learn/linear/equation';
import { fitSvm } from '../../learn/linear/svm';
import { probabilitiesOfLogOdds } from '../../learn/probabilities';
import { linearOutput } from './linear-output';
import { linearSummary, regParam, solverParams } from './linear-params';
import { reportLinear, savedMargins } from './spark-linear';
import { classifierStage, learnerOf } from './spark-models';
import { classNames, featureMoments, fitContext, warnNotConverged } from './training';

const axes = { measure: 'Hinge loss', step: 'Round' };

export const linearSvm = defineModel({
  type: 'linear-svm',
  title: 'Linear SVM',
  help: 'Divides the classes by the widest margin. Its probabilities rank rows, but are not calibrated.',
  icon: Slash,
  keywords: ['support vector machine', 'svc'],
  task: 'classification',
  params: { ...supervisedParams, regParam, ...classifierParams, ...solverParams },
  summary: linearSummary,

  async fit(params, data, context) {
    const moments = featureMoments(data, context);
    const settings = { ...params, classes: classNames(data).length };
    const fit = await fitSvm({ ...data, moments }, settings, fitContext(context, axes));
    if (!fit.converged && !context.isTrial) warnNotConverged(params.maxIter, context);
    return linearOutput(fit, data, { scale: 'margin', axes, moments }, context);
  },

  score: (state, design) => probabilitiesOfLogOdds(allMargins(state, design)),

  spark: {
    stage: (params, context) =>
      classifierStage(
        learnerOf('LinearSVC', params, { regParam, ...solverParams }),
        params,
        context,
      ),
    report: (params, context) => reportLinear(params, { scale: 'margin', axes }, context),
    savedScores: (model) => oddsSql(savedMargins(model)),
  },
});

import { Shapes } from 'lucide';
import { counted } from '../../../shared/wording';
import { call, construct } from '../../codegen/python';
import { arraySql, nearestSql, slotSumSql } from '../../codegen/spark-sql';
import { defineModel, unsupervisedParams } from '../../kit/define-model';
import { param } from '../../kit/params';
import { fitKMeans, nearestClusters, type KMeansFit } from '../../learn/k-means';
import { clustersOutput, COST_AXES } from './clusters-output';
import { slotMoments } from './spark-linear';
import { fittedModel, plainStage } from './spark-models';
import { featureMoments, fitContext } from './training';

const MOST_CLUSTERS = 1000;

export const kMeans = defineModel({
  type: 'k-means',
  title: 'K-means',
  help: 'Groups similar rows, without a label. Scale the features first if their units differ.',
  icon: Shapes,
  keywords: ['kmeans', 'clustering', 'segment'],
  task: 'clustering',
  params: {
    ...unsupervisedParams,
    k: param
      .integer({ label: 'Clusters', help: 'How many groups to find.', min: 2, max: MOST_CLUSTERS })
      .default(2),
    maxIter: param
      .integer({
        label: 'Most iterations',
        help: 'How often the centres may move.',
        min: 0,
        advanced: true,
      })
      .default(20),
    tol: param
      .number({
        label: 'Tolerance',
        help: 'The fit stops once no centre moves further than this.',
        min: 0,
        advanced: true,
      })
      .default(1e-4),
    seed: param.seed(),
  },
  summary: ({ k }) => counted(k, 'cluster'),

  async fit(params, data, context) {
    const moments = featureMoments(data, context);
    const fit = await fitKMeans(data, params, fitContext(context, COST_AXES));
    if (fit.centers.length < params.k) {
      const message = `There are too few distinct rows for ${params.k} clusters, so the model has ${fit.centers.length}.`;
      context.warn('fewer-clusters', message, { param: 'k' });
    }
    return clustersOutput(fit, data.slots, moments, context);
  },

  score: nearestClusters,

  spark: {
    stage(params, context) {
      const { k, maxIter, tol, seed } = params;
      return plainStage(
        construct('KMeans', { k, maxIter, tol, seed }),
        { ...params, task: 'clustering' },
        context,
      );
    },
    async report(params, context) {
      const { model, rows } = await fittedModel(params, context);
      const fit = await context.ask<KMeansFit>(call('cluster_summary', context.fitted, rows));
      const shown = clustersOutput(fit, model.slots, await slotMoments(rows, context), context);
      return { ...shown, model: { ...model, state: { centers: fit.centers } } };
    },
    savedScores({ state }) {
      const { centers } = state as Pick<KMeansFit, 'centers'>;
      return nearestSql(centers.map((center) => slotSumSql(`pow(x - ${arraySql(center)}[i], 2)`)));
    },
  },
});

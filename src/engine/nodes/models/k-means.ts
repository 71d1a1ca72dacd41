import { Shapes } from 'lucide';
import { pluralize } from '../../../shared/wording';
import { call, construct } from '../../codegen/python';
import { arraySql, nearestSql, slotSumSql } from '../../codegen/spark-sql';
import { defineModel, unsupervisedParams } from '../../kit/define-model';
import { param } from '../../kit/params';
import { fitKMeans, nearestClusters, type KMeansFit } from '../../learn/k-means';
import { buildClustersOutput, COST_AXES } from './clusters-output';
import { fetchMoments } from './spark-linear';
import { buildPlainStage, fetchModel } from './spark-models';
import { createFitContext, measureFeatures } from './training';

const MAX_CLUSTERS = 1000;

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
      .integer({ label: 'Clusters', help: 'How many groups to find.', min: 2, max: MAX_CLUSTERS })
      .default(2),
    maxIter: param
      .integer({
        label: 'Maximum iterations',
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
  summary: ({ k }) => pluralize(k, 'cluster'),

  async fit(params, data, context) {
    const moments = await measureFeatures(data, context);
    const fit = await fitKMeans(data, params, createFitContext(context, COST_AXES));
    if (fit.centers.length < params.k) {
      const message = `There are too few distinct rows for ${params.k} clusters, so the model has ${fit.centers.length}.`;
      context.warn('fewer-clusters', message, { param: 'k' });
    }
    return buildClustersOutput(fit, data.slots, moments, context);
  },

  score: nearestClusters,
  decompose: { refusal: 'K-means predicts no label, so it has no reasons to give.' },

  spark: {
    stage(params, context) {
      const { k, maxIter, tol, seed } = params;
      return buildPlainStage(
        construct('KMeans', { k, maxIter, tol, seed }),
        { ...params, task: 'clustering' },
        context,
      );
    },
    async report(params, context) {
      const { model, rows } = await fetchModel(params, context);
      const fit = await context.ask<KMeansFit>(call('cluster_summary', context.fitted, rows));
      const shown = buildClustersOutput(
        fit,
        model.slots,
        await fetchMoments(rows, context),
        context,
      );
      return { ...shown, model: { ...model, state: { centers: fit.centers } } };
    },
    savedScores({ state }) {
      const { centers } = state as Pick<KMeansFit, 'centers'>;
      return nearestSql(centers.map((center) => slotSumSql(`pow(x - ${arraySql(center)}[i], 2)`)));
    },
  },
});

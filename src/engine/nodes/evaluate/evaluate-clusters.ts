import { CircleDashed } from 'lucide';
import type { Reporter } from '../../../shared/problems';
import { assign, call, code, literal, method } from '../../codegen/python';
import { defineNode, MODEL, TABLE, type Output } from '../../kit/definition';
import { buildPrint } from '../../kit/spark-steps';
import { computeStudentInterval } from '../../learn/metrics/intervals';
import { computeSilhouette, type ClusterQuality } from '../../learn/metrics/silhouette';
import { sum } from '../../learn/vectors';
import { schemaWithPredictions, withScores } from '../../recipe/scoring/predictions';
import { replayFeatures, scoreVector } from '../../recipe/scoring/score';
import type { Design } from '../../table/design';
import { pickEvenRows } from '../../table/select-rows';
import type { NumericData, VectorData } from '../../table/types';
import { buildDesign } from '../../table/vector';
import { checkEvaluable, warnNoRows } from './evaluation';
import { auditScoring, buildScoringStatements } from './spark-scoring';

export interface ClustersView {
  silhouette: number | null;
  /** Of the rows' own silhouettes. */
  variance: number | null;
  /** By cluster number. */
  clusters: ClusterQuality[];
  /** Some rows, with their cluster and their values in the first few numeric slots. */
  sample?: { clusters: number[]; features: { name: string; values: number[] }[] };
}

const SAMPLE_ROWS = 1500;
const SAMPLE_FEATURES = 12;

function sampleRows(
  design: Design,
  slots: string[],
  assigned: Float64Array,
): ClustersView['sample'] {
  const rows = pickEvenRows(design.rows, SAMPLE_ROWS);
  const features = design.numbers.slice(0, SAMPLE_FEATURES).map(({ slot, values }) => ({
    name: slots[slot],
    values: rows.map((row) => values[row]),
  }));
  return { clusters: rows.map((row) => assigned[row]), features };
}

/** Rows put in clusters at random are as near to their own as to any other. */
const BASELINE_SILHOUETTE = 0;

function assessClusters(view: ClustersView, reporter: Reporter): Record<string, unknown> {
  const { silhouette, variance, clusters } = view;
  const rows = sum(clusters.map((cluster) => cluster.rows));
  const unlimited =
    silhouette === null ? null : computeStudentInterval(silhouette, (variance ?? NaN) / rows, rows);
  const interval = unlimited && [Math.max(-1, unlimited[0]), Math.min(1, unlimited[1])];
  const range = interval?.map((end) => end.toFixed(3)).join(' to ');
  const verdict =
    interval &&
    `Silhouette ${silhouette?.toFixed(3)} (95% interval ${range}), against ${BASELINE_SILHOUETTE} ` +
      'for clusters chosen at random.';
  if (interval && interval[0] <= BASELINE_SILHOUETTE) {
    const message = `${verdict} Try another number of clusters, other features or more rows.`;
    reporter.warn('no-better-than-baseline', message);
  }
  const baseline = { metrics: { silhouette: BASELINE_SILHOUETTE } };
  return { intervals: { silhouette: interval }, baseline, verdict };
}

function buildClustersOutput(view: ClustersView, reporter: Reporter): Output {
  const { silhouette, clusters } = view;
  if (clusters.length === 0) warnNoRows(reporter);
  else if (silhouette === null) {
    reporter.warn('one-class', 'Every row falls in one cluster, so the silhouette is undefined.');
  }
  return {
    result: {
      metrics: { silhouette },
      sizes: clusters.map(({ rows }) => rows),
      ...assessClusters(view, reporter),
    },
    headline: `Silhouette ${silhouette?.toFixed(3) ?? 'undefined'}`,
    view,
  };
}

export const evaluateClusters = defineNode({
  type: 'evaluate-clusters',
  category: 'evaluate',
  title: 'Evaluate clusters',
  help: 'Measures how well clusters are separated, by the silhouette on squared distances: 1 is far apart, 0 is overlapping.',
  icon: CircleDashed,
  keywords: ['silhouette', 'score'],
  inputs: [MODEL, TABLE],
  outputs: [TABLE],
  learns: false,
  inFolds: false,
  params: {},

  summary: () => 'Silhouette of each cluster',

  infer(_, context) {
    const model = context.inputs.model();
    const schema = context.inputs.table();
    checkEvaluable(model, ['clustering'], schema, context);
    return { tables: { table: schemaWithPredictions(model, schema, context) } };
  },

  async run(_, context) {
    const model = context.inputs.model();
    const table = context.inputs.table();
    const features = await replayFeatures(model, table, context);
    const scores = scoreVector(model, features, context);
    const design = buildDesign(features);
    const { overall, variance, clusters } = computeSilhouette(design, scores[0]);
    const sample = context.wantsView ? sampleRows(design, model.slots, scores[0]) : undefined;
    return {
      tables: { table: withScores(model, table, scores) },
      ...buildClustersOutput({ silhouette: overall, variance, clusters, sample }, context),
    };
  },

  spark: {
    statements(_, context) {
      const quality = context.variable('quality');
      const rows = method(context.variable('recipe'), 'transform', context.inputs.table().variable);
      const features = context.inputs.model().features.name;
      return [
        ...buildScoringStatements(context),
        assign(quality.text, call('cluster_quality', rows, features)),
        buildPrint(quality),
      ];
    },
    check: auditScoring,
    async report(_, context) {
      const found = await context.ask<Omit<ClustersView, 'sample'>>(context.variable('quality'));
      if (!context.wantsView) return buildClustersOutput(found, context);
      const { slots, features } = context.trained(context.inputs.model());
      const rows = method(context.variable('recipe'), 'transform', context.inputs.table().variable);
      const variable = code(
        `${literal(rows)}.select(get_column(${literal(features.name)}), "_prediction")`,
      );
      const { columns } = await context.sample({ columns: [], variable }, SAMPLE_ROWS);
      const [vector, assigned] = [columns[0] as VectorData, columns[1] as NumericData];
      const sample =
        assigned.values.length > 0
          ? sampleRows(buildDesign(vector), slots, assigned.values)
          : undefined;
      return buildClustersOutput({ ...found, sample }, context);
    },
  },
});

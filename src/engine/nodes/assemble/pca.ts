import { Axis3d } from 'lucide';
import { LIMITS } from '../../../shared/limits';
import { fail } from '../../../shared/problems';
import { pluralize } from '../../../shared/wording';
import { construct } from '../../codegen/python';
import { arraySql, buildSlotStage, marginSql } from '../../codegen/spark-sql';
import { defineStep, type Fitted } from '../../kit/define-step';
import { param } from '../../kit/params';
import { fetchAttributes, listInputSlots } from '../../kit/spark-steps';
import {
  orientLoading,
  principalComponents,
  project,
  type Components,
} from '../../learn/components';
import { allocateShared, checkTableBytes } from '../../table/buffers';
import { buildDesign, columnToVector, concatVectors } from '../../table/vector';
import {
  columnParam,
  getVectorToApply,
  getVectorToFit,
  outputParam,
  planVector,
} from './vector-step';

function checkComponentCount(column: string, width: number, k: number): void {
  if (k <= width) return;
  const message = `"${column}" has ${pluralize(width, 'slot')}, too few for ${pluralize(k, 'component')}.`;
  fail('bad-parameter', message, { param: 'k' });
}

function describeComponents(
  { loadings, explainedVariance }: Components,
  slots: string[],
): Fitted<number[][]> {
  const bySlot = (loading: number[]): object =>
    Object.fromEntries(slots.map((name, slot) => [name, loading[slot]]));
  const kept = explainedVariance.reduce((sum, share) => sum + share, 0);
  return {
    states: [loadings],
    result: { explainedVariance, components: loadings.map(bySlot) },
    headline: `${Math.round(kept * 100)}% of the variance`,
  };
}

export const pca = defineStep({
  type: 'pca',
  category: 'assemble',
  title: 'Principal components',
  help: 'Replaces a vector by the few directions that hold most of its variance. Scale it first if its units differ.',
  icon: Axis3d,
  keywords: ['dimensionality reduction', 'projection'],
  params: {
    column: columnParam,
    k: param.integer({ label: 'Components', help: 'How many to keep.', min: 1 }).default(2),
    output: outputParam,
  },
  summary: ({ column, k }) => `Reduce ${column} to ${pluralize(k, 'component')}`,
  learns: true,
  plan: planVector,

  async fit({ column, k }, table, _, context) {
    const vector = getVectorToFit(table, column);
    checkComponentCount(column, vector.slots.length, k);
    if (vector.slots.length > LIMITS.componentSlots) {
      fail(
        'too-many-slots',
        `"${column}" has ${pluralize(vector.slots.length, 'slot')}, and the limit here is ${pluralize(LIMITS.componentSlots, 'slot')}. Select features first.`,
      );
    }
    const components = await principalComponents(buildDesign(vector), k, context.checkCancelled);
    return describeComponents(
      components,
      vector.slots.map(({ name }) => name),
    );
  },

  apply(loadings: number[][], inputs, { rowCount }) {
    checkTableBytes(rowCount * loadings.length * Float64Array.BYTES_PER_ELEMENT, 'The components');
    const design = buildDesign(getVectorToApply(inputs, loadings[0].length));
    const parts = loadings.map((loading, i) => {
      const values = allocateShared(Float64Array, rowCount);
      project(design, loading, values);
      return columnToVector({ name: `PC${i + 1}`, type: 'number', values });
    });
    return concatVectors(rowCount, parts);
  },

  spark: {
    stage: ({ column, k, output = column }) => ({
      estimator: construct('OrientedPCA', { inputCol: column, outputCol: output, k }),
    }),
    async check({ column, k }, context) {
      checkComponentCount(column, listInputSlots(context).length, k);
    },
    async report(_, context) {
      type Fit = { pc: number[][]; explainedVariance: number[] };
      const [{ pc, explainedVariance }] = await fetchAttributes<Fit>(
        context,
        'pc',
        'explainedVariance',
      );
      const loadings = explainedVariance.map((_, k) => orientLoading(pc.map((row) => row[k])));
      return describeComponents({ loadings, explainedVariance }, listInputSlots(context));
    },
    savedStep(lineage) {
      const scores = (lineage.state as number[][]).map((coefficients) =>
        marginSql({ coefficients, intercept: 0 }),
      );
      return buildSlotStage(lineage, arraySql(scores), scores.length);
    },
  },
});

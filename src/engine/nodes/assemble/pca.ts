import { principalComponents, project } from '../../learn/components';
import { LIMITS } from '../../limits';
import { counted, fail } from '../../problems';
import { checkTableBytes, shared } from '../../table/buffers';
import { concatVectors, designOf, vectorOfColumn } from '../../table/vector';
import { defineStep } from '../define-step';
import { param } from '../params';
import { columnParam, outputParam, planVector, vectorToApply, vectorToFit } from './vector-step';

export const pca = defineStep({
  type: 'pca',
  category: 'assemble',
  title: 'Principal components',
  help: 'Replaces a vector by the few directions that hold most of its variance. Scale it first if its units differ.',
  params: {
    column: columnParam,
    k: param.integer({ label: 'Components', help: 'How many to keep.', min: 1 }).default(2),
    output: outputParam,
  },
  summary: ({ column, k }) => `Reduce ${column} to ${counted(k, 'component')}`,
  learns: () => true,
  plan: planVector,

  async fit({ column, k }, table, _, context) {
    const vector = vectorToFit(table, column);
    const slots = `"${column}" has ${counted(vector.slots.length, 'slot')}`;
    if (k > vector.slots.length)
      fail('bad-parameter', `${slots}, too few for ${counted(k, 'component')}.`, { param: 'k' });
    if (vector.slots.length > LIMITS.componentSlots) {
      fail(
        'too-many-slots',
        `${slots}, and the limit here is ${counted(LIMITS.componentSlots, 'slot')}. Select features first.`,
      );
    }
    const { loadings, explainedVariance } = await principalComponents(
      designOf(vector),
      k,
      context.checkCancelled,
    );
    const bySlot = (loading: number[]): object =>
      Object.fromEntries(vector.slots.map(({ name }, slot) => [name, loading[slot]]));
    const kept = explainedVariance.reduce((sum, share) => sum + share, 0);
    return {
      states: [loadings],
      result: { explainedVariance, components: loadings.map(bySlot) },
      headline: `${Math.round(kept * 100)}% of the variance`,
    };
  },

  apply(loadings: number[][], inputs, { rowCount }) {
    checkTableBytes(rowCount * loadings.length * Float64Array.BYTES_PER_ELEMENT, 'The components');
    const design = designOf(vectorToApply(inputs, loadings[0].length));
    const parts = loadings.map((loading, i) => {
      const values = shared(Float64Array, rowCount);
      project(design, loading, values);
      return vectorOfColumn({ name: `PC${i + 1}`, type: 'number', values });
    });
    return concatVectors(rowCount, parts);
  },
});

import { defineStep } from '../define-step';
import { param } from '../params';
import {
  applyScaling,
  columnParam,
  momentsToScale,
  outputParam,
  planVector,
  vectorToFit,
} from './vector-step';

export const standardScaler = defineStep({
  type: 'standard-scaler',
  category: 'assemble',
  title: 'Standard scaler',
  help: 'Gives every slot a standard deviation of 1, and on request a mean of 0.',
  params: {
    column: columnParam,
    withMean: param
      .boolean({ label: 'Subtract the mean', help: 'Centres each slot on 0.' })
      .default(false),
    withStd: param
      .boolean({ label: 'Divide by the standard deviation', help: 'A constant slot becomes 0.' })
      .default(true),
    output: outputParam,
  },
  summary: ({ column, withMean, withStd }) =>
    `${withMean ? (withStd ? 'Centre and scale' : 'Centre') : 'Scale'} ${column}`,
  learns: ({ withMean, withStd }) => withMean || withStd,
  plan: planVector,

  fit({ column, withMean, withStd }, table, _, context) {
    const scalings = momentsToScale(vectorToFit(table, column), context).map(({ mean, std }) => {
      const inverse = std === 0 ? 0 : 1 / std;
      return { center: withMean ? mean : 0, scale: withStd ? inverse : 1, offset: 0 };
    });
    return { states: [scalings] };
  },

  apply: applyScaling,
});

import { fail } from '../../problems';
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

export const minMaxScaler = defineStep({
  type: 'min-max-scaler',
  category: 'assemble',
  title: 'Min-max scaler',
  help: 'Stretches every slot to one range. Later rows beyond the training range are not clipped.',
  params: {
    column: columnParam,
    min: param.number({ label: 'Lower end', help: 'What the smallest value becomes.' }).default(0),
    max: param.number({ label: 'Upper end', help: 'What the largest value becomes.' }).default(1),
    output: outputParam,
  },
  summary: ({ column, min, max }) => `Scale ${column} from ${min} to ${max}`,
  learns: () => true,

  plan(params, schema) {
    if (params.min >= params.max)
      fail('bad-parameter', 'The lower end must be below the upper end.', { param: 'min' });
    return planVector(params, schema);
  },

  fit({ column, min, max }, table, _, context) {
    const scalings = momentsToScale(vectorToFit(table, column), context).map((seen) =>
      seen.min === seen.max
        ? { center: 0, scale: 0, offset: (min + max) / 2 }
        : { center: seen.min, scale: (max - min) / (seen.max - seen.min), offset: min },
    );
    return { states: [scalings] };
  },

  apply: applyScaling,
});

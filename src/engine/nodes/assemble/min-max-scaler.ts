import { Ruler } from 'lucide';
import { fail } from '../../../shared/problems';
import { columnReference, construct } from '../../codegen/python';
import { defineStep } from '../../kit/define-step';
import { param } from '../../kit/params';
import {
  buildOutputStages,
  buildPipeline,
  fetchAttributes,
  listInputSlots,
} from '../../kit/spark-steps';
import {
  applyScaling,
  buildScalingStage,
  columnParam,
  getVectorToFit,
  measureSlots,
  outputParam,
  planVector,
  warnOfConstantSlots,
  type Scaling,
} from './vector-step';

type Range = Record<'min' | 'max', number>;

function computeScaling(seen: Range, { min, max }: Range): Scaling {
  if (seen.min === seen.max) return { center: 0, scale: 0, offset: (min + max) / 2 };
  return { center: seen.min, scale: (max - min) / (seen.max - seen.min), offset: min };
}

export const minMaxScaler = defineStep({
  type: 'min-max-scaler',
  category: 'assemble',
  title: 'Min-max scaler',
  help: 'Rescales every feature to the same range. Later rows beyond the training range are not clipped.',
  icon: Ruler,
  keywords: ['normalise', 'normalize', 'rescale'],
  params: {
    column: columnParam,
    min: param.number({ label: 'Minimum', help: 'What the smallest value becomes.' }).default(0),
    max: param.number({ label: 'Maximum', help: 'What the largest value becomes.' }).default(1),
    output: outputParam,
  },
  summary: ({ column, min, max }) => `Scale ${column} from ${min} to ${max}`,
  learns: true,

  plan(params, schema) {
    if (params.min >= params.max)
      fail('bad-parameter', 'The minimum must be below the maximum.', { param: 'min' });
    return planVector(params, schema);
  },

  fit(params, table, _, context) {
    const moments = measureSlots(getVectorToFit(table, params.column), context);
    return { states: [moments.map((seen) => computeScaling(seen, params))] };
  },

  apply: applyScaling,

  spark: {
    stage({ column, min, max }, context) {
      const stages = buildOutputStages(context, (outputCol) =>
        construct('MinMaxScaler', { inputCol: columnReference(column), outputCol, min, max }),
      );
      return { estimator: buildPipeline(...stages) };
    },
    async report(params, context) {
      type Ranges = Record<'originalMin' | 'originalMax', number[]>;
      const [ranges] = await fetchAttributes<Ranges>(context, 'originalMin', 'originalMax');
      const scalings = ranges.originalMin.map((min, slot) =>
        computeScaling({ min, max: ranges.originalMax[slot] }, params),
      );
      warnOfConstantSlots(
        listInputSlots(context).filter((_, slot) => scalings[slot].scale === 0),
        context,
      );
      return { states: [scalings] };
    },
    savedStep: buildScalingStage,
  },
});

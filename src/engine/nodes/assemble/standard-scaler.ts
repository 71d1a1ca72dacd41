import { Scaling as ScalingIcon } from 'lucide';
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

function computeScaling(
  { mean, std }: Record<'mean' | 'std', number>,
  { withMean, withStd }: Record<'withMean' | 'withStd', boolean>,
): Scaling {
  const inverse = std === 0 ? 0 : 1 / std;
  return { center: withMean ? mean : 0, scale: withStd ? inverse : 1, offset: 0 };
}

export const standardScaler = defineStep({
  type: 'standard-scaler',
  category: 'assemble',
  title: 'Standard scaler',
  help: 'Scales every feature to a standard deviation of 1, and optionally a mean of 0.',
  icon: ScalingIcon,
  keywords: ['normalise', 'normalize', 'standardise', 'standardize', 'z-score'],
  params: {
    column: columnParam,
    withMean: param
      .boolean({ label: 'Subtract the mean', help: 'Centres each feature on 0.' })
      .default(false),
    withStd: param
      .boolean({ label: 'Divide by the standard deviation', help: 'A constant feature becomes 0.' })
      .default(true),
    output: outputParam,
  },
  summary: ({ column, withMean, withStd }) =>
    `${withMean ? (withStd ? 'Centre and scale' : 'Centre') : 'Scale'} ${column}`,
  learns: ({ withMean, withStd }) => withMean || withStd,
  plan: planVector,

  fit(params, table, _, context) {
    const moments = measureSlots(getVectorToFit(table, params.column), context);
    return { states: [moments.map((seen) => computeScaling(seen, params))] };
  },

  apply: applyScaling,

  spark: {
    stage({ column, withMean, withStd }, context) {
      const stages = buildOutputStages(context, (outputCol) =>
        construct('StandardScaler', {
          inputCol: columnReference(column),
          outputCol,
          withMean,
          withStd,
        }),
      );
      return { estimator: buildPipeline(...stages) };
    },
    async report(params, context) {
      const [{ mean, std }] = await fetchAttributes<Record<'mean' | 'std', number[]>>(
        context,
        'mean',
        'std',
      );
      warnOfConstantSlots(
        listInputSlots(context).filter((_, slot) => std[slot] === 0),
        context,
      );
      return {
        states: [mean.map((own, slot) => computeScaling({ mean: own, std: std[slot] }, params))],
      };
    },
    savedStep: buildScalingStage,
  },
});

import type { Json } from '../../../shared/json';
import { pluralize } from '../../../shared/wording';
import { call, code } from '../../codegen/python';
import { unsupported } from '../../codegen/unsupported';
import type { ReportContext, Reported, Stage, WriteContext } from '../../kit/spark-translation';
import type { Ensemble } from '../../learn/boosting/ensemble';
import { buildBoostingOutput } from './boosting-output';
import { getLearningRate, portableParams, type BoostingParams } from './boosting-params';
import { buildClassifierStage, buildLearner, buildPlainStage, fetchModel } from './spark-models';

interface BoosterSummary {
  ensemble: Ensemble;
  gains: number[];
  rounds: number;
}

export function buildBoostingStage(params: BoostingParams, context: WriteContext): Stage {
  const setting =
    (params.growth === 'symmetric' && 'symmetric trees') ||
    (params.randomThresholds && 'random thresholds') ||
    (params.splinePenalty !== undefined && 'a start from splines') ||
    (Object.keys(params.monotone).length > 0 && 'monotone columns') ||
    (params.rounds === 0 && 'zero rounds');
  if (setting) unsupported(`On Spark, Boosted trees cannot use ${setting}.`);
  if (context.runsOn === 'connect')
    unsupported('Boosted trees use XGBoost, which cannot train through Spark Connect.');
  const given = { ...params, learningRate: getLearningRate(params) };
  const learner = buildLearner('BoostedTrees', given, portableParams);
  const task = context.output.model?.task;
  if (task === 'regression') return buildPlainStage(learner, params, context);
  return buildClassifierStage(learner, params, context, task ? undefined : code('BoostedTrees'));
}

export async function reportBoosting(
  params: BoostingParams,
  context: ReportContext,
): Promise<Reported> {
  const { model, data } = await fetchModel(params, context);
  const { wantsState } = context;
  const { ensemble, gains, rounds } = await context.ask<BoosterSummary>(
    call('summarize_booster', context.fitted, wantsState ? null : 1),
  );
  const treeCount = rounds * ensemble.margins.length;
  const { result, view } = buildBoostingOutput(ensemble, gains, data, context);
  return {
    model: { ...model, state: wantsState ? (ensemble as unknown as Json) : null },
    result: { ...result, rounds },
    view: view && { ...view, treeCount },
    headline: pluralize(treeCount, 'tree'),
  };
}

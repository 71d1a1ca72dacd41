import type { Json } from '../../../shared/json';
import type { NodeSketch } from '../../../shared/problems';
import { listParamSpecs } from '../../kit/params';
import { applyLink } from '../../learn/boosting/ensemble';
import { getLink, type Loss, type Scored } from '../../learn/boosting/losses';
import type { Member } from '../../learn/portfolio/members';
import { toRegParam } from '../../learn/portfolio/validate';
import {
  computeMetric,
  leadingMetric,
  METRICS,
  type MetricName,
  type Metrics,
} from '../../recipe/assessment/metric';
import { invertTransform } from '../../recipe/model/label-transform';
import type { Model } from '../../recipe/model/model';
import type { TrainingParams, TrainingSet } from '../../recipe/model/training-set';
import { classColumn } from '../../recipe/scoring/score';
import { boostingParams } from './boosting-params';
import type { Leaderboard } from './views';

/** First the loss by which members are chosen, and then the usual measure. */
export function listLeaderboardMetrics(
  data: TrainingSet,
): (Leaderboard['metrics'][number] & { name: MetricName })[] {
  const names: MetricName[] = [data.classes ? 'logLoss' : 'rmse', leadingMetric(data)];
  return names.map((name) => ({ name, label: METRICS[name].label }));
}

/** Like an evaluator, it gives every row the same weight. */
export function measureScored(
  { margins, targets }: Scored,
  data: TrainingSet,
  loss: Loss,
  threshold: number,
): Metrics {
  const { task, classes, labelTransform } = data;
  const scores = applyLink(
    getLink(loss),
    margins.map((own) => own.slice()),
  ).map((own) => invertTransform(own, labelTransform));
  const values = classes
    ? classColumn(classes, Uint32Array.from(targets))
    : { type: 'number' as const, values: invertTransform(targets, labelTransform) };
  const model = { task, classes, threshold } as Model;
  const label = { ...values, name: data.label?.name ?? '' };
  return Object.fromEntries(
    listLeaderboardMetrics(data).map(({ name }) => [
      name,
      computeMetric(name, model, scores, label),
    ]),
  );
}

/** The ordinary node that trains this member on the same table. */
export function sketchMember(
  member: Member,
  params: TrainingParams,
  data: TrainingSet,
  loss: Loss,
): NodeSketch {
  const { features, weight, positive, threshold } = params;
  const shared = {
    label: data.label?.name,
    features,
    weight,
    labelTransform: data.labelTransform,
    ...(data.classes && { positive, threshold }),
  };
  const own: Record<string, Json | undefined> =
    member.kind === 'linear'
      ? { ...shared, regParam: toRegParam(member.penalty, data, loss) }
      : {
          ...shared,
          task: data.task,
          rounds: member.rounds,
          earlyStopping: false,
          ...(member.rounds > 0
            ? member.settings
            : { splinePenalty: member.settings.splinePenalty }),
        };
  const defaults = new Map(listParamSpecs(boostingParams).map((spec) => [spec.name, spec.default]));
  const given = Object.entries(own).filter(
    ([name, value]) => value !== undefined && value !== defaults.get(name),
  );
  const linear = data.classes ? 'logistic-regression' : 'linear-regression';
  return {
    type: member.kind === 'linear' ? linear : 'boosted-trees',
    params: Object.fromEntries(given) as NodeSketch['params'],
  };
}

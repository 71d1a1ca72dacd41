import { SlidersHorizontal } from 'lucide';
import { z } from 'zod';
import type { Json } from '../../../shared/json';
import { fail, type Reporter } from '../../../shared/problems';
import { formatNames, pluralize } from '../../../shared/wording';
import { assign, call, code, construct, literal, method, type Value } from '../../codegen/python';
import {
  defineNode,
  MODEL,
  type ChainLink,
  type InferContext,
  type Output,
  type RunContext,
} from '../../kit/definition';
import { param, withControl } from '../../kit/params';
import { noteIfRowsDiffer } from '../../kit/spark-steps';
import {
  checkMetricFits,
  formatMetricBrief,
  METRIC_OPTIONS,
  METRICS,
  type MetricName,
} from '../../recipe/metric';
import type { Model, ModelSchema } from '../../recipe/model';
import { getLineage, listAncestry } from '../../table/lineage';
import type { Schema } from '../../table/types';
import {
  checkFoldCount,
  cutTuningFolds,
  getSplitRule,
  requireModelLabel,
} from '../../tuning/folds';
import {
  candidateCount,
  expandGrid,
  formatGridKey,
  groupSharedFits,
  pinPositiveClass,
  type Setting,
} from '../../tuning/grid';
import { refit } from '../../tuning/refit';
import { crossValidate, summarizeFolds } from '../../tuning/search';
import type { Candidate, GridEntry, TuneProgress, TuneView } from '../../tuning/tune-view';
import { buildFolds } from './spark-folds';
import { buildGridStatements } from './spark-grid';
import { getLabelName } from './spark-scoring';

const SPARK_PARALLELISM = 4;

const grid = withControl(
  z.array(
    z.strictObject({
      node: z.string(),
      param: z.string(),
      values: z.array(z.unknown() as z.ZodType<Json>),
    }),
  ),
  {
    label: 'Grid',
    help: 'The values to try, for any parameter of the model or of a step between it and the split. Empty: plain cross-validation.',
  },
  { kind: 'grid' },
);

/** Compiling adds the chain to the parameters. */
const getChain = (params: object): ChainLink[] => (params as { chain: ChainLink[] }).chain;

function chooseDefaultMetric({ task, classes }: Pick<Model, 'task' | 'classes'>): MetricName {
  if (task === 'regression') return 'rmse';
  return classes?.values.length === 2 ? 'areaUnderROC' : 'f1';
}

function warnOfStepsAbove(model: ModelSchema, top: Schema, context: InferContext): void {
  const above = new Set(listAncestry(...top.columns.map(getLineage)).map(({ id }) => id));
  const titles = listAncestry(model.features).flatMap((lineage) =>
    lineage.kind === 'step' && lineage.learned && above.has(lineage.id)
      ? [context.registry.get(lineage.step).title]
      : [],
  );
  if (titles.length === 0) return;
  context.warn(
    'not-refitted',
    `${formatNames([...new Set(titles)])} learned from the rows of every fold, before the split, join or query where the folds are cut. ` +
      'The scores are therefore too optimistic. Move it after that node.',
  );
}

function findBestCandidate(
  candidates: Candidate[],
  metric: MetricName,
  reporter: Reporter,
): number {
  const { label, higherIsBetter } = METRICS[metric];
  const remedy = 'A fold may hold a single class or value: use fewer folds or another metric.';
  const merits = candidates.map(({ mean }) =>
    mean === null ? -Infinity : higherIsBetter ? mean : -mean,
  );
  if (merits.every((merit) => merit === -Infinity))
    fail('one-class', `${label} is undefined in every fold. ${remedy}`);
  if (candidates.some(({ folds }) => folds.includes(null))) {
    reporter.warn(
      'one-class',
      `${label} is undefined in some folds, which the means leave out. ${remedy}`,
    );
  }
  // Sums in another order differ in the last digit, and that is a tie.
  const most = Math.max(...merits);
  return merits.findIndex((merit) => merit >= most - Math.abs(most) * 1e-12);
}

async function trainBest(
  { chain }: Setting,
  original: ChainLink[],
  context: RunContext,
): Promise<Model | undefined> {
  if (JSON.stringify(chain) === JSON.stringify(original)) return context.inputs.model();
  const { model, problems } = await refit(chain, context.inputs.table('top'), {
    ...context,
    wantsView: false,
    progress: () => undefined,
  });
  for (const { severity, code, message } of problems)
    context[severity === 'note' ? 'note' : 'warn'](code, `Best candidate: ${message}`);
  return model;
}

function describeSearch(
  entries: GridEntry[],
  metric: MetricName,
): Omit<TuneProgress, 'candidates'> {
  const { label: metricLabel, higherIsBetter } = METRICS[metric];
  const axes = entries.map((entry) => ({
    node: entry.node,
    param: entry.param,
    key: formatGridKey(entry),
  }));
  return { metric, metricLabel, higherIsBetter, axes, total: candidateCount(entries) };
}

function buildSearchOutput(view: TuneView): Output {
  const { metric, candidates, best } = view;
  return {
    result: {
      best: candidates[best].params,
      score: candidates[best].mean,
      metric,
      candidates: candidates.map(({ position, ...candidate }) => candidate),
    },
    view,
    headline: formatMetricBrief(metric as MetricName, candidates[best].mean),
  };
}

export const tune = defineNode({
  type: 'tune',
  category: 'evaluate',
  title: 'Tune',
  help: 'Cross-validates every combination of a grid, refitting the steps after the split in each fold, and gives the best model.',
  icon: SlidersHorizontal,
  keywords: ['grid search', 'cross validation', 'hyperparameter'],
  inputs: [MODEL],
  outputs: [MODEL],
  refitsChain: true,
  learns: false,
  inFolds: false,
  params: {
    grid: grid.default([]),
    numFolds: param
      .integer({
        label: 'Folds',
        help: 'Each is held out once. They follow the Split above: whole groups, or forward in time. Else a classifier’s keep the balance of its classes.',
        min: 2,
        max: 100,
      })
      .default(5),
    metric: param
      .choice({
        label: 'Metric',
        help: 'Default: AUC for two classes, F1 for more, RMSE for regression.',
        options: METRIC_OPTIONS,
      })
      .optional(),
    seed: param.seed(),
  },
  summary: ({ grid: entries, numFolds }) =>
    entries.length === 0
      ? `${numFolds}-fold cross-validation`
      : `${pluralize(candidateCount(entries), 'candidate')} × ${numFolds} folds`,

  infer(params, context) {
    const model = context.inputs.model();
    requireModelLabel(model);
    checkMetricFits(params.metric, model.task);
    expandGrid(params.grid, getChain(params), context);
    warnOfStepsAbove(model, context.inputs.table('top'), context);
    return { model };
  },

  async run(params, context) {
    const top = context.inputs.table('top');
    const metric = params.metric ?? chooseDefaultMetric(context.inputs.model());
    const settings = expandGrid(params.grid, getChain(params), context);
    const folds = await cutTuningFolds(top, context.inputs.model(), params, context);
    const about = describeSearch(params.grid, metric);
    const search = {
      top,
      folds,
      metric,
      fits: groupSharedFits(
        pinPositiveClass(context.inputs.model(), params.grid, settings),
        context,
      ),
      wantsWeights: context.wantsView,
    };
    const { candidates, getStability } = await crossValidate(
      search,
      settings,
      folds.length,
      context,
      (share, finished) => context.progress(share, { ...about, candidates: finished }),
    );
    const best = findBestCandidate(candidates, metric, context);
    return {
      model: await trainBest(settings[best], getChain(params), context),
      ...buildSearchOutput({ ...about, candidates, best, stability: getStability(best) }),
    };
  },

  spark: {
    async statements({ grid: entries, numFolds, metric, seed, ...rest }, context) {
      const [model, top] = [context.inputs.model(), context.inputs.table('top')];
      const [search, best] = [context.variable('search'), context.variable('best')];
      const settings = expandGrid(entries, getChain(rest), context);
      const chain = await context.refit(
        settings.map((setting) => setting.chain),
        entries.map(({ node }) => node),
        best,
      );
      const trained = (helper: string): Value =>
        call(helper, model.variable, model.training?.variable ?? null);
      const stratify = model.task ? model.task === 'classification' : trained('is_classifier');
      const folds = buildFolds({ ...rest, numFolds, seed }, stratify, context);
      const validator = construct(folds.validator, {
        estimator: context.variable('pipeline'),
        estimatorParamMaps: context.variable('grid'),
        evaluator: construct('Scorer', {
          labelCol: getLabelName(model),
          metricName:
            metric ?? (model.task === 'regression' ? 'rmse' : trained('choose_tuning_metric')),
        }),
        numFolds: folds.count,
        foldCol: '_fold',
        parallelism: SPARK_PARALLELISM,
      });
      return [
        ...buildGridStatements(
          chain,
          entries.map(({ values }) => values.length),
          context,
        ),
        assign(context.variable('folds').text, folds.table),
        `${assign(search.text, validator)}.fit(${context.variable('folds').text})`,
        `${best.text} = ${search.text}.bestModel`,
        `${context.variable().text} = ${best.text}.stages[-1]`,
        literal(call('print', `${search.text}:`, code(`${search.text}.avgMetrics`))),
      ];
    },
    async check({ grid: entries, numFolds }, context) {
      await context.ask(
        call('SearchWatch.start', candidateCount(entries) * numFolds, code('send_event')),
      );
    },
    async report(params, context) {
      const found = await context.ask<{
        metric: MetricName;
        best: number;
        folds: Candidate['folds'][];
      }>(method(code('SearchWatch'), 'findings', context.variable('search')));
      const settings = expandGrid(params.grid, getChain(params), context);
      const candidates = settings.map((setting, position) => ({
        position,
        ...summarizeFolds(setting.params, found.folds[position]),
      }));
      checkFoldCount(found.folds[0].length, params.numFolds, getSplitRule(params), context);
      findBestCandidate(candidates, found.metric, context);
      await noteIfRowsDiffer(context, 'top');
      const { model } = await context.reportRefit(found.best);
      return {
        model,
        ...buildSearchOutput({
          ...describeSearch(params.grid, found.metric),
          candidates,
          best: found.best,
        }),
      };
    },
  },
});

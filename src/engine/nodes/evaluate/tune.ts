import { SlidersHorizontal } from 'lucide';
import { z } from 'zod';
import type { Json } from '../../../shared/json';
import { silentReporter } from '../../../shared/problems';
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
import type { ReportContext } from '../../kit/spark-translation';
import { adviseOnOverlap } from '../../recipe/advice/overlap-advice';
import type { ClassCounts } from '../../recipe/assessment/baseline';
import {
  checkMetricFits,
  METRIC_OPTIONS,
  type MetricName,
  type Metrics,
} from '../../recipe/assessment/metric';
import { classNames } from '../../recipe/model/actual-classes';
import type { Model, ModelSchema } from '../../recipe/model/model';
import { getLineage, listAncestry } from '../../table/lineage';
import { repeatsSourceRows } from '../../table/row-ids';
import { takeRows } from '../../table/select-rows';
import type { Schema } from '../../table/types';
import { describeClassFold, padClasses, type FoldFacts } from '../../tuning/fold-facts';
import {
  checkFoldCount,
  cutTuningFolds,
  getSplitRule,
  requireModelLabel,
} from '../../tuning/folds';
import {
  candidateCount,
  expandGrid,
  groupSharedFits,
  pinPositiveClass,
  pinTask,
  type Setting,
} from '../../tuning/grid';
import { adviseOnGrid, adviseOnScoredRows, adviseOnTunedFilters } from '../../tuning/grid-advice';
import { refit } from '../../tuning/refit';
import {
  computeStability,
  crossValidate,
  summarizeFolds,
  type KnownTrials,
} from '../../tuning/search';
import type { Candidate } from '../../tuning/tune-view';
import { buildFolds } from './spark-folds';
import { buildGridStatements } from './spark-grid';
import { getLabelName } from './spark-scoring';
import {
  buildSearchOutput,
  createWinnerReporter,
  describeSearch,
  findBestCandidate,
} from './tune-output';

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

const isSameChain = ({ chain }: Setting, original: ChainLink[]): boolean =>
  JSON.stringify(chain) === JSON.stringify(original);

async function trainBest(
  best: Setting,
  original: ChainLink[],
  context: RunContext,
): Promise<Output> {
  const [{ value: model, shown }] = context.inputs.models('model');
  if (isSameChain(best, original) && shown?.result)
    return { ...shown, model: { ...model, tunedChain: best.chain } };
  const { problems, ...output } = await refit(
    pinTask(model, best).chain,
    context.inputs.table('top'),
    {
      ...context,
      progress: () => undefined,
    },
  );
  const reporter = createWinnerReporter(context);
  for (const { severity, code, message } of problems)
    reporter[severity === 'note' ? 'note' : 'warn'](code, message);
  return { ...output, model: output.model && { ...output.model, tunedChain: best.chain } };
}

async function fetchFoldFacts(
  metric: MetricName,
  count: number,
  classes: string[],
  context: ReportContext,
): Promise<FoldFacts[]> {
  const [best, folds] = [context.variable('best'), context.variable('folds')];
  const found = await context.ask<{ classes?: ClassCounts[]; metrics?: Metrics }[]>(
    call('describe_folds', best, folds, count, getLabelName(context.inputs.model())),
  );
  return found.map(({ classes: counts, metrics }) => {
    if (!counts) return { baseline: metrics?.[metric] ?? null, untrained: [], untested: [] };
    const [tested, trained] = counts;
    const own = classes.filter((name) => trained.some(([each]) => each === name));
    return describeClassFold(metric, padClasses(own, classes.length > 2), tested, trained);
  });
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
    adviseOnGrid(params.grid, getChain(params), params.metric, context);
    warnOfStepsAbove(model, context.inputs.table('top'), context);
    return { model };
  },

  async run(params, context) {
    const top = context.inputs.table('top');
    const metric = params.metric ?? chooseDefaultMetric(context.inputs.model());
    const settings = expandGrid(params.grid, getChain(params), context);
    const folds = await cutTuningFolds(top, context.inputs.model(), params, context);
    const model = context.inputs.model();
    // Below a Split the evaluator gives this advice. Without one, the folds are the only test.
    // Resampled rows have a warning of their own.
    if (!top.split && !repeatsSourceRows(top)) {
      const [{ training, validation }] = folds;
      adviseOnOverlap(model, takeRows(top, training), takeRows(top, validation), context);
    }
    const about = describeSearch(params.grid, getChain(params), metric, context);
    const pinned = pinPositiveClass(model, params.grid, settings).map((own) => pinTask(model, own));
    const search = {
      top,
      folds,
      metric,
      fits: groupSharedFits(pinned, context),
      isMulticlass: classNames(model).length > 2,
      wantsView: context.wantsView,
    };
    const { candidates, getTrials, known } = await crossValidate(
      search,
      settings,
      (context.memo ?? {}) as KnownTrials,
      context,
      (share, finished) => context.progress(share, { ...about, candidates: finished }),
    );
    await adviseOnScoredRows(params.grid, settings, context);
    const best = findBestCandidate(candidates, metric, context);
    const trials = getTrials(best);
    const output = buildSearchOutput(
      { ...about, candidates, best, stability: computeStability(trials) },
      trials.map(({ facts }) => facts),
      await trainBest(settings[best], getChain(params), context),
      context,
    );
    return { ...output, memo: known };
  },

  spark: {
    async statements({ grid: entries, numFolds, metric, seed, ...rest }, context) {
      const model = context.inputs.model();
      const [search, best] = [context.variable('search'), context.variable('best')];
      const settings = expandGrid(entries, getChain(rest), context);
      const trained = (helper: string): Value =>
        call(helper, model.variable, model.training?.variable ?? null);
      const isClassifier = model.task ? undefined : trained('is_classifier');
      const chain = await context.refit(
        settings.map(({ chain: links }) => {
          const last = links[links.length - 1];
          return links.with(-1, { ...last, params: { ...last.params, isClassifier } });
        }),
        entries.map(({ node }) => node),
        best,
      );
      const stratify = isClassifier ?? model.task === 'classification';
      const folds = buildFolds({ ...rest, numFolds, seed }, stratify, context);
      const validator = construct(folds.validator, {
        estimator: context.variable('pipeline'),
        estimatorParamMaps: context.variable('grid'),
        evaluator: construct('Scorer', {
          labelCol: getLabelName(model),
          metricName:
            metric ?? (model.task === 'regression' ? 'rmse' : trained('choose_tuning_metric')),
          isMulticlass: model.task === 'regression' ? undefined : trained('is_multiclass'),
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
      adviseOnTunedFilters(params.grid, getChain(params), context);
      checkFoldCount(found.folds[0].length, params.numFolds, getSplitRule(params), context);
      findBestCandidate(candidates, found.metric, context);
      await noteIfRowsDiffer(context, 'top');
      const { metric, best } = found;
      // The model's own node has reported its problems already.
      const isKnown = isSameChain(settings[best], getChain(params));
      const winner = await context.reportRefit(
        best,
        isKnown ? silentReporter : createWinnerReporter(context),
      );
      const classes = winner.model ? classNames(winner.model) : [];
      return buildSearchOutput(
        { ...describeSearch(params.grid, getChain(params), metric, context), candidates, best },
        await fetchFoldFacts(metric, found.folds[0].length, classes, context),
        winner,
        context,
      );
    },
  },
});

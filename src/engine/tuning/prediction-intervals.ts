import { fail, ProblemError, silentReporter } from '../../shared/problems';
import { pluralize } from '../../shared/wording';
import type { ChainLink, NodeDefinition, RunContext } from '../kit/definition';
import type { QuantityParams } from '../kit/quantity-params';
import { cutFolds, type Fold } from '../learn/folds';
import { applyTransform } from '../recipe/model/label-transform';
import type { Model } from '../recipe/model/model';
import { finiteNumbers } from '../recipe/model/training-set';
import { Replay } from '../recipe/replay/replay';
import { replayLabel, scoreTable } from '../recipe/scoring/score';
import { countMissing, type ScalarData } from '../table/columns';
import type { Lineage } from '../table/lineage';
import { takeRows } from '../table/select-rows';
import type { Table } from '../table/types';
import { advance, runLink } from './refit';

const FOLD_COUNT = 5;
/** Further folds are left out once this many errors are expected outside the intervals. */
const ENOUGH_MISSES = 300;
/** Apart from the Split's seed, and from that of the folds on which a model chose its settings. */
const SEED_OFFSET = 2;

/** The absolute errors, on the scale that the model learns, of the chain refitted on one fold. */
async function measureFold(
  top: Table,
  fold: Fold,
  steps: ChainLink[],
  trainer: ChainLink,
  context: RunContext,
): Promise<Float64Array> {
  const progress = (): void => undefined;
  const quiet = { ...context, ...silentReporter, isTrial: true, wantsView: false, progress };
  let parts = {
    training: takeRows(top, fold.training),
    validation: takeRows(top, fold.validation),
  };
  for (const step of steps) parts = await advance(parts, step, quiet);
  const model = (await runLink(trainer, parts.training, quiet)).model as Model;
  const label = finiteNumbers(await replayLabel(model, parts.validation, quiet), 'label');
  const [scores] = await scoreTable(model, parts.validation, quiet);
  const [actual, predicted] = [label, scores].map((own) =>
    applyTransform(own, model.labelTransform),
  );
  return actual.map((value, row) => Math.abs(value - predicted[row]));
}

/** The conformal quantile of held-out errors, and how many there were. */
async function measureRadius(
  model: Model,
  coverage: number,
  { steps = [], ...params }: { steps?: ChainLink[]; seed?: number },
  context: RunContext,
): Promise<{ radius: number; rows: number }> {
  const source = context.inputs.tables('foldSource')?.[0].value;
  const top = source ?? context.inputs.table();
  const replay = new Replay(top, { ...context, ...silentReporter }, 'label');
  const skipped = new Uint8Array(top.rowCount);
  countMissing((await replay.column(model.label as Lineage)) as ScalarData, skipped);
  const folds = cutFolds(top, FOLD_COUNT, (params.seed ?? 42) + SEED_OFFSET, { skipped });
  const chosen = context.registry.get(model.algorithm).learner?.refitParams?.(model.state);
  const trainer = {
    id: model.algorithm,
    type: model.algorithm,
    params: { ...params, ...chosen, task: model.task },
  };

  let errors: number[] = [];
  let failure = '';
  // Of ordered folds, the last are most like the final model.
  for (const fold of folds.toReversed()) {
    if (errors.length * (1 - coverage) >= ENOUGH_MISSES) break;
    context.checkCancelled();
    try {
      const own = await measureFold(top, fold, source ? steps : [], trainer, context);
      errors = errors.concat(Array.from(own));
    } catch (error) {
      if (!(error instanceof ProblemError)) throw error;
      failure = ` A fold could not be used: ${error.message}`;
    }
  }
  const rank = Math.ceil((errors.length + 1) * coverage - 1e-9);
  const radius = Float64Array.from(errors).sort()[rank - 1];
  if (!Number.isFinite(radius)) {
    const needed = pluralize(Math.ceil(coverage / (1 - coverage) - 1e-9), 'held-out row');
    const message = `Intervals with a coverage of ${coverage} need at least ${needed} with a finite error, and ${errors.length} could be held out.`;
    fail('bad-parameter', `${message} Use more rows or a lower coverage.${failure}`, {
      param: 'coverage',
    });
  }
  if (failure)
    context.warn(
      'fewer-folds',
      `The intervals rest on ${pluralize(errors.length, 'row')}.${failure}`,
    );
  return { radius, rows: errors.length };
}

/** Carries out a model's `coverage`. It refits the steps above, which `defineModel` cannot reach. */
export function withIntervals(definition: NodeDefinition): NodeDefinition {
  if (!definition.params.coverage) return definition;
  return {
    ...definition,
    refitsSteps: (params) =>
      params.coverage !== undefined || (definition.refitsSteps?.(params) ?? false),
    async run(params, context) {
      const output = await definition.run(params, context);
      const { coverage } = params as QuantityParams;
      if (coverage === undefined || context.isTrial || !output.model) return output;
      const { radius, rows } = await measureRadius(output.model, coverage, params, context);
      return {
        ...output,
        model: { ...output.model, coverage, radius },
        result: { ...output.result, predictionInterval: { coverage, radius, rows } },
      };
    },
  };
}

import { isRecord } from '../../shared/json';
import { fail, ProblemError, silentReporter } from '../../shared/problems';
import type { ChainLink, Output, Registry } from '../kit/definition';
import type { Fold } from '../learn/folds';
import type { ExecutionContext } from '../pipeline/execute';
import { computeMetric, type MetricName } from '../recipe/metric';
import { replayFeatures, replayLabel, scoreVector } from '../recipe/score';
import { takeRows } from '../table/select-rows';
import type { Table } from '../table/types';
import {
  defineKernel,
  singleThreadPool,
  type Kernel,
  type KernelContext,
} from '../threads/thread-pool';
import type { SharedFit } from './grid';
import { advance, runLink, type FoldParts } from './refit';
import type { Stability } from './tune-view';

const MAX_COMPARED_SLOTS = 500;

export interface Search {
  top: Table;
  folds: Fold[];
  fits: SharedFit[];
  metric: MetricName;
  wantsWeights: boolean;
}

export interface Trial {
  fit: number;
  fold: number;
}

export interface TrialResult {
  /** One for each candidate of the fit. */
  scores: (number | null)[];
  weights?: { kind: Stability['kind']; bySlot: Record<string, unknown> };
}

function readWeights({ result = {} }: Output): TrialResult['weights'] {
  const kind = isRecord(result.coefficients) ? 'coefficients' : 'importances';
  const bySlot = result[kind];
  return isRecord(bySlot) && Object.keys(bySlot).length <= MAX_COMPARED_SLOTS
    ? { kind, bySlot }
    : undefined;
}

function createTrialContext(context: KernelContext, registry: Registry): ExecutionContext {
  return {
    registry,
    resolvePath: (path) => path,
    pool: context.pool ?? singleThreadPool(context),
    wantsView: false,
    isTrial: true,
    signal: new AbortController().signal,
    checkCancelled: context.checkCancelled,
    progress: () => undefined,
  };
}

/** Keeps each fold's latest tables, so that a candidate redoes only the steps that it changes. */
class FoldCache {
  private readonly stages = new Map<number, { key: string; parts: FoldParts }[]>();

  constructor(
    private readonly search: Search,
    private readonly surroundings: ExecutionContext,
  ) {}

  async prepare(fold: number, steps: ChainLink[]): Promise<FoldParts> {
    const stages = this.stages.get(fold) ?? [{ key: '', parts: this.cut(fold) }];
    this.stages.set(fold, stages);
    for (const [i, link] of steps.entries()) {
      const key = JSON.stringify(link);
      if (stages[i + 1]?.key === key) continue;
      stages.length = i + 1;
      stages.push({ key, parts: await advance(stages[i].parts, link, this.surroundings) });
    }
    return stages[steps.length].parts;
  }

  private cut(fold: number): FoldParts {
    const { top, folds } = this.search;
    return {
      training: takeRows(top, folds[fold].training),
      validation: takeRows(top, folds[fold].validation),
    };
  }
}

async function scoreFit(
  { chain, candidates }: SharedFit,
  parts: FoldParts,
  search: Search,
  surroundings: ExecutionContext,
): Promise<TrialResult> {
  const output = await runLink(chain[chain.length - 1], parts.training, surroundings);
  const { model } = output;
  if (!model || parts.validation.rowCount === 0) return { scores: candidates.map(() => null) };
  const context = { ...surroundings, ...silentReporter };
  const features = await replayFeatures(model, parts.validation, context);
  const label = await replayLabel(model, parts.validation, context);
  const truncate = surroundings.registry.get(model.algorithm).learner?.rounds?.truncate;
  const byRounds = new Map<number | undefined, Float64Array[]>();
  const scores = candidates.map(({ rounds, threshold = model.threshold }) => {
    const state = truncate && rounds !== undefined ? truncate(model.state, rounds) : model.state;
    const predictions = byRounds.get(rounds) ?? scoreVector({ ...model, state }, features, context);
    byRounds.set(rounds, predictions);
    return computeMetric(search.metric, { ...model, threshold }, predictions, label);
  });
  return { scores, weights: search.wantsWeights ? readWeights(output) : undefined };
}

/** Fits and scores one group of candidates on one fold. Each thread defines it for itself. */
export const defineTrialKernel = (registry: Registry): Kernel<Search, Trial, TrialResult> =>
  defineKernel<Search, Trial, TrialResult>({
    name: 'tune',
    prepare(search, context) {
      const surroundings = createTrialContext(context, registry);
      const preparer = new FoldCache(search, surroundings);
      return async ({ fit, fold }) => {
        const { chain, candidates } = search.fits[fit];
        try {
          return await scoreFit(
            search.fits[fit],
            await preparer.prepare(fold, chain.slice(0, -1)),
            search,
            surroundings,
          );
        } catch (error) {
          if (!(error instanceof ProblemError)) throw error;
          return fail(
            error.problem.code,
            `Candidate ${candidates[0].position + 1}, fold ${fold + 1}: ${error.message}`,
          );
        }
      };
    },
  });

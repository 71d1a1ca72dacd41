import { fail, ProblemError } from '../../shared/problems';
import type { ChainLink, Registry } from '../kit/definition';
import type { Fold } from '../learn/folds';
import type { ExecutionContext } from '../pipeline/execute';
import { collectGarbage } from '../table/garbage';
import { takeRows } from '../table/select-rows';
import type { Table } from '../table/types';
import {
  defineKernel,
  singleThreadPool,
  type Kernel,
  type KernelContext,
} from '../threads/thread-pool';
import type { SharedFit } from './grid';
import { advance, type FoldParts } from './refit';
import { scoreFit, type Scoring, type TrialResult } from './score-fit';

const RARE_CLASS_REMEDY =
  ' All rows of the other class are in the part that this fold holds out or cannot use. ' +
  'Cross-validation needs several rows of each class, in different groups or periods.';

const MIN_LARGE_CELLS = 5e6;

/** A search on a large table goes fold by fold, so that a thread holds only one at a time. */
export const isLarge = (top: Table): boolean =>
  top.rowCount * top.columns.length >= MIN_LARGE_CELLS;

export interface Search extends Scoring {
  top: Table;
  folds: Fold[];
  fits: SharedFit[];
}

export interface Trial {
  fit: number;
  fold: number;
}

export function createTrialContext(context: KernelContext, registry: Registry): ExecutionContext {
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
    if (isLarge(this.search.top)) {
      if (!this.stages.has(fold)) this.stages.clear();
      // The last trial's features, and perhaps its fold, are dead by now.
      collectGarbage();
    }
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
          const { code } = error.problem;
          const remedy = code === 'one-class' ? RARE_CLASS_REMEDY : '';
          return fail(
            code,
            `Candidate ${candidates[0].position + 1}, fold ${fold + 1}: ${error.message}${remedy}`,
          );
        }
      };
    },
  });

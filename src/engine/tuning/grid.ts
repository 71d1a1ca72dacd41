import type { Json } from '../../shared/json';
import { LIMITS } from '../../shared/limits';
import { fail, toProblem } from '../../shared/problems';
import { didYouMean, formatNames, pluralize } from '../../shared/wording';
import type { ChainLink, InferContext } from '../kit/definition';
import { parseParams } from '../kit/parse-params';
import type { Model } from '../recipe/model/model';
import type { GridEntry } from './tune-view';

type Definitions = Pick<InferContext, 'registry'>;

/** One point of the grid. */
export interface Setting {
  /** By "node.param". */
  params: Record<string, Json>;
  chain: ChainLink[];
}

export const formatGridKey = ({ node, param }: GridEntry): string => `${node}.${param}`;

function refuse(message: string): never {
  return fail('bad-parameter', message, { param: 'grid' });
}

export function candidateCount(grid: GridEntry[]): number {
  return grid.reduce((count, { values }) => count * values.length, 1);
}

/** Validates the entry's values as parameters of the node. */
function parseGridValues(link: ChainLink, entry: GridEntry, { registry }: Definitions): unknown[] {
  return entry.values.map((value) => {
    try {
      return parseParams(registry.get(link.type), { ...link.params, [entry.param]: value })[
        entry.param
      ];
    } catch (error) {
      return refuse(
        `The grid's value ${JSON.stringify(value).slice(0, 80)} for "${link.id}" is not valid. ${toProblem(error).message}`,
      );
    }
  });
}

/** Every combination of the grid's values, the last entry varying fastest. */
export function expandGrid(grid: GridEntry[], chain: ChainLink[], context: Definitions): Setting[] {
  if (candidateCount(grid) > LIMITS.gridCandidates) {
    const size = `${pluralize(candidateCount(grid), 'candidate')}, and the limit is ${pluralize(LIMITS.gridCandidates, 'candidate')}`;
    fail(
      'too-many-candidates',
      `The grid has ${size}. Search a coarse grid first, then around the best candidate.`,
      { param: 'grid' },
    );
  }
  const ids = chain.map(({ id }) => id);
  let settings: Setting[] = [{ params: {}, chain }];
  for (const entry of grid) {
    const key = formatGridKey(entry);
    const position = ids.indexOf(entry.node);
    if (position < 0)
      refuse(
        `The grid names "${entry.node}", but only ${formatNames(ids, 10)} can be refitted.${didYouMean(entry.node, ids)}`,
      );
    if (entry.values.length === 0) refuse(`Give "${key}" at least one value to try.`);
    if (Object.hasOwn(settings[0].params, key)) refuse(`The grid names "${key}" twice.`);
    const parsed = parseGridValues(chain[position], entry, context);
    settings = settings.flatMap((setting) => {
      const link = setting.chain[position];
      return entry.values.map((value, i) => ({
        params: { ...setting.params, [key]: value },
        chain: setting.chain.with(position, {
          ...link,
          params: { ...link.params, [entry.param]: parsed[i] },
        }),
      }));
    });
  }
  return settings;
}

/** A fold with fewer distinct values could otherwise take a quantity for classes. */
export function pinTask({ task }: Pick<Model, 'task'>, setting: Setting): Setting {
  const { chain } = setting;
  const model = chain[chain.length - 1];
  const params = { ...model.params, task: model.params.task ?? task };
  return { ...setting, chain: chain.with(-1, { ...model, params }) };
}

/** With nearly equal classes, the folds could otherwise disagree on which is the rarer. */
export function pinPositiveClass(
  { classes }: Model,
  grid: GridEntry[],
  settings: Setting[],
): Setting[] {
  const changesClasses = grid.some(({ param }) =>
    ['label', 'positive', 'task', 'expression'].includes(param),
  );
  if (classes?.values.length !== 2 || changesClasses) return settings;
  return settings.map(({ params, chain }) => {
    const model = chain[chain.length - 1];
    return {
      params,
      chain: chain.with(-1, { ...model, params: { ...model.params, positive: classes.values[1] } }),
    };
  });
}

/** Candidates that one fit serves: they differ only in the threshold or the number of rounds. */
export interface SharedFit {
  chain: ChainLink[];
  candidates: { position: number; threshold?: number; rounds?: number }[];
}

/** Fits with the same preprocessing come together, so that each thread prepares it once per fold. */
export function groupSharedFits(settings: Setting[], { registry }: Definitions): SharedFit[] {
  const byPreparation = new Map<string, Map<string, SharedFit>>();
  settings.forEach(({ chain }, position) => {
    const model = chain[chain.length - 1];
    const roundsParam = registry.get(model.type).learner?.rounds?.param;
    const { threshold, [roundsParam ?? 'threshold']: counting, ...rest } = model.params;
    const rounds = roundsParam === undefined ? undefined : (counting as number);

    const preparation = JSON.stringify(chain.slice(0, -1));
    const fits = byPreparation.get(preparation) ?? new Map<string, SharedFit>();
    byPreparation.set(preparation, fits);
    const fit = fits.get(JSON.stringify(rest)) ?? { chain, candidates: [] };
    fits.set(JSON.stringify(rest), fit);
    if (rounds !== undefined && fit.candidates.every((other) => rounds > (other.rounds ?? 0)))
      fit.chain = chain;
    fit.candidates.push({ position, threshold: threshold as number | undefined, rounds });
  });
  return [...byPreparation.values()].flatMap((fits) => [...fits.values()]);
}

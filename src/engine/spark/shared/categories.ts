import { UNSEEN_LEVEL, type Categories } from '../../nodes/encode/categories';
import type { Reporter } from '../../problems';
import { call } from '../python';
import type { ReportContext } from '../translation';

interface IndexerSettings {
  inputCols: string[];
  levels: Categories['levels'][];
  usual: number[];
  unseen: Categories['unseen'];
}

/** What the stage's indexers learned, by column. */
export async function fittedCategories(context: ReportContext): Promise<Map<string, Categories>> {
  const indexers = await context.ask<IndexerSettings[]>(
    call('settings_of', context.fitted, 'CategoryIndexerModel'),
  );
  return new Map(
    indexers.flatMap(({ inputCols, levels, usual, unseen }) =>
      inputCols.map((name, i) => [name, { levels: levels[i], mostFrequent: usual[i], unseen }]),
    ),
  );
}

/** How many levels have rows of their own. */
export function levelCount(name: string, { levels }: Categories, reporter: Reporter): number {
  const count = levels.length - Number(levels.at(-1) === UNSEEN_LEVEL);
  if (count === 1) {
    const message = `"${name}" has the same value in every row, so a model can learn nothing from it.`;
    reporter.warn('constant-column', message);
  }
  return count;
}

import type { Reporter } from '../../../shared/problems';
import { call, construct, type Call } from '../../codegen/python';
import type { ReportContext } from '../../kit/spark-translation';
import { UNSEEN_LEVEL, type Categories } from './categories';

interface IndexerSettings {
  inputCols: string[];
  levels: Categories['levels'][];
  usual: number[];
  unseen: Categories['unseen'];
}

/** What the stage's indexers learned, by column. */
export async function fetchCategories(context: ReportContext): Promise<Map<string, Categories>> {
  const indexers = await context.ask<IndexerSettings[]>(
    call('get_stage_settings', context.fitted, 'CategoryIndexerModel'),
  );
  return new Map(
    indexers.flatMap(({ inputCols, levels, usual, unseen }) =>
      inputCols.map((name, i) => [name, { levels: levels[i], mostFrequent: usual[i], unseen }]),
    ),
  );
}

/** How many levels have rows of their own. */
export function countLevels(name: string, { levels }: Categories, reporter: Reporter): number {
  const count = levels.length - Number(levels.at(-1) === UNSEEN_LEVEL);
  if (count === 1) {
    const message = `"${name}" has the same value in every row, so a model can learn nothing from it.`;
    reporter.warn('constant-column', message);
  }
  return count;
}

export function buildIndexerStage(
  { levels, mostFrequent, unseen }: Categories,
  input: string,
  output: string,
): Call {
  const columns = { inputCols: [input], outputCols: [output] };
  return construct('CategoryIndexerModel', {
    ...columns,
    levels: [levels],
    usual: [mostFrequent],
    unseen,
  });
}

export function buildEncoderStage(
  categories: Categories,
  width: number,
  input: string,
  output: string,
): Call {
  return call('PipelineModel', [
    buildIndexerStage(categories, input, '_codes0'),
    construct('CategoryEncoderModel', {
      inputCols: ['_codes0'],
      outputCols: [output],
      widths: [width],
    }),
    construct('WithColumns', { drop: ['_codes0'] }),
  ]);
}

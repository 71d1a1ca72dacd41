import { ProblemError, silentReporter, type Reporter } from '../../shared/problems';
import type { ReadOptions } from '../files/source';
import { readBatches, sampleFile } from '../files/tables/read';
import { writeBatches } from '../files/tables/write';
import { findLineageRoots } from '../table/lineage';
import { lookUpColumn } from '../table/schema';
import type { Table } from '../table/types';
import { getDateFormat } from './conform';
import type { ReplayContext } from './contracts';
import type { Model } from './model';
import { withPredictions } from './predictions';

/** Ways to read a new file, the most likely first. It need not be laid out like the training file. */
function listReadOptions(model: Model): ReadOptions[] {
  const roots = findLineageRoots(model.features);
  const trained = (roots.find((root) => root.kind === 'loaded')?.read ?? {}) as ReadOptions;
  // A code such as 007 or 1.0 stays text, even in a file where all of them look like numbers.
  const types = Object.fromEntries(
    roots.flatMap(({ name, type }) => (type === 'text' ? [[name, type]] : [])),
  );
  const { missing, rowNumber, names } = trained;
  const formats = new Set(roots.flatMap((root) => getDateFormat(root) ?? []));
  const dateFormat = formats.size === 1 ? [...formats][0] : undefined;
  const recorded = { ...trained, dateFormat, types, skipMalformed: false };
  const detected = { missing, dateFormat, rowNumber, types };
  if (!names) return [recorded, detected];
  const labels = model.label
    ? findLineageRoots(model.label).filter((root) => !roots.includes(root))
    : [];
  const unlabelled = names.filter((name) => !labels.some((label) => label.name === name));
  return [detected, recorded, { ...recorded, names: unlabelled }];
}

async function chooseReadOptions(
  model: Model,
  path: string,
  given: ReadOptions,
): Promise<ReadOptions> {
  const needed = findLineageRoots(model.features);
  let best = { options: given, found: -1 };
  for (const way of listReadOptions(model)) {
    const options = { ...way, ...given };
    try {
      const { table } = await sampleFile(path, { ...options, types: given.types }, silentReporter);
      const found = needed.filter(({ name }) => lookUpColumn(table, name)).length;
      const types = Object.entries({ ...way.types, ...given.types }).filter(([name]) =>
        lookUpColumn(table, name),
      );
      if (found > best.found)
        best = { options: { ...options, types: Object.fromEntries(types) }, found };
    } catch (error) {
      // Where no way works, reading the file properly reports why.
      if (!(error instanceof ProblemError)) throw error;
    }
  }
  return best.options;
}

/** Counts in messages are of one batch, so from the second on they say where. */
function prefixWithRow(first: number, reporter: Reporter): Reporter {
  const where = first > 1 ? `From row ${first} on: ` : '';
  return {
    warn: (code, message) => reporter.warn(code, where + message),
    note: (code, message) => reporter.note(code, where + message),
  };
}

/** Writes the rows of `input` with the model's predictions, a batch at a time. Returns their count. */
export async function scoreFile(
  model: Model,
  input: string,
  output: string,
  given: ReadOptions,
  context: ReplayContext,
): Promise<number> {
  const options = await chooseReadOptions(model, input, given);
  async function* scoreBatches(): AsyncGenerator<Table> {
    let first = 1;
    for await (const batch of readBatches(input, options, context)) {
      context.signal.throwIfAborted();
      yield await withPredictions(model, batch, { ...context, ...prefixWithRow(first, context) });
      first += batch.rowCount;
    }
  }
  return writeBatches(output, scoreBatches(), {}, context);
}

import { silentReporter, type Reporter } from '../../../shared/problems';
import {
  findLineageRoots,
  getLineage,
  listAncestry,
  withSource,
  type LoadedLineage,
} from '../../table/lineage';
import type { Schema, Table } from '../../table/types';
import { NEW_SOURCE } from '../matching/input-columns';
import type { ModelSchema } from '../model/model';

/**
 * The first loaded column of a table that comes straight from a Load which guessed otherwise than
 * training whether there is a header, and so found none of the model's names.
 */
export function findHeaderMismatch(model: ModelSchema, schema: Schema): LoadedLineage | undefined {
  const trained = findLineageRoots(model.features).find((root) => root.kind === 'loaded')?.reading;
  const own = schema.columns.map(getLineage).find((each) => each.kind === 'loaded' && each.reading);
  if (schema.history?.length !== 1 || own?.kind !== 'loaded' || own.read.header !== undefined)
    return undefined;
  const headers = [own.reading?.header, trained?.header];
  if (!headers.includes(true) || !headers.includes(false)) return undefined;
  const names = new Set(listAncestry(model.features).map(({ name }) => name));
  // A first row that is taken for data can be a header only if training had to be told so.
  const isPossible =
    trained?.header === false ||
    findLineageRoots(model.features).some((root) => root.kind === 'loaded' && root.read.header);
  return isPossible && !schema.columns.some(({ name }) => names.has(name)) ? own : undefined;
}

/** The table, read again with the training file's header setting where that is needed. */
export async function withTrainingHeader(
  model: ModelSchema,
  table: Table,
  context: Reporter & { signal: AbortSignal },
): Promise<Table> {
  const own = findHeaderMismatch(model, table);
  const isWhole = table.columns.every((column) => column.type !== 'vector' && !column.rows);
  if (!own?.file || !isWhole) return table;
  const header = !own.reading?.header;
  const file = { path: own.file.path, options: { ...own.file.options, header } };
  const { readTable } = await import('../../files/tables/read');
  const again = await readTable(file.path, file.options, {
    ...silentReporter,
    signal: context.signal,
  });
  const meaning = header ? 'the names of the columns' : 'data';
  context.warn(
    'no-header',
    `As in the training file, the first row is read as ${meaning}, though Load shows it otherwise. Set that in Load.`,
  );
  const columns = again.columns.map((column) => ({
    ...column,
    lineage: withSource({ ...(getLineage(column) as LoadedLineage), file }, NEW_SOURCE),
  }));
  return { ...again, columns };
}

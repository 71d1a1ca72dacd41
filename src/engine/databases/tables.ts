import { fail } from '../../shared/problems';
import { didYouMean, formatNames } from '../../shared/wording';

export interface TableEntry {
  /** The value of the `table` parameter: with the schema, unless that is the default one. */
  name: string;
  schema: string;
  table: string;
  isView: boolean;
  /** The server's estimate. */
  rows?: number;
}

/** A table is looked up and then quoted, so its name is never read as SQL. */
export function findTable(tables: TableEntry[], wanted: string): TableEntry {
  const findAll = (normalize: (name: string) => string): TableEntry[] =>
    tables.filter(({ name, schema, table }) =>
      [name, `${schema}.${table}`].map(normalize).includes(normalize(wanted)),
    );
  const exact = findAll(String);
  const found = exact.length > 0 ? exact : findAll((name) => name.toLowerCase());
  if (found.length === 1) return found[0];
  const names = tables.map(({ name }) => name);
  const others = names.length > 0 ? ` There are ${formatNames(names)}.` : '';
  const message =
    found.length > 1
      ? `Several tables match "${wanted}". Give the schema too, in the exact spelling.`
      : `There is no table "${wanted}" that you may read.${didYouMean(wanted, names) || others}`;
  return fail('unknown-table', message, { param: 'table' });
}

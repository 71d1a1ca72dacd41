import { copyFile } from 'node:fs/promises';
import { join } from 'node:path';
import { withConnection } from '../../sql/database';
import { quoteName, quoteText } from '../../sql/quote';
import { writeColumns } from '../../sql/to-duckdb';
import { quotePath } from '../duckdb-path';
import { makeScratch } from '../scratch';
import type { Writer } from '../sheet';
import { NAMES_KEY } from './read-parquet';

/** A group of rows is held in memory until it is written. */
const GROUP_CELLS = 4_000_000;
const MAX_GROUP_ROWS = 122_880;

/** DuckDB treats names that differ only in case as equal. */
function makeNamesDistinct(names: string[]): string[] {
  const taken = new Set<string>();
  return names.map((name) => {
    let own = name;
    for (let copy = 2; taken.has(own.toLowerCase()); copy++) own = `${name}_${copy}`;
    taken.add(own.toLowerCase());
    return own;
  });
}

/** A Parquet file cannot be appended to, so each sheet becomes a part, and the parts are joined. */
export const writeParquet: Writer = async (path, sheets, _options, { signal }) => {
  const scratch = await makeScratch();
  try {
    await withConnection('files', signal, async (connection) => {
      const parts: string[] = [];
      let format = '';
      for await (const { names, columns, rowCount } of sheets) {
        const stored = makeNamesDistinct(names);
        const isChanged = stored.some((name, column) => name !== names[column]);
        const kept = isChanged
          ? `, KV_METADATA {'${NAMES_KEY}': ${quoteText(JSON.stringify(names))}}`
          : '';
        const groupRows = Math.max(2048, Math.floor(GROUP_CELLS / names.length));
        format = `FORMAT parquet, ROW_GROUP_SIZE ${Math.min(groupRows, MAX_GROUP_ROWS)}${kept}`;
        const own = await writeColumns(connection, 'part', columns, rowCount, signal);
        const selection = own.map((name, column) => `${name} AS ${quoteName(stored[column])}`);
        const part = join(scratch.folder, `${parts.length}.parquet`);
        await connection.duckdb.query(
          connection.handle,
          `COPY (SELECT ${selection.join(', ')} FROM part) TO ${quoteText(part)} (${format})`,
        );
        await connection.duckdb.query(connection.handle, 'DROP TABLE part');
        parts.push(part);
      }
      if (parts.length === 1) return copyFile(parts[0], path);
      const all = `FROM read_parquet([${parts.map(quotePath).join(', ')}], hive_partitioning = false)`;
      await connection.duckdb.query(
        connection.handle,
        `COPY (${all}) TO ${quoteText(path)} (${format})`,
      );
    });
  } finally {
    await scratch.remove();
  }
};

import type { Database } from 'node-sqlite3-wasm';
import { ownValue } from '../../../shared/json';
import type { Reporter } from '../../../shared/problems';
import type { ColumnKind } from '../../databases/column-reader';
import { parseTimestamp } from '../../databases/timestamps';
import { quoteName, quoteText } from '../../sql/quote';
import { excerpt, type ReadOptions } from '../source';

export interface DeclaredColumn {
  name: string;
  type: string;
}

export interface SqliteColumn {
  name: string;
  kind: ColumnKind;
  /** What to select for it. */
  sql: string;
}

type Content = 'flag' | 'integer' | 'real' | 'date' | 'timestamp' | 'empty' | 'word' | 'blob';

function classifyTime(text: unknown): Content {
  const parsed = parseTimestamp(String(text));
  if (!parsed) return 'word';
  return parsed.microseconds === undefined ? 'date' : 'timestamp';
}

function buildClassifier(value: string): string {
  return `CASE typeof(${value})
    WHEN 'null' THEN NULL
    WHEN 'integer' THEN iif(${value} IN (0, 1), 'flag', 'integer')
    WHEN 'text' THEN CASE WHEN ${value} = '' COLLATE BINARY THEN 'empty'
      WHEN ${value} GLOB '[0-9][0-9][0-9][0-9]-*' THEN classify_time(${value}) ELSE 'word' END
    ELSE typeof(${value}) END`;
}

/** Enough of what each column holds to choose its type. */
function findContents(database: Database, from: string, values: string[]): Content[][] {
  database.function('classify_time', classifyTime, { deterministic: true });
  const summarize = (aggregates: string[]): Content[][] => {
    const selected = aggregates.map((aggregate, i) => `${aggregate} AS c${i}`);
    const lists = Object.values(database.get(`SELECT ${selected.join(', ')} FROM ${from}`) ?? {});
    return lists.map((list) => (list ? (String(list).split(',') as Content[]) : []));
  };
  // Numbers sort before text, so the two ends settle a column unless it may hold dates or gaps.
  const ends = summarize(
    values.map((value) => {
      const [least, most] = ['min', 'max'].map((end) =>
        buildClassifier(`${end}(${value} COLLATE BINARY)`),
      );
      return `concat_ws(',', iif(max(typeof(${value}) = 'real'), 'real', NULL), ${least}, ${most})`;
    }),
  );
  const isOpen = ends.map((contents) => /^(date|timestamp|empty)$/.test(contents.at(-1) ?? ''));
  if (!isOpen.includes(true)) return ends;
  const all = summarize(
    values.map((value, i) =>
      isOpen[i] ? `group_concat(DISTINCT ${buildClassifier(value)})` : 'NULL',
    ),
  );
  return ends.map((contents, i) => (isOpen[i] ? all[i] : contents));
}

function getDeclaredKind(type: string): ColumnKind {
  if (/BOOL/i.test(type)) return 'boolean';
  if (/TIMESTAMP|DATETIME/i.test(type)) return 'timestamp';
  if (/DATE/i.test(type)) return 'date';
  if (/INT/i.test(type)) return 'integer';
  return /REAL|FLOA|DOUB|NUM|DEC/i.test(type) ? 'number' : 'text';
}

/** SQLite lets any column hold any value, so the values decide, and the declared type only hints. */
function chooseKind(contents: Content[], declared: string): ColumnKind {
  const filled = contents.filter((content) => content !== 'empty');
  const holdsOnly = (...allowed: Content[]): boolean =>
    filled.every((content) => allowed.includes(content));
  const hint = getDeclaredKind(declared);
  if (filled.length === 0) return hint;
  if (holdsOnly('flag') && hint === 'boolean') return 'boolean';
  if (holdsOnly('flag', 'integer')) return 'integer';
  if (holdsOnly('flag', 'integer', 'real')) return 'decimal';
  if (holdsOnly('date')) return hint === 'timestamp' ? hint : 'date';
  return holdsOnly('date', 'timestamp') ? 'timestamp' : 'text';
}

/** The library cuts text at a NUL, so such text is fetched as bytes. Binary data becomes text. */
function selectText(value: string): string {
  return `CASE WHEN typeof(${value}) = 'blob' THEN '\\x' || lower(hex(${value}))
    WHEN typeof(${value}) = 'text' AND instr(${value}, char(0)) THEN CAST(${value} AS BLOB)
    ELSE ${value} END`;
}

/** Looks at every row of `from` to give each column one type. */
export function typeColumns(
  database: Database,
  from: string,
  declared: DeclaredColumn[],
  options: ReadOptions,
  reporter: Reporter,
): SqliteColumn[] {
  const markers = options.missing ?? [];
  const values = declared.map(({ name }) => {
    const column = quoteName(name);
    if (markers.length === 0) return column;
    const isMarker = `${column} COLLATE BINARY IN (${markers.map(quoteText).join(', ')})`;
    return `iif(typeof(${column}) = 'text' AND ${isMarker}, NULL, ${column})`;
  });
  const found = findContents(database, from, values);

  function explainMixture(name: string, value: string): void {
    const sql = `SELECT ${value} AS word FROM ${from} WHERE typeof(${value}) = 'text' AND ${value} <> ''`;
    const word = database.get(sql)?.word;
    if (typeof word !== 'string') return;
    const label = `Treat ${excerpt(word)} as missing`;
    reporter.note(
      'widened-column',
      `"${name}" is read as text, because it holds ${excerpt(word)} among its numbers.`,
      { fix: { kind: 'set-param', label, param: 'missing', value: [...markers, word] } },
    );
  }

  return declared.map(({ name, type }, i) => {
    const contents = found[i];
    const wanted = ownValue(options.types, name);
    const kind = wanted === 'text' ? wanted : chooseKind(contents, type);
    if (kind === 'text') {
      const hasNumbers = contents.some((content) => ['flag', 'integer', 'real'].includes(content));
      if (hasNumbers && !wanted) explainMixture(name, values[i]);
      return { name, kind, sql: selectText(values[i]) };
    }
    if (!contents.includes('empty')) return { name, kind, sql: values[i] };
    reporter.note(
      'read-as-missing',
      `"${name}" is not text, so its empty texts are read as missing.`,
    );
    return { name, kind, sql: `nullif(${values[i]}, '')` };
  });
}

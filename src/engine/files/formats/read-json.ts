import { isRecord } from '../../../shared/json';
import { fail } from '../../../shared/problems';
import { pluralize } from '../../../shared/wording';
import { checkBuilders, TextBuilder } from '../../table/builders';
import { getStrings } from '../../table/dictionary';
import { isEmptyColumn } from '../names';
import {
  checkColumnCount,
  excerpt,
  MalformedRows,
  retryOnReadAgain,
  takeOnlyBatch,
  type RawBatch,
  type ReadContext,
  type ReadOptions,
  type Source,
} from '../source';
import { countLineEnds, TextFile } from '../text-file';
import { looksLikeCodes, wouldMerge } from './codes';
import { extractRecords } from './json-layouts';
import { isJsonString, jsonToCell, parseJson, visitFields } from './json-values';

const SAMPLE_CHARACTERS = 2 ** 18;
/** A document is parsed in one piece, which takes several times its size in memory. */
const MAX_DOCUMENT_CHARACTERS = 2 ** 28;
const RECORDS_AT_A_TIME = 1000;
const NUMERAL = /^[-+]?\d+([.,]\d+|e\d+)$/i;

type Records = AsyncIterable<unknown[]> | Iterable<unknown[]>;

interface JsonColumn {
  builder: TextBuilder;
  isStatedText?: boolean;
  /** The strings that look like a number. */
  numerals?: Set<string>;
}

function padWithMissing(builder: TextBuilder, rows: number): TextBuilder {
  if (builder.length < rows) {
    const first = builder.extend(rows - builder.length);
    builder.codes.fill(-1, first, rows);
  }
  return builder;
}

function finishBatch(columns: Map<string, JsonColumn>, rowCount: number): RawBatch {
  const all = [...columns].map(([key, { builder, isStatedText, numerals }]) => {
    const data = padWithMissing(builder, rowCount).finish();
    const hasCodes = (): boolean =>
      numerals !== undefined &&
      (looksLikeCodes(numerals) || wouldMerge(getStrings(data.dictionary), numerals));
    return {
      name: key === '' ? 'column_1' : key,
      data,
      isStatedText: isStatedText === false ? hasCodes() : isStatedText,
    };
  });
  // Where an object is null in some records, its fields are missing there; it is not a column
  // itself.
  const isParent = (name: string): boolean =>
    all.some((other) => other.name.startsWith(`${name}.`));
  return {
    columns: all.filter(({ name, data }) => !(isEmptyColumn(data) && isParent(name))),
    rowCount,
  };
}

async function* toBatches(records: Records, batchRows: number): AsyncGenerator<RawBatch> {
  let columns = new Map<string, JsonColumn>();
  let rowCount = 0;
  const add = (name: string, value: unknown): void => {
    const column = columns.get(name) ?? { builder: new TextBuilder() };
    checkColumnCount(columns.set(name, column).size);
    if (column.builder.length > rowCount) {
      fail(
        'bad-file',
        `A record has both a key "${name}" and a nested value of that name. Rename one.`,
      );
    }
    padWithMissing(column.builder, rowCount).push(jsonToCell(value));
    if (isJsonString(value) && NUMERAL.test(value)) (column.numerals ??= new Set()).add(value);
    if (value !== null) column.isStatedText = isJsonString(value) && column.isStatedText !== false;
  };
  for await (const some of records) {
    for (const record of some) {
      if (rowCount >= batchRows) {
        yield finishBatch(columns, rowCount);
        columns = new Map(
          [...columns.keys()].map((name) => [name, { builder: new TextBuilder() }]),
        );
        rowCount = 0;
      }
      if (isRecord(record)) visitFields(record, add);
      else if (record !== null) add('value', record);
      rowCount++;
    }
    checkBuilders([{ bytes: 4 * rowCount * columns.size }]);
    checkBuilders([...columns.values()].map(({ builder }) => builder));
  }
  yield finishBatch(columns, rowCount);
}

function refuseDocument(): never {
  const limit = pluralize(MAX_DOCUMENT_CHARACTERS / 2 ** 20, 'MB', 'MB');
  return fail(
    'too-large',
    `A JSON document can be at most ${limit}. Save it as JSON Lines or Parquet.`,
  );
}

function tryParse(text: string): unknown {
  try {
    return parseJson(text);
  } catch {
    return undefined;
  }
}

async function* parseLines(
  chunks: AsyncIterable<string> | string[],
  malformed: MalformedRows,
): AsyncGenerator<unknown[]> {
  let line = 0;
  const parsed = (text: string): unknown[] => {
    line++;
    if (text.trim() === '') return [];
    const record = tryParse(text.replace(/,\s*$/, ''));
    if (isRecord(record)) return [record];
    malformed.add(line, `is not a valid JSON object: ${excerpt(text)}`);
    return [];
  };
  let rest = '';
  for await (const chunk of chunks) {
    const lines = chunk.split('\n');
    lines[0] = rest + lines[0];
    rest = lines.pop() ?? '';
    if (rest.length > MAX_DOCUMENT_CHARACTERS) refuseDocument();
    yield lines.flatMap(parsed);
  }
  yield parsed(rest);
}

function parseDocument(text: string): unknown {
  const document = tryParse(text);
  if (document !== undefined) return document;
  try {
    return JSON.parse(text);
  } catch (error) {
    const cause = (error as Error).message.replace(/\s+/g, ' ');
    const position = /position (\d+)/.exec(cause)?.[1] ?? /,\s*[\]}]/.exec(text)?.index;
    const where =
      position === undefined
        ? ''
        : ` at line ${countLineEnds(text.slice(0, Number(position))) + 1}`;
    return fail('bad-file', `The file is not valid JSON${where}: ${cause}.`);
  }
}

/** Closes the start of a long document after its last whole record, so that it can be sampled. */
function closeTruncatedJson(head: string): string | undefined {
  const open: string[] = [];
  let best: { end: number; closers: string } | undefined;
  for (const { 0: token, index } of head.matchAll(/"[^"\\]*(?:\\.[^"\\]*)*"?|[[\]{}]/g)) {
    if (token === '[' || token === '{') open.unshift(token === '[' ? ']' : '}');
    else if (token[0] !== '"') open.shift();
    if (open.length > 100) return undefined;
    if (token === '}' && open[0] === ']' && open.indexOf(']', 1) < 0)
      best = { end: index + 1, closers: open.join('') };
  }
  // An early cut means that the rows are elsewhere, as after a short list of details.
  return best && 2 * best.end > head.length ? head.slice(0, best.end) + best.closers : undefined;
}

/**
 * The content decides, because files named .json often hold one record per line, and the reverse.
 */
function hasRecordLines(head: string, { format }: ReadOptions): boolean {
  const lines = head.split('\n', 50).filter((line) => line.trim() !== '');
  const records = lines.filter((line) => /^\{.*\},?\s*$/.test(line)).length;
  if (/^\s*(\[|\{\s*\n)/.test(head) || /\[\s*$/.test(lines[0] ?? '')) return false;
  return format === 'jsonl' || (lines.length > 1 && records > 0);
}

export async function openJson(
  path: string,
  options: ReadOptions,
  context: ReadContext,
): Promise<Source> {
  const file = new TextFile(path, options.encoding, context);
  const head = await file.head(SAMPLE_CHARACTERS, 0);
  const isLines = hasRecordLines(head.text, options);
  let obstacle: string | undefined;
  const readRows = (text: string): unknown[] => {
    const document = parseDocument(text);
    const records = extractRecords(document, options, context);
    const isPlain = (records === document || records[0] === document) && records.every(isRecord);
    if (!isPlain) obstacle = 'JSON that is not a list of records or one record a line';
    return records;
  };

  async function* allRecords(): AsyncGenerator<unknown[]> {
    if (isLines) {
      const malformed = new MalformedRows(options);
      yield* parseLines(file.chunks(), malformed);
      return malformed.report(context);
    }
    let text = '';
    for await (const chunk of file.chunks()) {
      text += chunk;
      if (text.length > MAX_DOCUMENT_CHARACTERS) refuseDocument();
    }
    const records = readRows(text);
    for (let start = 0; start < records.length; start += RECORDS_AT_A_TIME) {
      context.checkCancelled?.();
      yield records.slice(start, start + RECORDS_AT_A_TIME);
    }
  }

  function firstRecords(): Records | undefined {
    const { text, isWhole } = head;
    const start = isWhole
      ? undefined
      : isLines
        ? text.slice(0, text.lastIndexOf('\n') + 1)
        : closeTruncatedJson(text);
    if (!start) return undefined;
    return isLines ? parseLines([start], new MalformedRows(options)) : [readRows(start)];
  }

  return {
    get obstacle() {
      return obstacle;
    },
    get detected() {
      return { format: isLines ? 'jsonl' : 'json', encoding: file.encoding };
    },
    sample: () =>
      retryOnReadAgain(async () => {
        const first = firstRecords();
        const batch = await takeOnlyBatch(toBatches(first ?? allRecords(), Infinity));
        return { ...batch, isWhole: !first };
      }),
    batches: (batchRows) => toBatches(allRecords(), batchRows),
  };
}

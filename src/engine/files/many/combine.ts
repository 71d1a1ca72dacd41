import { ProblemError, type Reporter } from '../../../shared/problems';
import { checkTableBytes } from '../../table/buffers';
import { NumberBuilder } from '../../table/builders';
import { concatColumns, copyColumn, createMissingColumn, findWidestType } from '../../table/stack';
import { MICROSECONDS_PER_DAY, type NumericData } from '../../table/types';
import { adviseOnLastRow } from '../cells/advice';
import { asText } from '../cells/convert';
import { ColumnComparison } from '../compare-columns';
import { isEmptyColumn } from '../names';
import type { Part } from '../parts';
import {
  ReadAgain,
  retryOnReadAgain,
  takeOnlyBatch,
  type FileData,
  type FileType,
  type OpenSource,
  type RawBatch,
  type RawColumn,
  type ReadContext,
  type ReadOptions,
  type Source,
} from '../source';
import { noteRounding } from '../stored-types';

/** Of files that do not state their types, a preview looks at no more. */
const SAMPLED_FILES = 12;
const MAX_MESSAGES_OF_A_KIND = 5;

type Sign = Pick<RawColumn, 'decimal' | 'isAmbiguous'>;

function toTimestamps({ values }: NumericData): NumericData {
  const builder = new NumberBuilder('timestamp');
  builder.extend(values.length);
  values.forEach((days, row) => {
    if (Number.isNaN(days)) builder.values[row] = NaN;
    else builder.setInteger(row, BigInt(days) * BigInt(MICROSECONDS_PER_DAY));
  });
  return builder.finish();
}

function widen(data: FileData | undefined, type: FileType, rowCount: number): FileData {
  if (data?.type === type) return data;
  if (!data || data.type === 'text')
    return copyColumn(createMissingColumn(type, rowCount) as FileData);
  if (type === 'text') return asText(data);
  return type === 'timestamp' ? toTimestamps(data) : { type, values: data.values };
}

/** Files of one shape, each read by its own reader, with one type for each column over all of them. */
class CombinedSource implements Source {
  isTyped?: boolean;
  obstacle?: string;
  private readonly opened = new Map<number, { source: Source; texts: number }>();
  /** In order of first appearance. A column without any value so far has no type. */
  private readonly types = new Map<string, FileType | undefined>();
  /** Columns that some reader took for numbers, but which must be judged from their text. */
  private readonly texts = new Set<string>();
  private readonly converted = new Set<string>();
  private readonly signs = new Map<string, Sign>();
  private readonly comparison: ColumnComparison;
  private readonly messages = new Map<string, Set<string>>();
  private firstLayout?: string;
  private hasChanged = false;
  detected: Source['detected'] = {};

  constructor(
    private readonly files: Part[],
    private readonly openFile: OpenSource,
    private readonly options: ReadOptions,
    private readonly context: ReadContext,
  ) {
    this.comparison = new ColumnComparison(context);
  }

  /** Files of one shape tend to share their faults, so only the first few of a kind are shown. */
  private createContext(part: number): ReadContext {
    const { name } = this.files[part];
    const report =
      (severity: keyof Reporter): Reporter['warn'] =>
      (code, message, details) => {
        const names = this.messages.get(code) ?? new Set();
        this.messages.set(code, names);
        if (severity === 'warn' || names.add(name).size <= MAX_MESSAGES_OF_A_KIND)
          this.context[severity](code, `"${name}": ${message}`, details);
      };
    const progress = (share: number): void =>
      this.context.progress?.((part + share) / this.files.length);
    return { ...this.context, warn: report('warn'), note: report('note'), progress };
  }

  private refuse(part: number, error: unknown): never {
    if (!(error instanceof ProblemError)) throw error;
    const { problem } = error;
    throw new ProblemError({
      ...problem,
      message: `"${this.files[part].name}": ${problem.message}`,
    });
  }

  async open(part: number): Promise<Source> {
    this.context.checkCancelled?.();
    const known = this.opened.get(part);
    if (known?.texts === this.texts.size) return known.source;
    await known?.source.close?.();
    const types = Object.fromEntries([
      ...[...this.texts].map((name) => [name, 'text']),
      ...Object.entries(this.options.types ?? {}).filter(([name]) => !this.texts.has(name)),
    ]);
    const options = this.texts.size > 0 ? { ...this.options, types } : this.options;
    const source = await this.openFile(
      this.files[part].path,
      options,
      this.createContext(part),
    ).catch((error) => this.refuse(part, error));
    this.opened.set(part, { source, texts: this.texts.size });
    if (part === 0) [this.isTyped, this.detected] = [source.isTyped, source.detected];
    return source;
  }

  /** Whether files disagree on the decimal sign, and one of them only guessed it. */
  private hasOpenSign({ name, decimal, isAmbiguous }: RawColumn): boolean {
    if (!decimal) return false;
    const known = this.signs.get(name) ?? { decimal, isAmbiguous };
    this.signs.set(name, { ...known, isAmbiguous: known.isAmbiguous && isAmbiguous });
    if (known.decimal === decimal) return false;
    this.obstacle ??= `files that write "${name}" with different decimal signs`;
    return Boolean(known.isAmbiguous || isAmbiguous);
  }

  private observe({ columns }: RawBatch): void {
    const before = this.texts.size;
    const isFirst = this.types.size === 0;
    for (const column of columns) {
      const { name, data } = column;
      const known = this.types.get(name);
      const isUnknown = data.type === 'text' && isEmptyColumn(data);
      const type = isUnknown
        ? known
        : ((findWidestType([known ?? data.type, data.type]) ?? 'text') as FileType);
      this.hasChanged ||= !isFirst && (type !== known || !this.types.has(name));
      this.types.set(name, type);
      if (this.isTyped) continue;
      if (data.type !== 'text') this.converted.add(name);
      if (this.converted.has(name) && (type === 'text' || this.hasOpenSign(column)))
        this.texts.add(name);
    }
    for (const name of this.texts) this.types.set(name, 'text');
    this.hasChanged ||= this.texts.size > before;
  }

  /** Call it once all of a file's columns are known. */
  private compare(part: number, source: Source, { columns }: RawBatch): void {
    const { name: file } = this.files[part];
    const described = columns.map(({ name, data }) => ({
      name,
      type: this.isTyped && !isEmptyColumn(data) ? data.type : undefined,
    }));
    this.comparison.add(file, described);
    const isByPosition = 'delimiter' in source.detected;
    const layout = JSON.stringify([source.detected, isByPosition && described]);
    if (part === 0) [this.firstLayout, this.detected] = [layout, source.detected];
    this.obstacle ??= source.obstacle;
    if (layout !== this.firstLayout)
      this.obstacle ??= `"${file}" together with "${this.files[0].name}", as it is laid out differently`;
  }

  private conform(part: number, batch: RawBatch): RawBatch {
    const byName = new Map(batch.columns.map((column) => [column.name, column]));
    const columns = [...this.types].map(([name, type = 'text']): RawColumn => {
      const column = byName.get(name);
      const exact = type === 'number' && column?.data.type === 'integer' && column.data.exact;
      const unsafe = exact && exact.find((value) => !Number.isSafeInteger(Number(value)));
      if (unsafe) noteRounding(name, String(unsafe), this.context);
      return { ...column, name, data: widen(column?.data, type, batch.rowCount) };
    });
    return { ...batch, columns, runs: [{ part, rows: batch.rowCount }] };
  }

  /** The first `count` files as one batch. */
  private async join(
    count: number,
    read: (source: Source) => Promise<RawBatch>,
  ): Promise<RawBatch> {
    const batches: RawBatch[] = [];
    let cells = 0;
    const readPart = async (part: number): Promise<void> => {
      const source = await this.open(part);
      const batch = await retryOnReadAgain(() => read(source)).catch((error) =>
        this.refuse(part, error),
      );
      if (!batches[part]) cells += batch.rowCount * batch.columns.length;
      checkTableBytes(4 * cells, 'The part of the table read so far');
      batches[part] = batch;
      this.observe(batch);
      this.compare(part, source, batch);
    };
    for (let part = 0; part < count; part++) await readPart(part);
    for (let part = 0; part < count; part++) {
      const isStale = ({ name, data }: RawColumn): boolean =>
        data.type !== 'text' && this.texts.has(name);
      if (batches[part].columns.some(isStale)) await readPart(part);
      if (!this.isTyped && part < count - 1)
        adviseOnLastRow(batches[part].columns, this.createContext(part));
    }
    const conformed = batches.map((batch, part) => this.conform(part, batch));
    const columns = [...this.types.keys()].map((name, column): RawColumn => {
      const pieces = conformed.map((batch) => batch.columns[column]);
      const stated = pieces.flatMap(({ isStatedText }) => isStatedText ?? []);
      return {
        name,
        ...this.signs.get(name),
        data: concatColumns(pieces.map(({ data }) => data)) as FileData,
        isStatedText: stated.length > 0 ? stated.every(Boolean) : undefined,
      };
    });
    const runs = conformed.flatMap((batch) => batch.runs ?? []);
    const rowCount = runs.reduce((sum, { rows }) => sum + rows, 0);
    return { columns, rowCount, runs };
  }

  async sample(): Promise<RawBatch & { isWhole: boolean }> {
    const count = this.isTyped ? this.files.length : Math.min(this.files.length, SAMPLED_FILES);
    let isWhole = count === this.files.length;
    const batch = await this.join(count, async (source) => {
      const sample = await source.sample();
      isWhole &&= sample.isWhole;
      return sample;
    });
    // A reader may convert in a whole read what it leaves as text in a sample.
    if (!this.isTyped) this.types.clear();
    return { ...batch, isWhole };
  }

  async *batches(batchRows: number): AsyncGenerator<RawBatch> {
    if (batchRows === Infinity)
      return yield await this.join(this.files.length, (source) =>
        takeOnlyBatch(source.batches(Infinity)),
      );
    this.hasChanged = false;
    for (let part = 0; part < this.files.length; part++) {
      const source = await this.open(part);
      let last: RawBatch | undefined;
      try {
        for await (last of source.batches(batchRows)) {
          this.observe(last);
          yield this.conform(part, last);
        }
      } catch (error) {
        this.refuse(part, error);
      }
      if (last) this.compare(part, source, last);
    }
    // Earlier batches had other types than the later ones. A typed file's sample has settled them.
    if (this.hasChanged && !this.isTyped) throw new ReadAgain();
  }

  async close(): Promise<void> {
    for (const { source } of this.opened.values()) await source.close?.();
  }
}

export async function combineFiles(
  files: Part[],
  openFile: OpenSource,
  options: ReadOptions,
  context: ReadContext,
): Promise<Source> {
  const combined = new CombinedSource(files, openFile, options, context);
  await combined.open(0);
  return combined;
}

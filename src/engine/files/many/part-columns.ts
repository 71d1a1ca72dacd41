import { allocateShared } from '../../table/buffers';
import { buildColumnData } from '../../table/cells';
import { getColumnLength } from '../../table/columns';
import { takeColumnRows } from '../../table/select-rows';
import { copyColumn } from '../../table/stack';
import type { Scalar } from '../../table/types';
import {
  overrideSource,
  type FileType,
  type RawBatch,
  type RawColumn,
  type Run,
  type Source,
} from '../source';

/** A column that has one value for all rows of a file: its name, or the value of a partition. */
export interface PartColumn {
  name: string;
  type: FileType;
  /** One for each file. */
  cells: Scalar[];
}

const NO_VALUE = /^(__HIVE_DEFAULT_PARTITION__|NULL|)$/i;
const TIMESTAMP = /^(\d{4}-\d\d-\d\d)(?:[ T](\d\d:\d\d:\d\d)(\.\d{1,6})?0*Z?)?$/;

export function decodeEscapes(text: string): string {
  return text.replace(/(%[0-9a-f]{2})+/gi, (escaped) => {
    try {
      return decodeURIComponent(escaped);
    } catch {
      return escaped;
    }
  });
}

/** Undefined unless the text is a value of that type, written in the usual way. */
export function parsePartitionValue(text: string, type: FileType): Scalar | undefined {
  if (type === 'text') return text;
  if (type === 'boolean') return /^(true|false)$/i.test(text) ? /^t/i.test(text) : undefined;
  if (type === 'number') return Number(text.replace(/^(-?)inf$/i, '$1Infinity'));
  if (type === 'integer') {
    const isWhole = /^(0|-?[1-9]\d*)$/.test(text);
    return isWhole && BigInt.asIntN(64, BigInt(text)) === BigInt(text) ? text : undefined;
  }
  const [, day, time, fraction = ''] = TIMESTAMP.exec(text) ?? [];
  const whole = `${day}T${time ?? '00:00:00'}`;
  if (!new Date(`${whole}Z`).toJSON()?.startsWith(whole)) return undefined;
  if (type === 'timestamp') return whole + fraction;
  return time === undefined ? day : undefined;
}

/** The `key=value` folders in each of these paths, as columns in the order of their names. */
export function findPartitions(paths: string[]): PartColumn[] {
  const texts = new Map<string, (string | null)[]>();
  paths.forEach((path, part) => {
    for (const folder of path.split('/').slice(0, -1)) {
      const [, key, value] = /^([^=]+)=(.*)$/s.exec(folder)?.map(decodeEscapes) ?? [];
      if (key === undefined) continue;
      const cells = texts.get(key) ?? paths.map(() => null);
      texts.set(key, cells);
      cells[part] = NO_VALUE.test(value) ? null : value;
    }
  });
  return [...texts]
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([name, cells]) => {
      for (const type of ['integer', 'date', 'timestamp'] as const) {
        const parsed = cells.map((cell) => cell && parsePartitionValue(cell, type));
        if (parsed.every((cell) => cell !== undefined)) return { name, type, cells: parsed };
      }
      return { name, type: 'text', cells };
    });
}

export function expandPartColumn({ name, type, cells }: PartColumn, runs: Run[] = []): RawColumn {
  const perRun = buildColumnData(
    type,
    runs.map(({ part }) => cells[part]),
  );
  const rows = allocateShared(
    Uint32Array,
    runs.reduce((sum, run) => sum + run.rows, 0),
  );
  for (let run = 0, start = 0; run < getColumnLength(perRun); start += runs[run++].rows)
    rows.fill(run, start, start + runs[run].rows);
  return { name, data: copyColumn(takeColumnRows(perRun, rows)), isStatedText: true };
}

/** The same source with other columns in each batch. */
export function mapColumns(source: Source, change: (batch: RawBatch) => RawColumn[]): Source {
  const changes: Pick<Source, 'sample' | 'batches'> = {
    async sample() {
      const batch = await source.sample();
      return { ...batch, columns: change(batch) };
    },
    async *batches(batchRows) {
      for await (const batch of source.batches(batchRows))
        yield { ...batch, columns: change(batch) };
    },
  };
  return overrideSource(source, changes);
}

/** Each file with the text of its values in these columns, for another engine. */
export function describeParts(
  paths: string[],
  columns: PartColumn[],
): NonNullable<Source['parts']> {
  return paths.map((path, part) => ({
    path,
    values: columns.map(({ name, cells }) => [
      name,
      cells[part] === null ? null : String(cells[part]),
    ]),
  }));
}

import { ownValue } from '../../../shared/json';
import { fail, silentReporter, type Reporter } from '../../../shared/problems';
import { formatNames } from '../../../shared/wording';
import type { ReadOptions } from '../../files/source';
import { allocateShared } from '../../table/buffers';
import { scalarAt } from '../../table/cells';
import { countMissing, getNumbers, isNumeric, type ScalarData } from '../../table/columns';
import { hashValue } from '../../table/hash';
import {
  getLineage,
  skipRenames,
  type ColumnReading,
  type Lineage,
  type LoadedLineage,
} from '../../table/lineage';
import { lookUpColumn } from '../../table/schema';
import { takeColumnRows } from '../../table/select-rows';
import type { Column, Field, NumericData, Table, ValueType } from '../../table/types';
import type { Binding } from '../matching/recipe-graph';

/**
 * A Load detects its file without knowing the model, so it may take 2.500 for 2.5, or 1.10 for a
 * number. Only the file still has those cells, so it is read again as the training file was.
 */

type File = NonNullable<LoadedLineage['file']>;

/** A loaded column that Load read in another way than training did. */
export interface Mismatch {
  binding: Binding;
  own: LoadedLineage;
  trained: ColumnReading;
  setting: 'decimal' | 'dateFormat' | 'types' | 'missing';
  /** Steps have made the table's column from it, so it cannot be replaced. */
  isBehindSteps: boolean;
}

/** How a column was read. Format 1 has only what was set in Load. */
export function getReading(lineage: Lineage): ColumnReading {
  const type = lineage.type as ValueType;
  if (lineage.kind !== 'loaded') return { type };
  if (lineage.reading) return lineage.reading;
  const { types, decimal, dateFormat, missing } = lineage.read as ReadOptions;
  return {
    type,
    isTypeSet: ownValue(types, lineage.name) !== undefined,
    decimal,
    dateFormat,
    missing,
  };
}

export function listLackingMarkers(own: Lineage, wanted: Lineage): string[] {
  const known = getReading(own).missing ?? [];
  return (getReading(wanted).missing ?? []).filter((marker) => !known.includes(marker));
}

function findSetting(own: LoadedLineage, wanted: LoadedLineage): Mismatch['setting'] | undefined {
  const [reading, trained] = [getReading(own), getReading(wanted)];
  const given = (own.file?.options ?? own.read) as ReadOptions;
  const setting = own.type === 'date' || own.type === 'timestamp' ? 'dateFormat' : 'decimal';
  const isOpen = reading.isAmbiguous && given[setting] === undefined;
  if (trained.type === 'text') {
    if (own.type !== 'text' && !reading.isTypeSet && reading.header !== undefined) return 'types';
  } else if (isOpen && trained[setting] && trained[setting] !== reading[setting]) return setting;
  return listLackingMarkers(own, wanted).length > 0 ? 'missing' : undefined;
}

export function listMismatches(bindings: Iterable<Binding>): Mismatch[] {
  const found: Mismatch[] = [];
  const seen = new Set<string>();
  const visit = (binding: Binding, given: Lineage, node: Lineage, isBehindSteps: boolean): void => {
    const [own, wanted] = [skipRenames(given), skipRenames(node)];
    const key = `${own.id} ${wanted.id} ${isBehindSteps}`;
    if (own === wanted || seen.has(key)) return;
    seen.add(key);
    if (own.kind === 'step' && wanted.kind === 'step' && own.shape === wanted.shape)
      own.inputs.forEach((input, i) => visit(binding, input, wanted.inputs[i], true));
    if (own.kind !== 'loaded' || wanted.kind !== 'loaded') return;
    const setting = findSetting(own, wanted);
    // Markers can be applied to a column as it is.
    if (setting && (isBehindSteps || setting !== 'missing'))
      found.push({ binding, own, trained: getReading(wanted), setting, isBehindSteps });
  };
  for (const binding of bindings) visit(binding, getLineage(binding.column), binding.node, false);
  return found;
}

export function describeMismatch({ own, trained, setting }: Mismatch): string {
  const remedies = {
    decimal: `set the decimal sign to "${trained.decimal}"`,
    dateFormat: `set the date format to ${trained.dateFormat}`,
    types: 'set its type to text',
    missing: `mark ${formatNames(trained.missing ?? [])} as missing`,
  };
  return `"${own.name}" was not read as in the training file. In the Load of the new file, ${remedies[setting]}.`;
}

// Explain scores the same file many times.
const tables = new WeakMap<File, Map<string, Promise<Table>>>();

async function readFile(
  file: File,
  readings: ReadOptions['readings'],
  signal: AbortSignal,
): Promise<Table> {
  const { readTable } = await import('../../files/tables/read');
  const known = tables.get(file) ?? new Map<string, Promise<Table>>();
  const key = hashValue(readings ?? null);
  const table =
    known.get(key) ??
    readTable(file.path, { ...file.options, readings }, { ...silentReporter, signal });
  tables.set(file, known.set(key, table));
  return table;
}

function haveSameNumbers(a: Float64Array, b: Float64Array): boolean {
  return a.length === b.length && a.every((value, row) => Object.is(value, b[row]));
}

/** The rows of the file that `column` holds, or undefined where its values do not tell. */
function findFileRows(
  column: NumericData,
  first: NumericData,
  again: ScalarData,
): Uint32Array | undefined {
  const numbers = getNumbers(column);
  const rows = allocateShared(Uint32Array, numbers.length);
  if (haveSameNumbers(column.values, first.values)) return column.rows ?? rows.map((_, row) => row);
  // A query or a join has copied the values, so each is looked up.
  const rowByValue = new Map<number, number>();
  for (const [row, value] of first.values.entries()) {
    const earlier = rowByValue.get(value) ?? row;
    if (scalarAt(again, earlier) !== scalarAt(again, row)) return undefined;
    rowByValue.set(value, earlier);
  }
  if (!numbers.every((value) => rowByValue.has(value))) return undefined;
  return rows.map((_, row) => rowByValue.get(numbers[row]) as number);
}

function isUnchanged(first: Column, again: Column): boolean {
  if (isNumeric(first) && isNumeric(again)) return haveSameNumbers(first.values, again.values);
  return first.type === again.type && countMissing(first) === countMissing(again);
}

async function readColumns(
  file: File,
  mismatches: Mismatch[],
  context: Reporter & { signal: AbortSignal },
): Promise<[Field, Column][]> {
  const readings = Object.fromEntries(mismatches.map(({ own, trained }) => [own.name, trained]));
  const [asLoaded, asTrained] = [
    await readFile(file, undefined, context.signal),
    await readFile(file, readings, context.signal),
  ];
  return mismatches.flatMap((mismatch): [Field, Column][] => {
    const { own, setting, isBehindSteps } = mismatch;
    const column = mismatch.binding.column as Column;
    const [first, again] = [asLoaded, asTrained].map((table) => lookUpColumn(table, own.name));
    if (!first || !again || again.type === 'vector' || isUnchanged(first, again)) return [];
    const rows =
      !isBehindSteps && isNumeric(column) && isNumeric(first) && findFileRows(column, first, again);
    if (!rows) return setting === 'types' ? [] : fail('misread-column', describeMismatch(mismatch));
    const how = {
      decimal: `with "${mismatch.trained.decimal}" as the decimal sign`,
      dateFormat: `as ${mismatch.trained.dateFormat}`,
    }[setting as string];
    context.note(
      'converted-column',
      `As in the training file, the model reads "${own.name}" ${how ?? 'as text'}, though Load shows it otherwise.`,
    );
    return [[column, { ...takeColumnRows(again, rows), name: column.name }]];
  });
}

/** Replacements for the columns that their Load read in another way than training did. */
export async function readAsInTraining(
  bindings: Iterable<Binding>,
  context: Reporter & { signal: AbortSignal },
): Promise<Map<Field, Column>> {
  const byFile = new Map<File, Mismatch[]>();
  for (const mismatch of listMismatches(bindings)) {
    const { own, setting } = mismatch;
    if (own.file) byFile.set(own.file, [...(byFile.get(own.file) ?? []), mismatch]);
    else if (setting === 'missing') context.warn('misread-column', describeMismatch(mismatch));
    else if (setting !== 'types') fail('misread-column', describeMismatch(mismatch));
  }
  const replaced: [Field, Column][][] = [];
  for (const [file, mismatches] of byFile)
    replaced.push(await readColumns(file, mismatches, context));
  return new Map(replaced.flat());
}

import type { Reporter } from '../../shared/problems';
import { formatNames } from '../../shared/wording';
import { findWidestType } from '../table/stack';
import type { FileType } from './source';

const MAX_WARNINGS = 20;

/** Warns of each file whose columns differ from those of the first. Their order does not matter. */
export class ColumnComparison {
  /** The first column whose files disagree on its type. */
  typeConflict?: string;
  /** The columns that hold integers in one file and decimals in another. */
  readonly mixedNumbers = new Set<string>();
  private first?: { file: string; names: Set<string> };
  private readonly types = new Map<string, { file: string; type: FileType }>();
  private readonly differing = new Set<string>();

  constructor(private readonly reporter: Reporter) {}

  /** Give types only where the file states them. */
  add(file: string, columns: { name: string; type?: FileType }[]): void {
    const names = new Set(columns.map(({ name }) => name));
    const first = (this.first ??= { file, names });
    const lacking = [...first.names].filter((name) => !names.has(name));
    const extra = [...names].filter((name) => !first.names.has(name));
    const faults = [
      ...(lacking.length > 0 ? [`lacks ${formatNames(lacking)}`] : []),
      ...(extra.length > 0 ? [`also has ${formatNames(extra)}`] : []),
    ];
    if (faults.length > 0) {
      const result = 'Rows are missing a value where their file lacks the column.';
      this.warn(file, `Unlike "${first.file}", "${file}" ${faults.join(' and ')}. ${result}`);
    }
    for (const { name, type } of columns) if (type) this.addType(file, name, type);
  }

  private addType(file: string, name: string, type: FileType): void {
    const known = this.types.get(name) ?? { file, type };
    this.types.set(name, known);
    const types = [type, known.type];
    if (types.includes('integer') && types.includes('number')) this.mixedNumbers.add(name);
    if (type === known.type || (findWidestType(types) && !types.includes('boolean'))) return;
    const conflict = `"${name}" is ${known.type} in "${known.file}" but ${type} in "${file}"`;
    this.typeConflict ??= `files in which ${conflict}`;
    this.warn(file, `${conflict}. One of them is converted.`);
  }

  private warn(file: string, message: string): void {
    const isShown = this.differing.add(file).size <= MAX_WARNINGS;
    const rest = `More than ${MAX_WARNINGS} files differ from the first. The others are not listed.`;
    this.reporter.warn('different-files', isShown ? message : rest, { param: 'path' });
  }
}

import { getStrings } from '../../table/dictionary';
import type { NumericType } from '../../table/types';
import type { Decimal, FileData } from '../source';
import { isUsualMarker } from './markers';
import type { CellParser } from './readings';

/** What the cells seen so far allow a column to be. Batches may be added in any order. */
export class Evidence {
  /** The parsers that accept every cell. */
  parsers: CellParser[];
  /** The type of the batches that came as numbers already. */
  stated?: NumericType;
  /** The first cell with a value. */
  example?: string;
  /** The first cell for which the remaining parsers give different values. */
  ambiguousCell?: string;
  /** The cell that ruled out the last parser. */
  invalidCell?: string;
  isAllIntegers = true;

  constructor(parsers: CellParser[]) {
    this.parsers = parsers;
  }

  add(data: FileData): void {
    if (data.type !== 'text') {
      if (this.stated !== 'number') this.stated = data.type;
      return;
    }
    if (this.parsers.length === 0) return;
    for (const text of getStrings(data.dictionary)) {
      const cell = text.trim();
      if (!isUsualMarker(cell)) this.addCell(cell);
      if (this.parsers.length === 0) return;
    }
  }

  private addCell(cell: string): void {
    this.example ??= cell;
    this.isAllIntegers &&= /^-?\d+$/.test(cell);
    const values = this.parsers.map((parser) => parser.parse(cell));
    const fitting = values.filter((value) => value !== undefined);
    if (fitting.length < values.length) {
      this.parsers = this.parsers.filter((_, position) => values[position] !== undefined);
    }
    if (fitting.length === 0) this.invalidCell = cell;
    if (this.ambiguousCell !== undefined) return;
    const widest = this.parsers.at(-1)?.type;
    const alternatives = fitting.filter((_, position) => this.parsers[position].type === widest);
    if (alternatives.some((value) => value !== alternatives[0])) this.ambiguousCell = cell;
  }

  /** The decimal sign, where this column can be read with only one. */
  get provenDecimal(): Decimal | undefined {
    const signs = new Set(this.parsers.map((parser) => parser.decimal));
    return signs.size === 1 ? this.parsers[0].decimal : undefined;
  }
}

import { getStrings } from '../../table/dictionary';
import type { NumericType } from '../../table/types';
import type { Decimal, RawColumn } from '../source';
import { isUsualMarker } from './markers';
import { mayBeList } from './numbers';
import type { CellParser } from './readings';

const SHORT_DATE = /^(\d\d)[-/.]\d\d?[-/.](\d\d)(?!\d)/;
const BELOW_MICROSECONDS = /:\d\d[.,]\d{6}0*[1-9]/;
const MIN_DISTINCT_DAYS = 20;

/** What the cells seen so far allow a column to be. Batches may be added in any order. */
export class Evidence {
  /** The parsers that accept every cell. */
  parsers: CellParser[];
  /** The type of the batches that came as numbers already. */
  stated?: NumericType;
  /** How the reader parsed those batches. */
  parsed: Pick<RawColumn, 'decimal' | 'isAmbiguous'> = {};
  /** The first cell with a value. */
  example?: string;
  /** The first cell for which the remaining parsers give different values. */
  ambiguousCell?: string;
  /** The cell that ruled out the last parser. */
  invalidCell?: string;
  /** The first number with a point or a comma. */
  markedCell?: string;
  /** The first time with digits that a timestamp cannot hold. */
  tooFineCell?: string;
  isAllIntegers = true;
  hasBareInteger = false;
  /** Whether a number may have more whole digits than a double holds. */
  hasLongNumber = false;
  /** Whether every cell could also be a choice or a pair of them, such as 2,10. */
  isListLike = true;
  /** Two such cells, with different digits, that would be the same number. */
  collision?: string[];
  private hasTrailingZero = false;
  private readonly pairs = new Map<string, string>();
  /** The first and the last fields of dates such as 24/01/15. */
  private readonly dateEnds = [new Set<string>(), new Set<string>()];

  constructor(parsers: CellParser[]) {
    this.parsers = parsers;
  }

  add({ data, decimal, isAmbiguous }: RawColumn): void {
    if (data.type !== 'text') {
      if (this.stated !== 'number') this.stated = data.type;
      if (decimal) this.parsed = { decimal, isAmbiguous };
      this.isListLike = false;
      this.hasLongNumber ||= data.exact !== undefined;
      return;
    }
    if (this.parsers.length === 0) return;
    for (const text of getStrings(data.dictionary)) {
      const cell = text.trim();
      if (!isUsualMarker(cell)) this.addCell(cell);
      if (this.parsers.length === 0) return;
    }
  }

  /** The decimal sign, where this column can be read with only one. */
  get provenDecimal(): Decimal | undefined {
    if (this.stated) return this.parsed.isAmbiguous ? undefined : this.parsed.decimal;
    const signs = new Set(this.parsers.map((parser) => parser.decimal));
    return signs.size === 1 ? this.parsers[0].decimal : undefined;
  }

  /** A cell such as 1.234, where no other cell shows which sign is the decimal one. */
  get openNumber(): string | undefined {
    const hasSign = (sign: Decimal): boolean =>
      this.parsers.some(({ decimal }) => decimal === sign);
    return hasSign('.') && hasSign(',') ? this.ambiguousCell : undefined;
  }

  /** Amounts such as 800 and 1.250 suggest that the mark groups thousands. */
  get looksGrouped(): boolean {
    return this.hasBareInteger || this.hasTrailingZero;
  }

  /** Whether the first field varies as days do, and the last one as years do. */
  get endsInYear(): boolean {
    const [firsts, lasts] = this.dateEnds;
    const isMonthly = lasts.size === 1 && lasts.has('01');
    return firsts.size >= MIN_DISTINCT_DAYS && 2 * lasts.size <= firsts.size && !isMonthly;
  }

  /** Whether the last field varies more than the first, and could be a day. */
  get mayStartWithYear(): boolean {
    const [firsts, lasts] = this.dateEnds;
    const isDay = (field: string): boolean => field >= '01' && field <= '31';
    return firsts.size < lasts.size && !firsts.has('01') && [...lasts].every(isDay);
  }

  private addCell(cell: string): void {
    this.example ??= cell;
    const values = this.parsers.map((parser) => parser.parse(cell));
    const fitting = values.filter((value) => value !== undefined);
    if (fitting.length < values.length) {
      this.parsers = this.parsers.filter((_, position) => values[position] !== undefined);
    }
    if (fitting.length === 0) this.invalidCell = cell;
    else if (this.parsers[0].decimal) this.addNumber(cell);
    else this.addDate(cell);
    if (this.ambiguousCell !== undefined) return;
    const widest = this.parsers.at(-1)?.type;
    const alternatives = fitting.filter((_, position) => this.parsers[position].type === widest);
    if (alternatives.some((value) => value !== alternatives[0])) this.ambiguousCell = cell;
  }

  private addNumber(cell: string): void {
    this.hasLongNumber ||= cell.length > 15;
    if (/^-?\d+$/.test(cell)) {
      this.hasBareInteger = true;
      return;
    }
    this.isAllIntegers = false;
    if (/[.,]/.test(cell)) this.markedCell ??= cell;
    this.hasTrailingZero ||= cell.endsWith('0');
    this.isListLike &&= mayBeList(cell);
    if (!this.isListLike || this.collision) return;
    const shortest = cell.replace(/0+$/, '');
    const earlier = this.pairs.get(shortest) ?? cell;
    if (earlier !== cell) this.collision = [earlier, cell];
    this.pairs.set(shortest, cell);
  }

  private addDate(cell: string): void {
    if (cell.length > 20 && BELOW_MICROSECONDS.test(cell)) this.tooFineCell ??= cell;
    const fields = SHORT_DATE.exec(cell);
    if (fields) this.dateEnds.forEach((seen, end) => seen.add(fields[end + 1]));
  }
}

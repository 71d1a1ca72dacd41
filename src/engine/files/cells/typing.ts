import { ownValue } from '../../../shared/json';
import { fail, type Reporter } from '../../../shared/problems';
import { didYouMean } from '../../../shared/wording';
import { shared } from '../../table/buffers';
import { dictionaryOf, stringsOf } from '../../table/dictionary';
import {
  excerpt,
  type Decimal,
  type FileData,
  type FileType,
  type RawBatch,
  type RawColumn,
  type ReadOptions,
  type Source,
} from '../source';
import { asText, blankMarkedNumbers, inUsualForm, mapTexts, readTexts } from './convert';
import { patternOf } from './dates';
import { Evidence } from './evidence';
import { chosenReadings, detectableReadings, type Reading } from './readings';

export interface Verdict {
  name: string;
  type: FileType;
  reading?: Reading;
  /** In Java's notation. */
  datePattern?: string;
}

function missingTexts(rows: number): FileData {
  return { type: 'text', codes: shared(Int32Array, rows).fill(-1), dictionary: dictionaryOf([]) };
}

/** Decides each column's type from all the batches that it is shown, and then converts batches. */
export class Typing {
  private readonly evidence = new Map<string, Evidence>();
  private readonly statedText = new Map<string, boolean>();
  private readonly detectable: Reading[];
  private readonly markers: Set<string>;
  rowsSeen = 0;

  constructor(
    private readonly source: Source,
    private readonly options: ReadOptions,
    private readonly reporter: Reporter,
  ) {
    this.detectable = detectableReadings(options);
    this.markers = new Set(options.missing);
  }

  /** Both `observe` and `convert` take batches that have been through this. */
  tidy(batch: RawBatch): RawBatch {
    const { isTyped } = this.source;
    const tidyText = (text: string): string | null => {
      const cell = isTyped ? text : inUsualForm(batch.isPadded ? text.trim() : text);
      return (cell === '' && !isTyped) || this.markers.has(cell) ? null : cell;
    };
    const columns = batch.columns.map((column): RawColumn => {
      const { name, data } = column;
      if (data.type === 'text') {
        return isTyped && this.markers.size === 0
          ? column
          : { ...column, data: mapTexts(data, tidyText) };
      }
      blankMarkedNumbers(data, this.options.missing ?? []);
      const wanted = ownValue(this.options.types, name) ?? data.type;
      if (wanted === 'number' && data.type === 'integer') {
        return { name, data: { type: wanted, values: data.values } };
      }
      return wanted === data.type ? column : { name, data: asText(data) };
    });
    return { columns, rowCount: batch.rowCount };
  }

  observe({ columns, rowCount }: RawBatch): void {
    for (const { name, data, isStatedText } of columns) {
      const wanted = ownValue(this.options.types, name);
      const evidence = this.evidence.get(name) ?? new Evidence(this.readingsFor(wanted));
      this.evidence.set(name, evidence);
      if (isStatedText !== undefined)
        this.statedText.set(name, isStatedText && this.statedText.get(name) !== false);
      evidence.add(data);
      if (!wanted || evidence.misfit === undefined || data.type !== 'text') continue;
      const code = stringsOf(data.dictionary).findIndex((text) => text.trim() === evidence.misfit);
      const row = this.rowsSeen + data.codes.indexOf(code) + 1;
      const value = [...this.markers, evidence.misfit];
      fail(
        'wrong-type',
        `"${name}" cannot be read as ${wanted}: row ${row} holds ${excerpt(evidence.misfit)}.`,
        {
          param: 'types',
          fix: { kind: 'set-param', label: 'Treat that value as missing', param: 'missing', value },
        },
      );
    }
    this.rowsSeen += rowCount;
  }

  /** `isWhole`: whether every row has been observed. */
  decide(isWhole: boolean): Verdict[] {
    const names = [...this.evidence.keys()];
    const unknown = Object.keys(this.options.types ?? {}).find((name) => !this.evidence.has(name));
    if (unknown !== undefined && isWhole) {
      const message = `The file has no column "${unknown}".${didYouMean(unknown, names)}`;
      fail('unknown-column', message, { param: 'types' });
    }
    const proven = this.provenDecimal();
    return [...this.evidence].map(([name, evidence]): Verdict => {
      const wanted = ownValue(this.options.types, name);
      const { stated, readings, example } = evidence;
      if (stated) return { name, type: stated };
      if (readings.length === 0) return { name, type: 'text' };
      // A column that starts empty more often goes on with numbers than with words.
      if (example === undefined && !wanted) return this.verdictWithoutValues(name, isWhole);
      const isDate = readings[0].type === 'date' || readings[0].type === 'timestamp';
      if (isDate) return this.dateVerdict(name, evidence, isWhole);
      if (!wanted && this.statedText.get(name)) return { name, type: 'text' };
      // Whole numbers beyond 64 bits are identifiers, whose digits a double would lose.
      if (!wanted && readings[0].type === 'number' && evidence.isAllWhole)
        return { name, type: 'text' };
      const reading = this.numberReading(name, evidence, proven);
      return { name, type: reading.type, reading };
    });
  }

  convert(batch: RawBatch, verdicts: Verdict[]): { name: string; data: FileData }[] {
    const byName = new Map(batch.columns.map(({ name, data }) => [name, data]));
    return verdicts.map(({ name, type, reading }) => {
      const data = byName.get(name) ?? missingTexts(batch.rowCount);
      if (data.type !== 'text')
        return { name, data: type === 'number' ? { type, values: data.values } : data };
      if (!reading) return { name, data };
      const numbers = readTexts(data, reading);
      blankMarkedNumbers(numbers, this.options.missing ?? []);
      return { name, data: numbers };
    });
  }

  /** The decimal sign, where the user gave one or the file's columns agree on one. */
  provenDecimal(): Decimal | undefined {
    const signs = new Set<Decimal | undefined>();
    for (const evidence of this.evidence.values()) {
      signs.add(evidence.stated === 'number' ? this.source.decimal : evidence.provenDecimal);
    }
    signs.delete(undefined);
    return this.options.decimal ?? (signs.size === 1 ? [...signs][0] : undefined);
  }

  private readingsFor(wanted: FileType | undefined): Reading[] {
    if (wanted === 'text' || (!wanted && this.source.isTyped)) return [];
    return wanted ? chosenReadings(wanted, this.options) : this.detectable;
  }

  private verdictWithoutValues(name: string, isWhole: boolean): Verdict {
    const reading = isWhole ? undefined : this.detectable.find(({ type }) => type === 'number');
    return { name, type: reading?.type ?? 'text', reading };
  }

  private numberReading(name: string, { readings, disputed }: Evidence, proven?: Decimal): Reading {
    const withSign = (sign?: Decimal): Reading | undefined =>
      readings.find(({ decimal }) => decimal === sign);
    const [point, comma] = [withSign('.'), withSign(',')];
    if (disputed === undefined || !point || !comma) return readings[0];
    const { delimiter } = this.source.detected;
    // Semicolons separate cells where the comma is taken; elsewhere a point is a decimal point.
    const isCommaLikely = delimiter === ';' && disputed.includes(',');
    const sign =
      (delimiter === undefined && disputed.includes('.') ? '.' : proven) ??
      (isCommaLikely ? ',' : '.');
    const [reading, other] = sign === '.' ? [point, comma] : [comma, point];
    if (!proven && (delimiter === ';' || disputed.includes(','))) {
      const [taken, rival] = [reading.parse(disputed), other.parse(disputed)];
      this.reporter.warn(
        'ambiguous-number',
        `${excerpt(disputed)} in "${name}" is read as ${taken}, but may mean ${rival}. Set the decimal sign to be sure.`,
        {
          param: 'decimal',
          fix: {
            kind: 'set-param',
            label: `Read it as ${rival}`,
            param: 'decimal',
            value: other.decimal ?? '.',
          },
        },
      );
    }
    return reading;
  }

  private dateVerdict(
    name: string,
    { readings, disputed, example = '' }: Evidence,
    isWhole: boolean,
  ): Verdict {
    const [reading] = readings;
    const isChosen = ownValue(this.options.types, name) !== undefined;
    const isOpen = !reading.pattern && readings.some(({ order }) => order !== reading.order);
    if (disputed === undefined || !isOpen || (isChosen && !isWhole)) {
      const datePattern = reading.pattern ?? (reading.order && patternOf(example, reading.order));
      return { name, type: reading.type, reading, datePattern };
    }
    const orders = [...new Set(readings.flatMap(({ order }) => order ?? []))];
    const patterns = orders.map((order) => patternOf(disputed.split(/,? |T/)[0], order));
    const doubt = `In "${name}", day and month cannot be told apart (${excerpt(disputed)})`;
    const remedy = `Set the date format to ${patterns.join(' or ')}.`;
    const label = `Read it as ${patterns[0]}`;
    const details = {
      param: 'dateFormat',
      fix: { kind: 'set-param', label, param: 'dateFormat', value: patterns[0] },
    } as const;
    if (isChosen) fail('ambiguous-date', `${doubt}. ${remedy}`, details);
    this.reporter.warn('ambiguous-date', `${doubt}, so it stays text. ${remedy}`, details);
    return { name, type: 'text' };
  }
}

import { ownValue } from '../../../shared/json';
import { fail, type Reporter } from '../../../shared/problems';
import { didYouMean } from '../../../shared/wording';
import { allocateShared } from '../../table/buffers';
import { buildDictionary, getStrings } from '../../table/dictionary';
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
import { asText, blankMarkedNumbers, mapTexts, normalizeText, readTexts } from './convert';
import { inferDatePattern } from './dates';
import { Evidence } from './evidence';
import { getDetectionParsers, getParsersForType, type CellParser } from './readings';

export interface InferredType {
  name: string;
  type: FileType;
  parser?: CellParser;
  /** In Java's notation. */
  datePattern?: string;
}

function missingTexts(rows: number): FileData {
  return {
    type: 'text',
    codes: allocateShared(Int32Array, rows).fill(-1),
    dictionary: buildDictionary([]),
  };
}

/** Decides each column's type from all the batches that it is shown, and then converts batches. */
export class TypeInference {
  private readonly evidence = new Map<string, Evidence>();
  private readonly statedText = new Map<string, boolean>();
  private readonly detectable: CellParser[];
  private readonly markers: Set<string>;
  rowsSeen = 0;

  constructor(
    private readonly source: Source,
    private readonly options: ReadOptions,
    private readonly reporter: Reporter,
  ) {
    this.detectable = getDetectionParsers(options);
    this.markers = new Set(options.missing);
  }

  /** Both `observe` and `convert` take batches that have been through this. */
  tidy(batch: RawBatch): RawBatch {
    const { isTyped } = this.source;
    const tidyText = (text: string): string | null => {
      const cell = isTyped ? text : normalizeText(batch.isPadded ? text.trim() : text);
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
      const evidence = this.evidence.get(name) ?? new Evidence(this.getParsers(wanted));
      this.evidence.set(name, evidence);
      if (isStatedText !== undefined)
        this.statedText.set(name, isStatedText && this.statedText.get(name) !== false);
      evidence.add(data);
      if (!wanted || evidence.invalidCell === undefined || data.type !== 'text') continue;
      const code = getStrings(data.dictionary).findIndex(
        (text) => text.trim() === evidence.invalidCell,
      );
      const row = this.rowsSeen + data.codes.indexOf(code) + 1;
      const value = [...this.markers, evidence.invalidCell];
      fail(
        'wrong-type',
        `"${name}" cannot be read as ${wanted}: row ${row} holds ${excerpt(evidence.invalidCell)}.`,
        {
          param: 'types',
          fix: { kind: 'set-param', label: 'Treat that value as missing', param: 'missing', value },
        },
      );
    }
    this.rowsSeen += rowCount;
  }

  /** `isWhole`: whether every row has been observed. */
  decide(isWhole: boolean): InferredType[] {
    const names = [...this.evidence.keys()];
    const unknown = Object.keys(this.options.types ?? {}).find((name) => !this.evidence.has(name));
    if (unknown !== undefined && isWhole) {
      const message = `The file has no column "${unknown}".${didYouMean(unknown, names)}`;
      fail('unknown-column', message, { param: 'types' });
    }
    const proven = this.provenDecimal();
    return [...this.evidence].map(([name, evidence]): InferredType => {
      const wanted = ownValue(this.options.types, name);
      const { stated, parsers, example } = evidence;
      if (stated) return { name, type: stated };
      if (parsers.length === 0) return { name, type: 'text' };
      // A column that starts empty more often continues with numbers than with text.
      if (example === undefined && !wanted) return this.inferEmptyColumn(name, isWhole);
      const isDate = parsers[0].type === 'date' || parsers[0].type === 'timestamp';
      if (isDate) return this.inferDateType(name, evidence, isWhole);
      if (!wanted && this.statedText.get(name)) return { name, type: 'text' };
      // Whole numbers beyond 64 bits are identifiers, whose digits a double would lose.
      if (!wanted && parsers[0].type === 'number' && evidence.isAllIntegers)
        return { name, type: 'text' };
      const parser = this.chooseNumberParser(name, evidence, proven);
      return { name, type: parser.type, parser };
    });
  }

  convert(batch: RawBatch, inferredTypes: InferredType[]): { name: string; data: FileData }[] {
    const byName = new Map(batch.columns.map(({ name, data }) => [name, data]));
    return inferredTypes.map(({ name, type, parser }) => {
      const data = byName.get(name) ?? missingTexts(batch.rowCount);
      if (data.type !== 'text')
        return { name, data: type === 'number' ? { type, values: data.values } : data };
      if (!parser) return { name, data };
      const numbers = readTexts(data, parser);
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

  private getParsers(wanted: FileType | undefined): CellParser[] {
    if (wanted === 'text' || (!wanted && this.source.isTyped)) return [];
    return wanted ? getParsersForType(wanted, this.options) : this.detectable;
  }

  private inferEmptyColumn(name: string, isWhole: boolean): InferredType {
    const parser = isWhole ? undefined : this.detectable.find(({ type }) => type === 'number');
    return { name, type: parser?.type ?? 'text', parser };
  }

  private chooseNumberParser(
    name: string,
    { parsers, ambiguousCell }: Evidence,
    proven?: Decimal,
  ): CellParser {
    const withSign = (sign?: Decimal): CellParser | undefined =>
      parsers.find(({ decimal }) => decimal === sign);
    const [point, comma] = [withSign('.'), withSign(',')];
    if (ambiguousCell === undefined || !point || !comma) return parsers[0];
    const { delimiter } = this.source.detected;
    // Semicolons usually separate cells because the comma is the decimal sign; elsewhere a point is
    // a decimal point.
    const isCommaLikely = delimiter === ';' && ambiguousCell.includes(',');
    const sign =
      (delimiter === undefined && ambiguousCell.includes('.') ? '.' : proven) ??
      (isCommaLikely ? ',' : '.');
    const [parser, other] = sign === '.' ? [point, comma] : [comma, point];
    if (!proven && (delimiter === ';' || ambiguousCell.includes(','))) {
      const [taken, alternative] = [parser.parse(ambiguousCell), other.parse(ambiguousCell)];
      this.reporter.warn(
        'ambiguous-number',
        `${excerpt(ambiguousCell)} in "${name}" is read as ${taken}, but may mean ${alternative}. Set the decimal sign to be sure.`,
        {
          param: 'decimal',
          fix: {
            kind: 'set-param',
            label: `Read it as ${alternative}`,
            param: 'decimal',
            value: other.decimal ?? '.',
          },
        },
      );
    }
    return parser;
  }

  private inferDateType(
    name: string,
    { parsers, ambiguousCell, example = '' }: Evidence,
    isWhole: boolean,
  ): InferredType {
    const [parser] = parsers;
    const isChosen = ownValue(this.options.types, name) !== undefined;
    const isOpen = !parser.pattern && parsers.some(({ order }) => order !== parser.order);
    if (ambiguousCell === undefined || !isOpen || (isChosen && !isWhole)) {
      const datePattern =
        parser.pattern ?? (parser.order && inferDatePattern(example, parser.order));
      return { name, type: parser.type, parser, datePattern };
    }
    const orders = [...new Set(parsers.flatMap(({ order }) => order ?? []))];
    const patterns = orders.map((order) =>
      inferDatePattern(ambiguousCell.split(/,? |T/)[0], order),
    );
    const ambiguity = `In "${name}", day and month cannot be told apart (${excerpt(ambiguousCell)})`;
    const remedy = `Set the date format to ${patterns.join(' or ')}.`;
    const label = `Read it as ${patterns[0]}`;
    const details = {
      param: 'dateFormat',
      fix: { kind: 'set-param', label, param: 'dateFormat', value: patterns[0] },
    } as const;
    if (isChosen) fail('ambiguous-date', `${ambiguity}. ${remedy}`, details);
    this.reporter.warn('ambiguous-date', `${ambiguity}, so it stays text. ${remedy}`, details);
    return { name, type: 'text' };
  }
}

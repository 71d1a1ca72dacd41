import { ownValue } from '../../../shared/json';
import { fail, type Reporter } from '../../../shared/problems';
import { didYouMean } from '../../../shared/wording';
import { allocateShared } from '../../table/buffers';
import { buildDictionary, getStrings } from '../../table/dictionary';
import type { ColumnReading } from '../../table/lineage';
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
import { chooseDateParser, hasOpenOrder } from './date-order';
import { inferDatePattern } from './dates';
import { DecimalSigns } from './decimal-signs';
import { Evidence } from './evidence';
import { getColumnSettings, listParsers, type CellParser } from './readings';

export interface InferredType {
  name: string;
  type: FileType;
  parser?: CellParser;
  /** In Java's notation. */
  datePattern?: string;
  reading: ColumnReading;
}

export interface TypedColumn {
  name: string;
  data: FileData;
  reading: ColumnReading;
}

type Choice = Omit<InferredType, 'name' | 'reading'> &
  Pick<ColumnReading, 'decimal' | 'isAmbiguous'>;

const TEXT: Choice = { type: 'text' };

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
  private commonDecimal?: Decimal;
  rowsSeen = 0;

  constructor(
    private readonly source: Source,
    private readonly options: ReadOptions,
    private readonly reporter: Reporter,
  ) {}

  /** Both `observe` and `convert` take batches that have been through this. */
  tidy(batch: RawBatch): RawBatch {
    const { isTyped } = this.source;
    const columns = batch.columns.map((column): RawColumn => {
      const { name, data } = column;
      const { type: wanted = data.type, missing, mayWiden } = getColumnSettings(name, this.options);
      if (data.type === 'text') {
        if (isTyped && missing.length === 0) return column;
        const markers = new Set(missing);
        const tidyText = (text: string): string | null => {
          const cell = isTyped ? text : normalizeText(text);
          return (cell === '' && !isTyped) || markers.has(cell) ? null : cell;
        };
        return { ...column, data: mapTexts(data, tidyText) };
      }
      blankMarkedNumbers(data, missing);
      if (wanted === 'number' && data.type === 'integer') {
        return { name, data: { type: wanted, values: data.values } };
      }
      const isKept = wanted === data.type || (mayWiden && data.type === 'number');
      return isKept ? column : { name, data: asText(data) };
    });
    return { columns, rowCount: batch.rowCount };
  }

  observe({ columns, rowCount }: RawBatch): void {
    for (const column of columns) {
      const { name, data, isStatedText } = column;
      const settings = getColumnSettings(name, this.options);
      const wanted = settings.type;
      const evidence =
        this.evidence.get(name) ??
        new Evidence(!wanted && this.source.isTyped ? [] : listParsers(settings));
      this.evidence.set(name, evidence);
      if (isStatedText !== undefined)
        this.statedText.set(name, isStatedText && this.statedText.get(name) !== false);
      evidence.add(column);
      if (!wanted || evidence.invalidCell === undefined || data.type !== 'text') continue;
      const code = getStrings(data.dictionary).findIndex(
        (text) => text.trim() === evidence.invalidCell,
      );
      const row = this.rowsSeen + data.codes.indexOf(code) + 1;
      const value = [...(this.options.missing ?? []), evidence.invalidCell];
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
    const { delimiter } = this.source.detected;
    const signs = new DecimalSigns([...this.evidence.values()], delimiter, this.reporter);
    const choices = [...this.evidence].map(([name, evidence]) =>
      this.chooseType(name, evidence, signs, isWhole),
    );
    const used = new Set(choices.flatMap(({ decimal }) => decimal ?? []));
    this.commonDecimal = this.options.decimal ?? (used.size === 1 ? [...used][0] : undefined);
    return choices.map((choice, column) => {
      const [name, { type, parser, datePattern }] = [names[column], choice];
      return { name, type, parser, datePattern, reading: this.recordReading(name, choice) };
    });
  }

  convert(batch: RawBatch, inferredTypes: InferredType[]): TypedColumn[] {
    const byName = new Map(batch.columns.map(({ name, data }) => [name, data]));
    return inferredTypes.map(({ name, type, parser, reading }) => {
      const data = byName.get(name) ?? missingTexts(batch.rowCount);
      if (data.type !== 'text')
        return { name, reading, data: type === 'number' ? { type, values: data.values } : data };
      if (!parser) return { name, reading, data };
      const numbers = readTexts(data, parser);
      blankMarkedNumbers(numbers, reading.missing ?? []);
      return { name, reading, data: numbers };
    });
  }

  hasLongNumber(name: string): boolean {
    return this.evidence.get(name)?.hasLongNumber === true;
  }

  /** After `decide`: the decimal sign, where the user gave one or the columns agree on one. */
  provenDecimal(): Decimal | undefined {
    return this.commonDecimal;
  }

  private chooseType(
    name: string,
    evidence: Evidence,
    signs: DecimalSigns,
    isWhole: boolean,
  ): Choice {
    const { stated, parsers, example, tooFineCell } = evidence;
    if (stated) return { type: stated, ...evidence.parsed };
    if (parsers.length === 0) return TEXT;
    const isChosen = getColumnSettings(name, this.options).type !== undefined;
    const earlier = ownValue(this.options.readings, name);
    if (example === undefined && !isChosen) {
      // A column that starts empty more often continues with numbers than with text.
      const type = earlier?.type ?? (isWhole ? 'text' : 'number');
      return { type, parser: parsers.find((parser) => parser.type === type) };
    }
    if (parsers[0].type === 'date' || parsers[0].type === 'timestamp') {
      const parser = chooseDateParser({ name, evidence, isChosen }, isWhole, this.reporter);
      if (!parser) return TEXT;
      if (tooFineCell !== undefined) {
        const message = `"${name}" keeps only the microseconds of ${excerpt(tooFineCell)}.`;
        this.reporter.note('lost-digits', message, { param: 'types' });
      }
      const datePattern =
        parser.pattern ?? (parser.order && inferDatePattern(example ?? '', parser.order));
      return { type: parser.type, parser, datePattern, isAmbiguous: hasOpenOrder(evidence) };
    }
    if (!isChosen && this.statedText.get(name)) return TEXT;
    // Whole numbers beyond 64 bits are identifiers, whose digits a double would lose.
    if (!isChosen && parsers[0].type === 'number' && evidence.isAllIntegers) return TEXT;
    const parser = signs.chooseParser({
      name,
      evidence,
      isChosen: isChosen || this.options.decimal !== undefined,
      preferred: earlier?.decimal,
    });
    if (!parser) return TEXT;
    const decimal = evidence.markedCell === undefined ? undefined : parser.decimal;
    return { type: parser.type, parser, decimal, isAmbiguous: evidence.openNumber !== undefined };
  }

  private recordReading(name: string, choice: Choice): ColumnReading {
    const { type, datePattern, isAmbiguous } = choice;
    const { type: chosen, missing } = getColumnSettings(name, this.options);
    const { header } = this.source.detected;
    const isNumber = type === 'integer' || type === 'number';
    const decimal = choice.decimal ?? (isNumber ? this.commonDecimal : undefined);
    // A pattern with a four-digit year first says nothing that the cells do not say themselves.
    const isPlainDate = !choice.parser?.pattern && !/^(?!yyyy).*M/.test(datePattern ?? '');
    return {
      type,
      ...(chosen && { isTypeSet: true }),
      ...(decimal && { decimal }),
      ...(datePattern && !isPlainDate && { dateFormat: datePattern }),
      ...(isAmbiguous && { isAmbiguous }),
      ...(missing.length > 0 && { missing }),
      ...(typeof header === 'boolean' && { header }),
    };
  }
}

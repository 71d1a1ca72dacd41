import {
  changeField,
  isField,
  parseDatePattern,
  TWO_DIGIT_YEAR_PIVOT,
  type DateToken,
} from '../../date-pattern';
import { quoteSparkText, quoteText } from '../../quote';
import { InvalidArgument, type Translation } from './definition';

/**
 * A part of a date format in Spark's and DuckDB's notation, and a regex for the text that both
 * parse.
 */
type Part = [spark: string, duckdb: string, reads?: string];

const PARTS: Part[] = [
  ['yyyy', '%Y', '[1-9]\\d\\d\\d'],
  ['yy', '%y', '\\d\\d'],
  ['MMMM', '%B', '[A-Za-z]{3,9}'],
  ['MMM', '%b', '[A-Za-z]{3}'],
  ['MM', '%m', '\\d\\d?'],
  ['M', '%-m', '\\d\\d?'],
  ['dd', '%d', '\\d\\d?'],
  ['d', '%-d', '\\d\\d?'],
  ['HH', '%H', '(?:[01]?\\d|2[0-3])'],
  ['H', '%-H', '(?:[01]?\\d|2[0-3])'],
  ['hh', '%I', '(?:0?[1-9]|1[0-2])'],
  ['h', '%-I', '(?:0?[1-9]|1[0-2])'],
  ['mm', '%M', '[0-5]\\d'],
  ['ss', '%S', '[0-5]\\d'],
  ['SSSSSS', '%f', '\\d{6}'],
  ['SSS', '%g', '\\d{3}'],
  ['a', '%p', '[AaPp][Mm]'],
  ['EEEE', '%A'],
  ['EEE', '%a'],
];

function literalPart(text: string): Part {
  const inSpark = /^[-/.,: ]$/.test(text) ? text : `'${text}'`;
  const pattern = text.replace(/[\\^$.|?*+()[\]{}]/g, '\\$&');
  return [inSpark, text.replaceAll('%', '%%'), pattern];
}

/** Shorter spellings that read the same text, but would write it differently. */
const READ_AS: Record<string, string> = { y: 'yyyy', yyy: 'yyyy', m: 'mm', s: 'ss' };

/**
 * A format with YYYY or DD follows spreadsheets, where place decides and case does not: MM or mm is
 * the minute after an hour and else the month, and SS after the minute is the second.
 */
function resolveSpreadsheetFields(tokens: DateToken[]): DateToken[] {
  if (!tokens.some(({ written }) => /^[yd]+$/i.test(written) && /[YD]/.test(written)))
    return tokens;
  let previous: DateToken | undefined;
  return tokens.map((token, i) => {
    if (token.kind !== 'field') return token;
    const next = tokens.slice(i + 1).find(({ kind }) => kind === 'field');
    let resolved = token;
    if (isField(token, 'Mm')) {
      const isMinute = token.value.length <= 2 && (isField(previous, 'Hh') || isField(next, 's'));
      resolved = changeField(token, isMinute ? 'm' : 'M');
    } else if (token.value === 'SS' && isField(previous, 'm')) {
      resolved = changeField(token, 's');
    }
    return (previous = resolved);
  });
}

function parseParts(format: string, aliases: Record<string, string> = {}): Part[] {
  if (format === '') throw new InvalidArgument('The format is empty.');
  return resolveSpreadsheetFields(parseDatePattern(format)).map(({ kind, value, written }) => {
    // The T between an ISO date and its time needs no quotes.
    if (kind === 'text' || written === 'T') return literalPart(value);
    const known = kind === 'field' && PARTS.find((part) => part[0] === (aliases[value] ?? value));
    if (known) return known;
    const options = PARTS.map((part) => part[format.includes('%') ? 1 : 0]).join(', ');
    throw new InvalidArgument(`A format cannot contain ${written}. Use ${options}.`);
  });
}

function sparkFormat(spellings: string[]): string {
  // Two quotes in a row would stand for a quote.
  return quoteSparkText(spellings.join('').replaceAll("''", ''));
}

export const DATE_FORMATTER: Translation = {
  duckdb: (datetime, format) =>
    `strftime(CAST(${datetime} AS TIMESTAMP), ${quoteText(
      parseParts(format)
        .map((part) => part[1])
        .join(''),
    )})`,
  spark: (datetime, format) =>
    `date_format(${datetime}, ${sparkFormat(parseParts(format).map((part) => part[0]))})`,
};

interface Reader {
  pattern: string;
  duckdb: string;
  spark: string;
  hasShortYear: boolean;
}

function compileReader(format: string): Reader {
  const parts = parseParts(format, READ_AS);
  const unreadable = parts.find((part) => part[2] === undefined);
  if (unreadable)
    throw new InvalidArgument(
      `${unreadable[0]} (${unreadable[1]}) can be used to format a date, but not to parse one.`,
    );
  const has = (spelling: RegExp): boolean => parts.some((part) => spelling.test(part[0]));
  if (!has(/^y+$/)) throw new InvalidArgument('A format for parsing needs the year, such as yyyy.');
  if (has(/^hh?$/) !== has(/^a$/))
    throw new InvalidArgument('Use hh together with a (AM or PM), or HH without it.');
  const isDatePart = (part?: Part): boolean => part !== undefined && PARTS.includes(part);
  const loosened = parts.map((part, i): Part => {
    if (!/^(MM?|dd?|HH?|hh?)$/.test(part[0])) return part;
    // Between separators, a leading zero may be left out.
    const isPacked = isDatePart(parts[i - 1]) || isDatePart(parts[i + 1]);
    return isPacked ? [part[0][0].repeat(2), part[1], '\\d\\d'] : [part[0][0], part[1], part[2]];
  });
  return {
    pattern: `^ *(${loosened.map((part) => part[2]).join('')}) *\\z`,
    duckdb: quoteText(parts.map((part) => part[1]).join('')),
    spark: sparkFormat(loosened.map((part) => part[0])),
    hasShortYear: has(/^yy$/),
  };
}

export const TIMESTAMP_PARSER: Translation = {
  duckdb(text, format) {
    const { pattern, duckdb } = compileReader(format);
    return `try_strptime(regexp_extract(${text}, ${quoteText(pattern)}, 1), ${duckdb})`;
  },
  spark(text, format) {
    const { pattern, spark, hasShortYear } = compileReader(format);
    const parsed = `try_to_timestamp(regexp_extract(${text}, ${quoteSparkText(pattern)}, 1), ${spark})`;
    if (!hasShortYear) return parsed;
    // Spark reads 69 to 99 as 2069 to 2099; DuckDB and Load read them as 1969 to 1999.
    const isLastCentury = `year(${parsed}) >= ${2000 + TWO_DIGIT_YEAR_PIVOT}`;
    return `timestampadd(YEAR, CASE WHEN ${isLastCentury} THEN -100 ELSE 0 END, ${parsed})`;
  },
};

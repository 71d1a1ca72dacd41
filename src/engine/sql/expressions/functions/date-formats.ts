import { quoteSparkText, quoteText } from '../../quote';
import { UnfitArgument, type Form } from './definition';

/** A part of a date format as Spark and DuckDB spell it, and the text that both read for it. */
type Part = [spark: string, duckdb: string, reads?: string];

const PARTS: Part[] = [
  ['yyyy', '%Y', '[1-9]\\d\\d\\d'],
  // The engines put two-digit years into different centuries, so these are only written.
  ['yy', '%y'],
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

/** A format is in Spark's letters, `dd/MM/yyyy`, or in strftime's codes, `%d/%m/%Y`. */
function partsOf(format: string): Part[] {
  const hasCodes = format.includes('%');
  const pieces = format.match(hasCodes ? /%-?.?|[^%]+/gsu : /([a-z])\1*|'[^']+'|[^a-z']+|'/gis);
  if (!pieces) throw new UnfitArgument('The format is empty.');
  return pieces.map((piece) => {
    const known = PARTS.find((part) => part[hasCodes ? 1 : 0] === piece);
    if (known) return known;
    const text = hasCodes ? piece : piece.replace(/^'(.+)'$/s, '$1');
    if (!(hasCodes ? /^%/ : /^[a-z]/i).test(piece) && !text.includes("'")) return literalPart(text);
    const options = PARTS.map((part) => part[hasCodes ? 1 : 0]).join(', ');
    throw new UnfitArgument(`A format cannot hold ${piece}. Use ${options}.`);
  });
}

function sparkFormat(spellings: string[]): string {
  // Two quotes in a row would stand for a quote.
  return quoteSparkText(spellings.join('').replaceAll("''", ''));
}

export const formatted: Form = {
  duckdb: (moment, format) =>
    `strftime(CAST(${moment} AS TIMESTAMP), ${quoteText(
      partsOf(format)
        .map((part) => part[1])
        .join(''),
    )})`,
  spark: (moment, format) =>
    `date_format(${moment}, ${sparkFormat(partsOf(format).map((part) => part[0]))})`,
};

interface Reading {
  pattern: string;
  duckdb: string;
  spark: string;
}

function readingOf(format: string): Reading {
  const parts = partsOf(format);
  const unreadable = parts.find((part) => part[2] === undefined);
  if (unreadable)
    throw new UnfitArgument(`${unreadable[0]} (${unreadable[1]}) can be written but not read.`);
  const has = (spelling: RegExp): boolean => parts.some((part) => spelling.test(part[0]));
  if (!has(/^yyyy$/)) throw new UnfitArgument('A format for reading needs the year: yyyy.');
  if (has(/^hh?$/) !== has(/^a$/))
    throw new UnfitArgument('The hours hh go with a, for AM or PM; HH go without.');
  const isField = (part?: Part): boolean => part !== undefined && PARTS.includes(part);
  const loosened = parts.map((part, i): Part => {
    if (!/^(MM?|dd?|HH?|hh?)$/.test(part[0])) return part;
    // Between separators, a leading zero may be left out.
    const isPacked = isField(parts[i - 1]) || isField(parts[i + 1]);
    return isPacked ? [part[0][0].repeat(2), part[1], '\\d\\d'] : [part[0][0], part[1], part[2]];
  });
  return {
    pattern: `^ *(${loosened.map((part) => part[2]).join('')}) *\\z`,
    duckdb: quoteText(parts.map((part) => part[1]).join('')),
    spark: sparkFormat(loosened.map((part) => part[0])),
  };
}

export const parsedMoment: Form = {
  duckdb(text, format) {
    const { pattern, duckdb } = readingOf(format);
    return `try_strptime(regexp_extract(${text}, ${quoteText(pattern)}, 1), ${duckdb})`;
  },
  spark(text, format) {
    const { pattern, spark } = readingOf(format);
    return `try_to_timestamp(regexp_extract(${text}, ${quoteSparkText(pattern)}, 1), ${spark})`;
  },
};

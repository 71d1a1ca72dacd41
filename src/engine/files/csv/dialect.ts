import { fail, type Reporter } from '../../../shared/problems';
import { inferDecimalSign } from '../cells/numbers';
import type { ReadOptions } from '../source';

export interface Dialect {
  /** A space stands for any run of spaces and tabs. */
  delimiter: string;
  /** Empty where cells are never quoted. */
  quote: string;
  escape: string;
}

export const QUOTES = { double: '"', single: "'", none: '' };

const DELIMITERS = ['\t', ';', ',', '|', '\x01'];
const DELIMITER_NAMES: Record<string, string> = {
  tab: '\t',
  '\\t': '\t',
  space: ' ',
  comma: ',',
  semicolon: ';',
};
const LINES = 50;
const SEP_LINE = /^"?sep=(.)"?[,;]*\n/i;

interface DelimiterScore {
  delimiter: string;
  /** The share of the lines that have the usual number of cells. */
  share: number;
  width: number;
  /** The share of those cells that hold another separator for no evident reason. */
  leftovers: number;
  /** The share of those cells that are numbers. */
  numbers: number;
}

function escapeRegex(text: string): string {
  return text.replace(/[^\w\s]/g, '\\$&');
}

export function hasSepLine(text: string): boolean {
  return SEP_LINE.test(text);
}

/** Replaces each properly quoted cell by a letter. */
function maskQuotedCells(text: string, { delimiter, quote, escape }: Dialect): string {
  if (quote === '' || !text.includes(quote)) return text;
  const edge = `${escapeRegex(delimiter)}|\\n`;
  const content =
    escape === quote
      ? `[^${quote}]*(?:${quote}${quote}[^${quote}]*)*`
      : `[^${quote}\\\\]*(?:\\\\[^][^${quote}\\\\]*)*`;
  return text.replace(
    new RegExp(`(^|${edge}) {0,40}${quote}${content}${quote} {0,40}(?=${edge}|$)`, 'g'),
    '$1q',
  );
}

function scoreDelimiter(text: string, delimiter: string, quote: string): DelimiterScore {
  const lines = maskQuotedCells(text, { delimiter, quote, escape: quote })
    .split('\n', 4 * LINES)
    .filter((line) => line.trim() !== '')
    .slice(0, LINES);
  const rows = lines.map((line) =>
    delimiter === ' ' ? line.trim().split(/\s+/) : line.split(delimiter),
  );
  const counts = new Map<number, number>();
  for (const { length } of rows) if (length > 1) counts.set(length, (counts.get(length) ?? 0) + 1);
  const [width, count] = [...counts].sort((a, b) => b[1] - a[1])[0] ?? [1, 0];
  const cells = rows
    .filter((row) => row.length === width)
    .flatMap((row) => row.slice(0, 20).map((cell) => cell.trim()));
  const isLeftover = (cell: string): boolean =>
    /[\t;|"]|,(\S|$)/.test(cell) && !/^[-\d., ]+$/.test(cell);
  return {
    delimiter,
    width,
    share: count / (rows.length || 1),
    leftovers: cells.filter(isLeftover).length / (cells.length || 1),
    numbers: cells.filter((cell) => /^-?\d[\d.,]*$/.test(cell)).length / (cells.length || 1),
  };
}

/** One column of decimal commas under its name, which is not two columns under a title. */
function isOneColumn(text: string, { delimiter, width }: DelimiterScore): boolean {
  const [first, ...rest] = text.trim().split('\n', LINES);
  if (first.includes(delimiter) || rest.length === 0) return false;
  const isNumber = (line: string): boolean => /^-?[\d.,]*$/.test(line.trim());
  return (
    delimiter === ',' &&
    width <= 3 &&
    rest.every(isNumber) &&
    rest.some((line) => inferDecimalSign(line.trim()) || /,\d{3}$/.test(line))
  );
}

function detectDelimiter(text: string, quote: string, reporter: Reporter): string {
  const [firstLine] = text.trimStart().split('\n', 1);
  const fits = DELIMITERS.filter((delimiter) => text.includes(delimiter))
    .map((delimiter) => scoreDelimiter(text, delimiter, quote))
    .filter(
      ({ share, delimiter }) =>
        share >= 0.5 ||
        (share > 0.15 && (firstLine.includes(delimiter) || hasTableAtEnd(text, delimiter))),
    );
  // Cells often hold commas, but hardly ever a tab in every row, unless it pads another separator.
  const isTabbed = firstLine.trim().includes('\t') && !/[,;|] *\t|\t *[,;|]/.test(firstLine);
  const score = ({ delimiter, share, leftovers, numbers, width }: DelimiterScore): number =>
    (delimiter === '\t' && isTabbed ? 1.5 * share : share) +
    (numbers - leftovers) / 4 +
    Math.min(width, 20) / 1000;
  const [best, second] = fits.sort((a, b) => score(b) - score(a));
  if (!best) {
    const spaced = scoreDelimiter(text, ' ', quote);
    const words = (text.trim().split('\n', 3).at(-1) ?? '').trim().split(/\s+/);
    const hasNumbers = 2 * words.filter((word) => /^-?[\d.]+$/.test(word)).length > words.length;
    const isSpaced = spaced.share === 1 && hasNumbers && text.trim().includes('\n');
    return isSpaced ? ' ' : ([',', '|'].find((delimiter) => !text.includes(delimiter)) ?? '\t');
  }
  if (isOneColumn(text, best)) return ';';
  const isClear = !second || (best.delimiter === '\t' && isTabbed) || second.share < best.share;
  if (!isClear && second.leftovers <= best.leftovers) {
    const [taken, alternative] = [best, second].map(({ delimiter }) => JSON.stringify(delimiter));
    reporter.warn(
      'ambiguous-delimiter',
      `The cells are split at ${taken}, but ${alternative} fits as well.`,
      {
        param: 'delimiter',
        fix: {
          kind: 'set-param',
          label: `Split at ${alternative}`,
          param: 'delimiter',
          value: second.delimiter,
        },
      },
    );
  }
  return best.delimiter;
}

/** Whether the last lines are split alike, as a short table below a long preamble is. */
function hasTableAtEnd(text: string, delimiter: string): boolean {
  const widths = text
    .trim()
    .split('\n', LINES)
    .slice(-3)
    .map((line) => line.split(delimiter).length);
  return widths.every((width) => width > 1 && width === widths[0]);
}

function detectQuote(text: string): string {
  const cells = text.match(/(?:^|[,;\t|] ?)'[^'\n]*'(?=[,;\t|]|$)/gm) ?? [];
  return !text.includes('"') && cells.length >= Math.max(2, text.trim().split('\n').length - 1)
    ? "'"
    : '"';
}

/** Spark and MySQL write a quote within a cell as \", most others as "". */
function detectEscape(text: string, delimiter: string, quote: string): string {
  if (quote === '' || !text.includes(`\\${quote}`)) return quote;
  const countQuotes = (escape: string): number =>
    maskQuotedCells(text, { delimiter, quote, escape }).split(quote).length;
  return countQuotes('\\') < countQuotes(quote) ? '\\' : quote;
}

function parseDelimiter(given: string): string {
  const delimiter = Object.hasOwn(DELIMITER_NAMES, given) ? DELIMITER_NAMES[given] : given;
  if (/["\r\n\0]/.test(delimiter) || Buffer.byteLength(delimiter) > 4) {
    const message =
      'The separator must be a character such as , or ; or the word tab. It cannot be a quote or a line break.';
    fail('bad-parameter', message, { param: 'delimiter' });
  }
  return delimiter;
}

/** `head` is the start of the file, after any lines that the user skips. */
export function detectDialect(head: string, options: ReadOptions, reporter: Reporter): Dialect {
  const text = head.split('\n', 4 * LINES).join('\n');
  const quote = options.quote ? QUOTES[options.quote] : detectQuote(text);
  const given = options.delimiter ?? SEP_LINE.exec(text)?.[1];
  const delimiter =
    given === undefined ? detectDelimiter(text, quote, reporter) : parseDelimiter(given);
  return { delimiter, quote, escape: detectEscape(head, delimiter, quote) };
}

import { quoteSparkText, quoteText } from '../../quote';
import { define, InvalidArgument, overload, type Writer } from './definition';

const MAX_PATTERN_LENGTH = 5000;
const PARTS = /\\.|\[\^?(?:\\.|[^\]\\])*\]|\(\?.|[*+?}]\+|[^]/gsu;
const PORTABLE_ESCAPE = /^\\([dDsSwWbtnr]|[^\p{L}\p{N}])$/u;

/** Java and RE2 read a pattern alike only without lookaround, back references and nested sets. */
function isPortable(part: string): boolean {
  if (part.startsWith('\\')) return PORTABLE_ESCAPE.test(part);
  if (part.startsWith('(?')) return part === '(?:';
  if (!part.startsWith('[')) return !/^.\+$/.test(part);
  const inside = part.slice(1).match(/\\.|&&|[^]/gsu) ?? [];
  return inside.every(
    (item) => item !== '[' && item !== '&&' && (item[0] !== '\\' || isPortable(item)),
  );
}

interface Pattern {
  duckdb: string;
  spark: string;
  groups: number;
}

function compilePattern(written: string): Pattern {
  if (written.length > MAX_PATTERN_LENGTH) {
    throw new InvalidArgument(`A pattern may have at most ${MAX_PATTERN_LENGTH} characters.`);
  }
  const ignoresCase = written.startsWith('(?i)');
  const body = ignoresCase ? written.slice(4) : written;
  const parts = body.match(PARTS) ?? [];
  const foreign = parts.find((part) => !isPortable(part));
  if (foreign) throw new InvalidArgument(`A pattern cannot use ${foreign} here.`);
  try {
    // Unicode mode is as strict as Java about stray braces, but refuses harmless escapes.
    new RegExp(parts.map((part) => (/^[\\[]./su.test(part) ? 'x' : part)).join(''), 'u');
    new RegExp(body);
  } catch (error) {
    const reason = (error as Error).message.split(': ').at(-1)?.toLowerCase();
    throw new InvalidArgument(`This is not a valid pattern: ${reason}.`);
  }
  // Java's $ also matches before a last line break, and its dot stops at more than line feeds.
  const inJava = parts.map((part) => ({ $: '\\z', '.': '[^\\n]' })[part] ?? part).join('');
  return {
    duckdb: quoteText(written),
    spark: quoteSparkText(ignoresCase ? `(?iu)${inJava}` : inJava),
    groups: parts.filter((part) => part === '(').length,
  };
}

function checkGroup(group: string, { groups }: Pattern): string {
  if (Number(group) >= 0 && Number(group) <= Math.min(groups, 9)) return group;
  throw new InvalidArgument(`The pattern has no group ${group}.`);
}

function writeExtract(engine: 'duckdb' | 'spark'): Writer {
  return (text, written, group) => {
    const pattern = compilePattern(written);
    const position = checkGroup(group ?? String(Math.min(1, pattern.groups)), pattern);
    return `regexp_extract(${text}, ${pattern[engine]}, ${position})`;
  };
}

function writeReplace(engine: 'duckdb' | 'spark'): Writer {
  return (text, written, replacement) => {
    const pattern = compilePattern(written);
    const rewritten = replacement.replace(/[$\\](\d)|[$\\\d]/g, (sign, group?: string) => {
      if (group) return `${engine === 'spark' ? '$' : '\\'}${checkGroup(group, pattern)}`;
      return engine === 'spark' || sign === '\\' ? `\\${sign}` : sign;
    });
    return engine === 'spark'
      ? `regexp_replace(${text}, ${pattern.spark}, ${quoteSparkText(rewritten)})`
      : `regexp_replace(${text}, ${pattern.duckdb}, ${quoteText(rewritten)}, 'g')`;
  };
}

export const REGEX_FUNCTIONS = [
  define(
    'regexp_like|regexp_matches(text, pattern)',
    'Whether a regular expression matches anywhere in the text.',
    overload(
      ['text', 'fixed text'],
      'boolean',
      (text, pattern) => `regexp_matches(${text}, ${compilePattern(pattern).duckdb})`,
      (text, pattern) => `regexp_like(${text}, ${compilePattern(pattern).spark})`,
    ),
  ),
  define(
    'regexp_extract(text, pattern, group)',
    'A group of the first match, or empty text. Unless given it is group 1, or the whole match of a pattern without groups.',
    overload(['text', 'fixed text'], 'text', writeExtract('duckdb'), writeExtract('spark')),
    overload(
      ['text', 'fixed text', 'fixed integer'],
      'text',
      writeExtract('duckdb'),
      writeExtract('spark'),
    ),
  ),
  define(
    'regexp_replace(text, pattern, replacement)',
    'Replaces every match. $1 in the replacement stands for group 1.',
    overload(
      ['text', 'fixed text', 'fixed text'],
      'text',
      writeReplace('duckdb'),
      writeReplace('spark'),
    ),
  ),
];

import {
  calling,
  define,
  overload,
  repeating,
  widened,
  type SqlFunction,
  type Writer,
} from './definition';

const LONGEST_PADDING = 1000;

const notNegative: Writer = (count) => `CASE WHEN ${count} < 0 THEN 0 ELSE ${count} END`;
/** Java spells out the capital of ß. */
const upper: Writer = (text) => `upper(replace(${text}, 'ß', 'SS'))`;

/** Spark's bounds: position 0 counts as 1, and a negative length gives empty text. */
const substring: Writer = (text, position, length) => {
  const start = `CASE WHEN ${position} < 0 THEN length(${text}) + ${position} + 1 WHEN ${position} = 0 THEN 1 ELSE ${position} END`;
  const first = `CASE WHEN ${start} < 1 THEN 1 ELSE ${start} END`;
  if (length === undefined) return `substring(${text}, ${first})`;
  return `substring(${text}, ${first}, ${notNegative(`(${start} + ${length} - ${first})`)})`;
};

function trimming(name: string, side: string, help: string): SqlFunction {
  return define(
    `${name}(text, characters)`,
    help,
    // DuckDB would take other kinds of space away too.
    overload(['text'], 'text', (text) => `${name}(${text}, ' ')`, calling(name)),
    overload(
      ['text', 'text'],
      'text',
      calling(name),
      (text, characters) => `trim(${side} ${characters} FROM ${text})`,
    ),
  );
}

function padding(name: string, help: string): SqlFunction {
  const bounded: Writer = (length) =>
    Number(length) <= LONGEST_PADDING
      ? length
      : `CASE WHEN ${length} <= ${LONGEST_PADDING} THEN ${length} END`;
  const duckdb: Writer = (text, length, pad = "' '") =>
    `CASE WHEN ${pad} = '' THEN left(${text}, ${notNegative(bounded(length))}) ` +
    `ELSE ${name}(${text}, ${bounded(length)}, nullif(${pad}, '')) END`;
  const spark: Writer = (text, length, ...pad) => calling(name)(text, bounded(length), ...pad);
  return define(
    `${name}(text, length, padding)`,
    `${help} Missing for a length above ${LONGEST_PADDING}.`,
    overload(['text', 'count'], 'text', duckdb, spark),
    overload(['text', 'count', 'text'], 'text', duckdb, spark),
  );
}

function end(name: string, help: string): SqlFunction {
  const duckdb: Writer = (text, count) => `${name}(${text}, ${notNegative(count)})`;
  const spark: Writer = (text, count) =>
    `CASE WHEN ${count} IS NOT NULL THEN ${name}(${text}, ${count}) END`;
  return define(`${name}(text, count)`, help, overload(['text', 'count'], 'text', duckdb, spark));
}

export const concatenation = repeating(
  overload(['text'], 'text', (...parts) => `(${parts.join(' || ')})`, calling('concat')),
);

export const TEXT_FUNCTIONS = [
  define(
    'length|len|char_length(text)',
    'The number of characters.',
    overload(['text'], 'integer', calling('length'), widened(calling('length'))),
  ),
  define('lower|lcase(text)', 'In small letters.', overload(['text'], 'text', calling('lower'))),
  define('upper|ucase(text)', 'In capitals.', overload(['text'], 'text', upper, calling('upper'))),
  define(
    'initcap(text)',
    'With a capital at the start and after each space, and small letters elsewhere.',
    overload(
      ['text'],
      'text',
      (text) =>
        `array_to_string(list_transform(string_split(lower(${text}), ' '), lambda word: upper(word[1]) || word[2:]), ' ')`,
      (text) =>
        `array_join(transform(split(lower(${text}), ' '), word -> upper(left(word, 1)) || substring(word, 2)), ' ')`,
    ),
  ),
  trimming('trim', 'BOTH', 'Without spaces, or the given characters, at either end.'),
  trimming('ltrim', 'LEADING', 'Without spaces, or the given characters, at the start.'),
  trimming('rtrim', 'TRAILING', 'Without spaces, or the given characters, at the end.'),
  define(
    'substring|substr(text, start, length)',
    'The part from start, which counts from 1, or from the end if negative. Without a length, all the rest.',
    overload(['text', 'count'], 'text', substring, calling('substring')),
    overload(['text', 'count', 'count'], 'text', substring, calling('substring')),
  ),
  end('left', 'The first characters.'),
  end('right', 'The last characters.'),
  padding('lpad', 'Padded at the start, with spaces unless given, or cut to the length.'),
  padding('rpad', 'Padded at the end, with spaces unless given, or cut to the length.'),
  define('concat(a, b, …)', 'The values joined as text; missing if any is missing.', concatenation),
  define(
    'concat_ws(separator, a, b, …)',
    'The values that are not missing, joined with a separator.',
    repeating(overload(['text', 'text'], 'text', calling('concat_ws'))),
  ),
  define(
    'replace(text, old, new)',
    'With every occurrence of old replaced.',
    overload(['text', 'text', 'text'], 'text', calling('replace')),
  ),
  define(
    'translate(text, from, to)',
    'With each character of from replaced by the one at its place in to, or removed.',
    overload(['text', 'text', 'text'], 'text', calling('translate')),
  ),
  define(
    'split_part(text, separator, n)',
    'The nth piece, counting from 1, or from the end if negative; empty text if there is none.',
    overload(
      ['text', 'text', 'count'],
      'text',
      (text, separator, n) =>
        `CASE WHEN ${n} <> 0 AND ${separator} <> '' AND ${text} IS NOT NULL THEN split_part(${text}, ${separator}, ${n}) END`,
      (text, separator, n) => `split_part(${text}, nullif(${separator}, ''), nullif(${n}, 0))`,
    ),
  ),
  define(
    'instr|strpos(text, part)',
    'Where the part first occurs, counting from 1, or 0.',
    overload(['text', 'text'], 'integer', calling('instr'), widened(calling('instr'))),
  ),
  define(
    'contains(text, part)',
    'Whether the part occurs in the text.',
    overload(['text', 'text'], 'boolean', calling('contains')),
  ),
  define(
    'starts_with|startswith(text, part)',
    'Whether the text starts with the part.',
    overload(['text', 'text'], 'boolean', calling('starts_with'), calling('startswith')),
  ),
  define(
    'ends_with|endswith(text, part)',
    'Whether the text ends with the part.',
    overload(['text', 'text'], 'boolean', calling('ends_with'), calling('endswith')),
  ),
  define(
    'reverse(text)',
    'The characters in reverse order.',
    overload(
      ['text'],
      'text',
      (text) => `array_to_string(list_reverse(string_split(${text}, '')), '')`,
      calling('reverse'),
    ),
  ),
  define(
    'md5(text)',
    'The MD5 hash, as 32 hexadecimal digits.',
    overload(['text'], 'text', calling('md5')),
  ),
];

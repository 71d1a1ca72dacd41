import {
  allowRepeats,
  callFunction,
  define,
  overload,
  widenToBigint,
  type SqlFunction,
  type Writer,
} from './definition';

const MAX_PADDING = 1000;

const notNegative: Writer = (count) => `CASE WHEN ${count} < 0 THEN 0 ELSE ${count} END`;
/** Java turns ß into SS in upper case. */
const upper: Writer = (text) => `upper(replace(${text}, 'ß', 'SS'))`;

/** Spark's bounds: position 0 counts as 1, and a negative length gives empty text. */
const substring: Writer = (text, position, length) => {
  const start = `CASE WHEN ${position} < 0 THEN length(${text}) + ${position} + 1 WHEN ${position} = 0 THEN 1 ELSE ${position} END`;
  const first = `CASE WHEN ${start} < 1 THEN 1 ELSE ${start} END`;
  if (length === undefined) return `substring(${text}, ${first})`;
  return `substring(${text}, ${first}, ${notNegative(`(${start} + ${length} - ${first})`)})`;
};

function defineTrim(name: string, side: string, help: string): SqlFunction {
  return define(
    `${name}(text, characters)`,
    help,
    // DuckDB would remove other kinds of space too.
    overload(['text'], 'text', (text) => `${name}(${text}, ' ')`, callFunction(name)),
    overload(
      ['text', 'text'],
      'text',
      callFunction(name),
      (text, characters) => `trim(${side} ${characters} FROM ${text})`,
    ),
  );
}

function definePad(name: string, help: string): SqlFunction {
  const bounded: Writer = (length) =>
    Number(length) <= MAX_PADDING
      ? length
      : `CASE WHEN ${length} <= ${MAX_PADDING} THEN ${length} END`;
  const duckdb: Writer = (text, length, pad = "' '") =>
    `CASE WHEN ${pad} = '' THEN left(${text}, ${notNegative(bounded(length))}) ` +
    `ELSE ${name}(${text}, ${bounded(length)}, nullif(${pad}, '')) END`;
  const spark: Writer = (text, length, ...pad) => callFunction(name)(text, bounded(length), ...pad);
  return define(
    `${name}(text, length, padding)`,
    `${help} Missing for a length above ${MAX_PADDING}.`,
    overload(['text', 'count'], 'text', duckdb, spark),
    overload(['text', 'count', 'text'], 'text', duckdb, spark),
  );
}

function defineLeftOrRight(name: string, help: string): SqlFunction {
  const duckdb: Writer = (text, count) => `${name}(${text}, ${notNegative(count)})`;
  const spark: Writer = (text, count) =>
    `CASE WHEN ${count} IS NOT NULL THEN ${name}(${text}, ${count}) END`;
  return define(`${name}(text, count)`, help, overload(['text', 'count'], 'text', duckdb, spark));
}

export const concatenation = allowRepeats(
  overload(['text'], 'text', (...parts) => `(${parts.join(' || ')})`, callFunction('concat')),
);

export const TEXT_FUNCTIONS = [
  define(
    'length|len|char_length(text)',
    'The number of characters.',
    overload(['text'], 'integer', callFunction('length'), widenToBigint(callFunction('length'))),
  ),
  define('lower|lcase(text)', 'In lower case.', overload(['text'], 'text', callFunction('lower'))),
  define(
    'upper|ucase(text)',
    'In upper case.',
    overload(['text'], 'text', upper, callFunction('upper')),
  ),
  define(
    'initcap(text)',
    'With the first letter of each word in upper case, and the rest in lower case.',
    overload(
      ['text'],
      'text',
      (text) =>
        `array_to_string(list_transform(string_split(lower(${text}), ' '), lambda word: upper(word[1]) || word[2:]), ' ')`,
      (text) =>
        `array_join(transform(split(lower(${text}), ' '), word -> upper(left(word, 1)) || substring(word, 2)), ' ')`,
    ),
  ),
  defineTrim('trim', 'BOTH', 'Without spaces, or the given characters, at either end.'),
  defineTrim('ltrim', 'LEADING', 'Without spaces, or the given characters, at the start.'),
  defineTrim('rtrim', 'TRAILING', 'Without spaces, or the given characters, at the end.'),
  define(
    'substring|substr(text, start, length)',
    'The part from start, which counts from 1, or from the end if negative. Without a length, all the rest.',
    overload(['text', 'count'], 'text', substring, callFunction('substring')),
    overload(['text', 'count', 'count'], 'text', substring, callFunction('substring')),
  ),
  defineLeftOrRight('left', 'The first characters.'),
  defineLeftOrRight('right', 'The last characters.'),
  definePad('lpad', 'Padded at the start, with spaces unless given, or cut to the length.'),
  definePad('rpad', 'Padded at the end, with spaces unless given, or cut to the length.'),
  define('concat(a, b, …)', 'The values joined as text; missing if any is missing.', concatenation),
  define(
    'concat_ws(separator, a, b, …)',
    'The values that are not missing, joined with a separator.',
    allowRepeats(overload(['text', 'text'], 'text', callFunction('concat_ws'))),
  ),
  define(
    'replace(text, old, new)',
    'With every occurrence of old replaced.',
    overload(['text', 'text', 'text'], 'text', callFunction('replace')),
  ),
  define(
    'translate(text, from, to)',
    'With each character of from replaced by the one at its place in to, or removed.',
    overload(['text', 'text', 'text'], 'text', callFunction('translate')),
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
    overload(
      ['text', 'text'],
      'integer',
      callFunction('instr'),
      widenToBigint(callFunction('instr')),
    ),
  ),
  define(
    'contains(text, part)',
    'Whether the part occurs in the text.',
    overload(['text', 'text'], 'boolean', callFunction('contains')),
  ),
  define(
    'starts_with|startswith(text, part)',
    'Whether the text starts with the part.',
    overload(['text', 'text'], 'boolean', callFunction('starts_with'), callFunction('startswith')),
  ),
  define(
    'ends_with|endswith(text, part)',
    'Whether the text ends with the part.',
    overload(['text', 'text'], 'boolean', callFunction('ends_with'), callFunction('endswith')),
  ),
  define(
    'reverse(text)',
    'The characters in reverse order.',
    overload(
      ['text'],
      'text',
      (text) => `array_to_string(list_reverse(string_split(${text}, '')), '')`,
      callFunction('reverse'),
    ),
  ),
  define(
    'md5(text)',
    'The MD5 hash, as 32 hexadecimal digits.',
    overload(['text'], 'text', callFunction('md5')),
  ),
];

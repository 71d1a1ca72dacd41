import fc from 'fast-check';
import { checkExpression } from '../../src/engine/sql/expressions/check';
import { FUNCTIONS } from '../../src/engine/sql/expressions/functions';
import { OPERATORS } from '../../src/engine/sql/expressions/functions/operators';
import { makeTable } from './tables';

/** Values on which engines tend to disagree. */
const VALUES = {
  i: [0, 1, -1, 2, -7, 25, 2024, 2147483648, '9223372036854775807', '-9223372036854775808', null],
  x: [0, 1, -1, 0.5, -2.5, 1.005, 0.00002, 12345678.9, 1e20, -1e300, Infinity, 3, null],
  b: [true, false, null],
  s: [
    ...['', ' ', 'a', 'Ab ab', ' 12 ', '-3.7', '1e3', 'NaN', 'Yes', "it's", 'a%b_c\\d', 'a,b,,c'],
    ...[
      'Straße é😀',
      'line\n',
      '2024-02-29',
      '2023-02-30',
      '2024-1-5 7:05',
      '31/01/2024',
      '31/01/70',
      null,
    ],
  ],
  d: ['2024-02-29', '1969-12-31', '2021-01-03', '2023-01-31', '1900-03-01', '2024-12-30', null],
  t: [
    ...['2024-02-29T23:59:59.999999', '1969-12-31T12:00:00.500', '2021-03-28T02:30:00'],
    ...['2023-01-31T00:00:00', null],
  ],
};
const TYPES = { i: 'integer', x: 'number', b: 'boolean', s: 'text', d: 'date', t: 'timestamp' };
const ROWS = 60;

const LEAVES = {
  integer: ['i', '"i.2"', '0', '-1', '3', '2147483647'],
  count: ['i', '"i.2"', '0', '1', '-2', '3'],
  number: ['x', '"x.2"', '0.0', '1.5', '-0.25', '1e10'],
  boolean: ['b', '"b.2"', 'TRUE', 'FALSE'],
  text: ['s', '"s.2"', 's', "''", "'a'", "','", "'it''s \\ ${x}'"],
  date: ['d', '"d.2"', "DATE '2024-01-31'"],
  timestamp: ['t', '"t.2"', "TIMESTAMP '2024-01-31 13:45:00'"],
};
const UNITS = ['year', 'quarter', 'month', 'week', 'day', 'hour', 'minute', 'second'];
const PATTERNS = ['[a-z]+', '(\\d+)-(\\d+)', '^(.)', 'e$', '(?i)AB|\\s', '\\\\|%'];
const FORMATS = [
  'dd/MM/yyyy',
  '%Y-%m-%d',
  'yyyy-M-d H:mm',
  'DD/MM/YYYY',
  'DD/mm/YY',
  "EEE d MMM yy 'at' hh:mm:ss.SSS a",
];

/** The choices for an argument that must be a constant. */
function fixedTexts(name: string, position: number) {
  if (name.endsWith('LIKE')) return position === 1 ? ['a%', '%\\%%', '_b%', '%!_%', '%\\d'] : ['!'];
  if (name.startsWith('regexp')) return position === 1 ? PATTERNS : ['', '<$1>', '$0\\ 1$'];
  if (name === 'date_part') return [...UNITS, 'dow', 'doy'];
  return /^to_|format/.test(name) ? FORMATS : UNITS;
}

/** Two columns of each type, such as `x` and `x.2`, whose rows pair the awkward values. */
export function expressionTable() {
  const cells = {};
  const types = {};
  for (const [name, values] of Object.entries(VALUES)) {
    const at = (position) => values[position % values.length];
    cells[name] = Array.from({ length: ROWS }, (_, row) => at(row));
    cells[`${name}.2`] = cells[name].map((_, row) => at(row + 2 * Math.floor(row / values.length)));
    types[name] = types[`${name}.2`] = TYPES[name];
  }
  return makeTable(cells, types);
}

function formatCall(name: string, args: string[]) {
  const [first, ...rest] = args;
  if (name === 'IN') return `(${first} IN (${[...rest, first].slice(0, 2).join(', ')}))`;
  if (name === 'BETWEEN') return `(${first} BETWEEN ${rest.join(' AND ')})`;
  if (name === 'INTERVAL') return `(${first} - INTERVAL ${rest[0].length} ${rest[1].slice(1, -1)})`;
  if (name.endsWith('LIKE')) return `(${first} ${name} ${rest.join(' ESCAPE ')})`;
  if (!Object.hasOwn(OPERATORS, name)) return `${name}(${args.join(', ')})`;
  return rest.length === 0 ? `(${name} ${first})` : `(${args.join(` ${name} `)})`;
}

const VALUE_TYPES = Object.values(TYPES);
const CALLS = [
  ...Object.entries(OPERATORS),
  ...FUNCTIONS.map(({ names, overloads }) => [names[0], overloads] as const),
].flatMap(([name, overloads]) => overloads.map((overload) => ({ name, ...overload })));

function createGenerator(seed: number) {
  const draws = fc.sample(fc.noBias(fc.nat(2 ** 30)), { seed, numRuns: 20_011 });
  let drawn = 0;
  const pick = (options) => options[draws[drawn++ % draws.length] % options.length];

  function call({ name, takes, repeats }, same: string, depth: number) {
    const parameters = repeats ? [...takes, takes.at(-1)] : takes;
    const args = parameters.map((parameter, position) => {
      if (parameter === 'fixed text')
        return `'${pick(fixedTexts(name, position)).replaceAll("'", "''")}'`;
      if (parameter === 'fixed integer') return pick(['0', '1', '2', '-1']);
      if (parameter === 'datetime') return value(pick(['date', 'timestamp']), depth);
      return value(parameter === 'same' ? same : parameter, depth);
    });
    return formatCall(name, args);
  }

  function value(type: string, depth: number): string {
    if (depth === 0 || type === 'count') return pick(LEAVES[type]);
    const below = pick([0, depth - 1]);
    const way = pick(['call', 'call', 'call', 'call', 'cast', 'case']);
    if (way === 'cast') return `CAST(${value(pick(VALUE_TYPES), below)} AS ${type})`;
    if (way === 'case') {
      return `CASE WHEN ${value('boolean', below)} THEN ${value(type, below)} ELSE ${pick([value(type, 0), 'NULL'])} END`;
    }
    const entry = pick(CALLS.filter(({ gives }) => gives === type || gives === 'same'));
    return call(entry, entry.gives === 'same' ? type : pick(VALUE_TYPES), below);
  }

  return (position: number) => {
    const round = Math.floor(position / CALLS.length);
    return call(CALLS[position % CALLS.length], pick(VALUE_TYPES), Math.min(round, 3));
  };
}

/** How many expressions it takes to call every function and operator in each of its forms once. */
export const EXPRESSIONS_PER_ROUND = CALLS.length;

/** Valid expressions over `expressionTable()`. Each round through the functions nests deeper. */
export function randomExpressions(seed: number, count: number) {
  const table = expressionTable();
  const generate = createGenerator(seed);
  return Array.from({ length: count }, (_, position) => {
    for (let attempt = 1; ; attempt++) {
      const text = generate(position);
      try {
        checkExpression(text, table);
        return text;
      } catch (error) {
        // Some draws are invalid, such as a cast from date to boolean or a group that a pattern lacks.
        if (attempt === 100) throw error;
      }
    }
  });
}

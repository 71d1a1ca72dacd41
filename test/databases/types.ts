import { administer } from './servers';

const UUID = '123e4567-e89b-12d3-a456-426614174000';
const TEXTS = [`'Köln 😀 ''x'''`, "''"];
const LIMITS = ['9223372036854775807', '-9223372036854775808'];

/** By column: its SQL type, two literals, our type, and the two values that must arrive. */
const COMMON = {
  small: ['smallint', ['-32768', '7'], 'integer', [-32768, 7]],
  big: ['bigint', LIMITS, 'integer', LIMITS],
  price: ['decimal(12,2)', ['1234567890.12', '-0.05'], 'number', [1234567890.12, -0.05]],
  whole: ['decimal(30,0)', ['9007199254740993', '1'], 'integer', ['9007199254740993', 1]],
  huge: ['decimal(30,0)', ['5', '1'.repeat(30)], 'text', ['5', '1'.repeat(30)]],
  ratio: ['double precision', ['0.30000000000000004', '1e-300'], 'number', [0.1 + 0.2, 1e-300]],
  flag: ['boolean', ['true', 'false'], 'boolean', [true, false]],
  'Odd name': ['varchar(20)', TEXTS, 'text', ["Köln 😀 'x'", '']],
  code: ['char(5)', ["'007'", "'NA'"], 'text', ['007', 'NA']],
  day: ['date', ["'2024-02-29'", "'9999-12-31'"], 'date', ['2024-02-29', '9999-12-31']],
  clock: ['time', ["'23:59:01'", "'00:00:00'"], 'text', ['23:59:01', '00:00:00']],
  token: ['uuid', [`'${UUID}'`, 'NULL'], 'text', [UUID, null]],
  document: [
    'json',
    [`'{"n": 9007199254740993}'`, "'null'"],
    'text',
    ['{"n": 9007199254740993}', 'null'],
  ],
};
const MOMENTS = [
  ["'2024-03-31 02:30:00.000001'", "'9999-12-31 23:59:59.999999'"],
  'timestamp',
  ['2024-03-31T02:30:00.000001', '9999-12-31T23:59:59.999999'],
];
const FLOATS = [['0.1', '1234567'], 'number', [0.1, 1234567]];

const COLUMNS = {
  postgresql: {
    ...COMMON,
    single: ['real', ...FLOATS],
    moment: ['timestamp', ...MOMENTS],
    zoned: [
      'timestamptz',
      ["'2024-06-01 00:30:00+02'", "'1969-12-31 23:59:59.5Z'"],
      'timestamp',
      ['2024-05-31T22:30:00', '1969-12-31T23:59:59.500'],
    ],
    special: ['double precision', ["'NaN'", "'-Infinity'"], 'number', [null, '-Infinity']],
    cash: ['money', ['1234.5', '-0.07'], 'number', [1234.5, -0.07]],
    endless: ['date', ["'infinity'", "'1500-03-01'"], 'date', [null, '1500-03-01']],
    span: ['interval', ["'36 hours'", "'1 mon'"], 'text', ['36:00:00', '1 mon']],
    list: ['int[]', ["'{1,NULL}'", "'{}'"], 'text', ['{1,NULL}', '{}']],
    address: ['inet', ["'127.0.0.1'", 'NULL'], 'text', ['127.0.0.1', null]],
    bytes: ['bytea', ["'\\x00ff'", "''"], 'text', ['\\x00ff', '\\x']],
  },
  mysql: {
    ...COMMON,
    single: ['float', ...FLOATS],
    moment: ['datetime(6)', ...MOMENTS],
    // The server's zone is five and a half hours ahead.
    zoned: [
      'timestamp',
      ["'2024-06-01 04:00:00'", 'NULL'],
      'timestamp',
      ['2024-05-31T22:30:00', null],
    ],
    unsigned: [
      'bigint unsigned',
      ['1', '18446744073709551615'],
      'text',
      ['1', '18446744073709551615'],
    ],
    stars: ['tinyint(1)', ['1', '5'], 'integer', [1, 5]],
    bit: ['bit(1)', ['1', '0'], 'boolean', [true, false]],
    bits: ['bit(10)', ['513', '0'], 'integer', [513, 0]],
    born: ['year', ['1999', '2155'], 'integer', [1999, 2155]],
    endless: ['date', ["'0000-00-00'", "'1500-03-01'"], 'date', [null, '1500-03-01']],
    size: ["enum('S','L')", ["'L'", "'S'"], 'text', ['L', 'S']],
    bytes: ['blob', ["x'00ff'", "''"], 'text', ['\\x00ff', '\\x']],
  },
};

/** The rows go in against the order of the key. The third is all NULL. */
export async function createTypesTable(kind, table) {
  const quote = kind === 'mysql' ? '`' : '"';
  const columns = Object.entries(COLUMNS[kind]);
  const declared = columns.map(([name, [type]]) => `${quote}${name}${quote} ${type} NULL`);
  const rows = [2, 1, 0].map(
    (row) => `(${row}, ${columns.map(([, [, literals]]) => literals[row] ?? 'NULL')})`,
  );
  await administer(
    kind,
    `DROP TABLE IF EXISTS ${table}; CREATE TABLE ${table} (id int PRIMARY KEY, ${declared});
     INSERT INTO ${table} VALUES ${rows}`,
  );
}

export function getExpectedColumns(kind) {
  const columns = Object.entries(COLUMNS[kind]).map(([name, [, , type, values]]) => [
    name,
    [type, ...values, null],
  ]);
  return { id: ['integer', 0, 1, 2], ...Object.fromEntries(columns) };
}

/** A table of a report, in the form of `getExpectedColumns`. */
export function listColumns({ columns, head }) {
  return Object.fromEntries(
    columns.map(({ name, type }, i) => [name, [type, ...head.map((row) => row[i])]]),
  );
}

import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { startEngine } from '../../../../test/support/engine';
import { scratchFolder } from '../../../../test/support/run';
import { columnCells, makeTable } from '../../../../test/support/tables';
import { silentReporter } from '../../../shared/problems';
import { scalarAt } from '../../table/cells';
import { readTable } from '../tables/read';
import { writeBatches } from '../tables/write';
import { TextFile } from '../text-file';
import { readCsvBatches } from './batches';

const scale = Number(process.env.FUZZ_SCALE ?? 1);
const pieces = [...'ab,;|\t "\'\\é猫', '\n', '\r\n', '""', 'a long run of plain letters'];
const anyCell = fc.string({ unit: fc.constantFrom(...pieces), maxLength: 6 });

const files = fc.integer({ min: 2, max: 5 }).chain((width) =>
  fc.record({
    width: fc.constant(width),
    rows: fc.array(
      fc.array(fc.tuple(anyCell, fc.boolean()), { minLength: width, maxLength: width }),
      { size: 'medium' },
    ),
    delimiter: fc.constantFrom(',', ';', '\t', '|', '::', '¦'),
    quote: fc.constantFrom('"', "'"),
    hasBackslashes: fc.boolean(),
    end: fc.constantFrom('\n', '\r\n', '\r'),
    hasLastEnd: fc.boolean(),
    chunkBytes: fc.integer({ min: 1, max: 300 }),
    chunkRows: fc.integer({ min: 1, max: 20 }),
  }),
);

function writeFile(path, { rows, width, delimiter, quote, hasBackslashes, end, hasLastEnd }) {
  const escape = hasBackslashes ? '\\' : quote;
  const format = ([cell, isQuoted]) =>
    isQuoted || /[^\wé猫 ]|^ | $/.test(cell)
      ? quote +
        [...cell].map((sign) => ([quote, escape].includes(sign) ? escape + sign : sign)).join('') +
        quote
      : cell;
  const all = [Array(width).fill(['x', false]), ...rows, Array(width).fill(['z', hasLastEnd])];
  const text = all.map((row) => row.map(format).join(delimiter)).join(end);
  writeFileSync(path, hasLastEnd ? text + end : text);
  return { delimiter, quote, escape };
}

/** With tiny chunks, so that their borders fall within quotes, line ends and letters. */
async function readInChunks(path, dialect, { width, chunkBytes, chunkRows }, options = {}) {
  const names = Array.from({ length: width }, (_, column) => `c${column}`);
  const file = new TextFile(path, 'utf-8', silentReporter);
  const numbers = names.map(() => undefined);
  const table = { file, dialect, names, numbers, markers: [], skipLines: 0, widen: () => false };
  const rows = [];
  const sizes = { rows: 7, chunkBytes, chunkRows };
  for await (const { columns, rowCount } of readCsvBatches(table, sizes, options, silentReporter)) {
    for (let row = 0; row < rowCount; row++)
      rows.push(columns.map(({ data }) => scalarAt(data, row) ?? ''));
  }
  return rows;
}

const withPlainEnds = (rows) =>
  rows.map((row) => row.map((cell) => (cell ?? '').replaceAll('\r\n', '\n')));

test('cells are those that csv-parse finds, wherever the file is cut', async () => {
  const path = join(scratchFolder(), 'cells.csv');
  const property = fc.asyncProperty(files, async (file) => {
    const dialect = writeFile(path, file);
    const expected = parse(readFileSync(path), { ...dialect, record_delimiter: file.end });
    expect(await readInChunks(path, dialect, file)).toEqual(withPlainEnds(expected));
  });
  await fc.assert(property, { seed: 11, numRuns: 100 * scale });
});

test('cells are those that DuckDB finds', async () => {
  const path = join(scratchFolder(), 'cells.csv');
  const database = await DuckDBInstance.create();
  const connection = await database.connect();
  const property = fc.asyncProperty(files, async (file) => {
    const dialect = writeFile(path, { ...file, end: '\n' });
    const columns = Array.from({ length: file.width }, (_, column) => `c${column}: 'VARCHAR'`);
    const settings = 'header = false, auto_detect = false, delim = $2, quote = $3, escape = $4';
    const found = await connection.runAndReadAll(
      `FROM read_csv($1, columns = {${columns}}, ${settings})`,
      [path, dialect.delimiter, dialect.quote, dialect.escape],
    );
    expect(await readInChunks(path, dialect, file)).toEqual(withPlainEnds(found.getRows()));
  });
  await fc.assert(property, { seed: 12, numRuns: 25 * scale });
  connection.closeSync();
  database.closeSync();
});

test('broken quotes and rows are skipped alike, wherever the file is cut', async () => {
  const path = join(scratchFolder(), 'broken.csv');
  const soup = fc.string({ unit: fc.constantFrom(...'a,,"\n\r é', 'x,y\n'), size: 'medium' });
  const property = fc.asyncProperty(soup, fc.integer({ min: 1, max: 30 }), async (text, size) => {
    writeFileSync(path, text);
    const dialect = { delimiter: ',', quote: '"', escape: '"' };
    const read = (chunkBytes, chunkRows) =>
      readInChunks(path, dialect, { width: 2, chunkBytes, chunkRows }, { skipMalformed: true });
    expect(await read(size, 1)).toEqual(await read(4096, 4096));
  });
  await fc.assert(property, { seed: 14, numRuns: 60 * scale });
});

const sample = (arbitrary, count) => fc.sample(arbitrary, { seed: 13, numRuns: count * scale });
const anyDouble = fc.double({ noNaN: true, noDefaultInfinity: true });
const digits = fc
  .bigInt(0n, 10n ** 21n)
  .chain((all) => fc.integer({ min: 1, max: 21 }).map((count) => String(all).slice(0, count)));
const usualDouble = fc
  .tuple(digits, fc.integer({ min: -26, max: 4 }))
  .map(([first, exponent]) => Number(`${first}e${exponent}`));

test('numbers are rounded as JavaScript rounds them', async () => {
  const decimal = fc
    .tuple(fc.constantFrom('', '-'), digits, fc.nat(20))
    .map(([sign, all, at]) => `${sign}${all.slice(0, at) || '0'}.${all.slice(at)}`);
  const scientific = fc
    .tuple(decimal, fc.integer({ min: -330, max: 280 }))
    .map((parts) => parts.join('e'));
  // Odd numbers above 2^53 lie halfway between two doubles.
  const halfway = fc.bigInt(2n ** 52n, 2n ** 53n).map((half) => `${2n * half + 1n}.0`);
  const written = fc.oneof(anyDouble, usualDouble).map((value) => value.toExponential());
  const cells = ['0.5', ...sample(fc.oneof(decimal, scientific, halfway, written), 8000)];
  const path = join(scratchFolder(), 'numbers.csv');
  for (const sign of ['.', ',']) {
    writeFileSync(path, `a;b\n-0.05;1\n${cells.join(';1\n')};1\n`.replaceAll('.', sign));
    const values = columnCells(await readTable(path, {}, silentReporter), 'a').slice(1);
    expect(cells.filter((cell, row) => !Object.is(values[row], Number(cell)))).toEqual([]);
  }
});

test('numbers are written with the digits that JavaScript gives them', async () => {
  const powers = Array.from({ length: 90 }, (_, i) => [
    2 ** (i - 30),
    Number(`1e${i - 30}`),
  ]).flat();
  const edges = powers.flatMap((power) => [power, power * (1 + 2 ** -52), -power * (1 - 2 ** -53)]);
  const values = [
    0,
    ...edges,
    ...sample(fc.oneof(anyDouble, usualDouble, usualDouble.map(Math.sqrt)), 8000),
  ];
  const integers = values.map((value) => Math.trunc(value % 2 ** 53));
  const path = join(scratchFolder(), 'numbers.csv');
  await writeBatches(path, [makeTable({ a: values, b: integers }, { a: 'number' })], {});
  const lines = readFileSync(path, 'utf8').split('\n').slice(1);
  const expected = values.map(
    (value, row) => `${String(value).replace(/^-?\d+$/, '$&.0')},${integers[row]}`,
  );
  expect(expected.filter((line, row) => line !== lines[row])).toEqual([]);
});

test('a large irregular file is read and saved alike by one thread and by three', async () => {
  const folder = scratchFolder();
  const padding = 'p'.repeat(70);
  const rows = Array.from({ length: 100_000 }, (_, row) => {
    const text = row % 7 ? `t${row % 1000}${padding}` : `"a,\n""${row}"`;
    return `${2n ** 60n + BigInt(row)},${row % 3 ? row / 8 : ''},${text}${',1'.repeat(13)}`;
  });
  const header = ['id', 'x', 'text', ...Array.from({ length: 13 }, (_, i) => `f${i}`)].join(',');
  const messy = rows.map((row, i) => (i % 997 ? row : `${row}\r\n\r\ntoo,few`));
  writeFileSync(join(folder, 'in.csv'), `${header}\r\n${messy.join('\r\n')}`);
  const expected = rows.map((row) => row.replace(/^(\d+,\d+),/, '$1.0,'));
  for (const threads of [1, 3]) {
    const nodes = [
      { id: 'load', type: 'load', inputs: {}, params: { path: 'in.csv', skipMalformed: true } },
      { id: 'save', type: 'save', inputs: { table: 'load' }, params: { path: `${threads}.csv` } },
    ];
    await startEngine({ threads }).run({ kindling: 1, nodes }, folder, { writes: true });
    const saved = readFileSync(join(folder, `${threads}.csv`), 'utf8');
    expect(saved === `${header}\n${expected.join('\n')}\n`).toBe(true);
  }
});

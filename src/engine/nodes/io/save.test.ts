import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { runNode, scratchFolder, tryNode } from '../../../../test/support/run';
import { makeTable, tableContents } from '../../../../test/support/tables';
import { silentReporter } from '../../../shared/problems';
import { readBatches } from '../../files/tables/read';
import { writeBatches } from '../../files/tables/write';
import { takeRows } from '../../table/select-rows';

const days = fc.date({
  min: new Date('1800-01-01'),
  max: new Date('2300-01-01'),
  noInvalidDate: true,
});
const CELLS = {
  integer: fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n).map(String),
  number: fc.double({ noNaN: true, noDefaultInfinity: true }).map((value) => value + 0),
  boolean: fc.boolean(),
  date: days.map((day) => day.toISOString().slice(0, 10)),
  timestamp: days.map((day) => `${day.toISOString().slice(0, 17)}07.123`),
};
const anyText = fc.string({ unit: 'binary' });
const awkward = fc.string({ unit: fc.constantFrom(...'a ,;"\'\t\n|\\é猫=') });
/** Text that no text format takes for anything else. */
const words = awkward.map((text) => `w${text}z`);
const names = fc.constantFrom('a', 'A', 'a_1', 'a.b', 'say "hi"', '__proto__', 'x, y', 'Größe');

function tables(text: fc.Arbitrary<string>, minLength: number) {
  const kinds = Object.entries({ ...CELLS, text }) as [string, fc.Arbitrary<unknown>][];
  return fc.integer({ min: minLength, max: 8 }).chain((rows) => {
    const column = fc.constantFrom(...kinds).chain(([type, cell]) => {
      const rest = fc.array(fc.option(cell), { minLength: rows, maxLength: rows });
      return fc.tuple(names, fc.constant(type), cell, rest);
    });
    return fc
      .uniqueArray(column, { minLength: 1, maxLength: 5, selector: ([name]) => name })
      .map((columns) => {
        const cells = columns.map(([name, , first, rest]) => [
          name,
          [first, ...rest].slice(0, rows),
        ]);
        const id = ['id', Array.from({ length: rows }, (_, row) => row)];
        const types = [['id', 'integer'], ...columns.map(([name, type]) => [name, type])];
        return makeTable(Object.fromEntries([id, ...cells]), Object.fromEntries(types));
      });
  });
}

async function savedAndLoaded(table, path: string, folder: string) {
  await runNode('save', { path, spreadsheetSafe: false }, table, folder);
  return (await runNode('load', { path }, {}, folder)).table;
}

const listTypes = (table) => table.columns.map(({ name, type }) => [name, type]);

test.each([
  ['t.parquet', anyText, 0],
  ['t.arrow', anyText, 0],
  ['t.csv', words, 1],
  ['t.tsv.gz', words, 1],
  ['t.jsonl', words, 1],
  ['t.json', words, 1],
  ['t.xlsx', words, 1],
])('%s reads back as the same table', async (path, text, leastRows) => {
  const folder = scratchFolder();
  const property = fc.asyncProperty(tables(text, leastRows), async (table) => {
    const loaded = await savedAndLoaded(table, path, folder);
    expect(tableContents(loaded)).toEqual(tableContents(table));
    // A workbook does not tell 1 from 1.0.
    const toKind = (types) =>
      path === 't.xlsx' ? String(types).replaceAll('integer', 'number') : types;
    expect(toKind(listTypes(loaded))).toEqual(toKind(listTypes(table)));
  });
  await fc.assert(property, { seed: 7, numRuns: 20 });
});

test('Parquet keeps every row of long columns, whichever way each is encoded', async () => {
  const column = (cell) =>
    Array.from({ length: 135_001 }, (_, row) => (row % 7 === 3 ? null : cell(row)));
  const cells = {
    narrow: column((row) => (row % 300) - 150),
    halves: column((row) => (row % 4) / 2),
    flag: column((row) => row % 3 === 0),
    repeated: column((row) => `w${row % 1000}`),
    unique: column((row) => `w${row}`),
  };
  const loaded = await savedAndLoaded(makeTable(cells), 't.parquet', scratchFolder());
  expect(JSON.stringify(tableContents(loaded)) === JSON.stringify(cells)).toBe(true);
});

test('formulas stay text in CSV, and signed numbers stay as they are', async () => {
  const folder = scratchFolder();
  const table = makeTable({ '=a': ['=1+1', '@x', '-5', '-x'], n: [-1, 2, 3, 4] });
  const { problems } = await runNode('save', { path: 't.csv' }, table, folder);
  expect(readFileSync(join(folder, 't.csv'), 'utf8')).toBe(
    `"'=a",n\n"'=1+1",-1\n"'@x",2\n-5,3\n"'-x",4\n`,
  );
  expect(problems[0].code).toBe('guarded-formula');
});

test('a vector is saved as one column a slot, and only the selected rows', async () => {
  const { table } = await runNode(
    'one-hot',
    { columns: ['pet'] },
    makeTable({ pet: ['cat', 'cat', 'dog'] }),
  );
  const loaded = await savedAndLoaded(
    takeRows(table, Uint32Array.of(2, 0)),
    't.arrow',
    scratchFolder(),
  );
  expect(tableContents(loaded)).toEqual({ pet: ['dog', 'cat'], 'pet_vector.pet=cat': [0, 1] });
});

test('a failed save leaves the earlier file and nothing else', async () => {
  const folder = scratchFolder();
  writeFileSync(join(folder, 't.xlsx'), 'earlier');
  const { problems } = await tryNode(
    'save',
    { path: 't.xlsx' },
    makeTable({ a: ['x'.repeat(40_000)] }),
    folder,
  );
  expect(problems[0].message).toContain('32,767');
  expect(readdirSync(folder)).toEqual(['t.xlsx']);
  expect(readFileSync(join(folder, 't.xlsx'), 'utf8')).toBe('earlier');
});

test.each(['t.csv', 't.jsonl', 't.parquet'])(
  '%s streams with the types of the whole file',
  async (name) => {
    const path = join(scratchFolder(), name);
    const early = makeTable({ a: Array(70_000).fill('1'), b: Array(70_000).fill(2) });
    await writeBatches(path, [early, makeTable({ a: ['word'], b: [3] })], {});
    const batches = [];
    for await (const batch of readBatches(path, { rowNumber: 'row' }, silentReporter))
      batches.push(batch);
    expect(batches.map((batch) => batch.columns[1].type)).toEqual(['text', 'text']);
    expect(Object.values(tableContents(batches[1])).map((cells) => cells.at(-1))).toEqual([
      70_001,
      'word',
      3,
    ]);
  },
);

test('a loaded file knows the steps that rewrote its columns before it was saved', async () => {
  const folder = scratchFolder();
  vi.stubEnv('KINDLING_CACHE_DIR', folder);
  const { table } = await runNode('impute', {}, makeTable({ a: [1.5, null] }));
  const loaded = await savedAndLoaded(table, 't.csv', folder);
  vi.unstubAllEnvs();
  expect(loaded.columns[0].lineage.savedAfter).toEqual([table.columns[0].lineage.id]);
});

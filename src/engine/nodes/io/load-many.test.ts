import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { runNode, scratchFolder, tryNode } from '../../../../test/support/run';
import { makeTable, tableContents } from '../../../../test/support/tables';
import { silentReporter } from '../../../shared/problems';
import { fileIdentity, wouldChangeInput } from '../../files/identity';
import { readBatches } from '../../files/tables/read';

/** Text and bytes are written as they are, and columns are saved. */
async function writeFiles(files) {
  const folder = join(scratchFolder(), 'year=1999 [old]');
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    if (typeof content === 'string' || Buffer.isBuffer(content))
      writeFileSync(join(folder, path), content);
    else await runNode('save', { path }, content.columns ? content : makeTable(content), folder);
  }
  return folder;
}

/** Also checks that reading in batches, as `predict` does, gives the same cells. */
async function load(files, path: string, params = {}) {
  const folder = await writeFiles(files);
  const { table, problems } = await tryNode('load', { path, ...params }, {}, folder);
  const cells = table && tableContents(table);
  const streamed = {};
  for await (const batch of table ? readBatches(join(folder, path), params, silentReporter) : []) {
    expect(batch.columns.map(({ type }) => type)).toEqual(table.columns.map(({ type }) => type));
    for (const [name, some] of Object.entries(tableContents(batch)))
      streamed[name] = [...(streamed[name] ?? []), ...some];
  }
  expect(streamed).toEqual(cells ?? {});
  return { cells, problems, codes: problems.map(({ code }) => code) };
}

const MONTHS = {
  'in/m10.csv.gz': gzipSync('b;a\nz;3\n'),
  'in/m2.CSV': 'a,b\n1,x\n2,y\n',
  'in/.m3.csv': 'a,b\n9,hidden\n',
};

test.each(['in', 'in/*', 'in/m*.csv*', 'in/**'])(
  '%s is one table, in natural order',
  async (path) => {
    expect(await load(MONTHS, path)).toMatchObject({
      cells: { a: [1, 2, 3], b: ['x', 'y', 'z'], file: ['m2.CSV', 'm2.CSV', 'm10.csv.gz'] },
      codes: [],
    });
  },
);

test('a pattern reaches into folders, whose partitions become columns', async () => {
  const files = { 'in/m=01/a.csv': 'n\n1\n', 'in/m=02/deep/a.csv': 'n\n2\n', 'in/b.csv': 'n\n3\n' };
  expect(
    (await load(files, 'in/**/a.csv', { fileColumn: 'from', rowNumber: 'row' })).cells,
  ).toEqual({
    row: [1, 2],
    n: [1, 2],
    m: ['01', '02'],
    from: ['m=01/a.csv', 'm=02/deep/a.csv'],
  });
});

test.each([
  ['1.50', 'oops', '1.50', 'oops'],
  ['7', '007', '7', '007'],
  ['1', '2.5', 1, 2.5],
  ['', '2', null, 2],
  ['NA', '2', null, 2],
  ['03/04/2024', '25/04/2024', '2024-04-03', '2024-04-25'],
  ['1.234', '1.234,5', 1234, 1234.5],
])('%j in one file and %j in the next get one type', async (early, late, first, last) => {
  const files = { 'a.csv': `v;n\n${`${early};1\n`.repeat(12_000)}`, 'b.csv': `v;n\n${late};2\n` };
  const { cells } = await load(files, '*.csv');
  expect([cells.v[0], cells.v.at(-1)]).toEqual([first, last]);
});

test.each(['csv', 'jsonl', 'xlsx', 'arrow', 'parquet'])(
  'a %s file that differs is named',
  async (ending) => {
    const files = { [`a.${ending}`]: { n: [1], x: ['p'] }, [`b.${ending}`]: { n: [2.5], y: [4] } };
    const { cells, problems } = await load(files, `*.${ending}`);
    expect(cells).toEqual({ n: [1, 2.5], x: ['p', null], y: [null, 4], file: Object.keys(files) });
    expect(problems).toMatchObject([
      {
        severity: 'warning',
        message: expect.stringContaining(`"b.${ending}" lacks "x" and also has "y"`),
      },
    ]);
  },
);

test.each(['arrow', 'parquet'])(
  'says when one %s file’s decimals round another’s integers',
  async (ending) => {
    const loadWith = (n) =>
      load(
        { [`a.${ending}`]: makeTable({ n: [n] }, { n: 'integer' }), [`b.${ending}`]: { n: [0.5] } },
        '*',
      );
    expect((await loadWith('9007199254740993')).codes).toEqual(['lost-digits']);
    expect((await loadWith(7)).codes).toEqual([]);
  },
);

test.each(['arrow', 'parquet'])('a %s file with another type is named', async (ending) => {
  const { cells, problems } = await load(
    { [`a.${ending}`]: { n: [1] }, [`b.${ending}`]: { n: ['x'] } },
    '*',
  );
  expect(cells.n).toEqual(['1', 'x']);
  expect(problems[0].message).toContain(`text in "b.${ending}"`);
});

test.each([
  [
    'malformed-row',
    '"b.csv": Line 3',
    { 'a.csv': 'a,b\n1,2\n', 'b.csv': 'a,b\n1,2\n1,2,3\n4,5\n' },
    '.',
  ],
  ['different-files', '"b.json"', { 'a.csv': 'a\n1\n', 'b.json': '[{"a":1}]' }, '.'],
  ['file-not-found', 'No file matches', { 'a.csv': 'a\n1\n' }, '*.tsv'],
  ['cannot-read', '**/*.csv', { 'deep/a.csv': 'a\n1\n' }, '.'],
  ['skipped-files', '"b.csv"', { 'a.csv': 'a\n1\n', 'b.csv': '' }, '.'],
  [
    'skipped-files',
    '"notes.txt", "old/"',
    { 'a.csv': 'a\n1\n', 'notes.txt': 'Hi', 'old/a.csv': '' },
    '.',
  ],
  ['total-row', '"a.csv"', { 'a.csv': 'a,n\nx,1\nTotal,1\n', 'b.csv': 'a,n\ny,2\n' }, '.'],
])('%s says %s', async (code, words, files, path) => {
  const { problems } = await load(files, path);
  expect(problems[0]).toMatchObject({ code, message: expect.stringContaining(words) });
});

test('a Parquet folder gets no file column, and no folder replaces a column', async () => {
  const files = { 'in/r=e/n=5/a.parquet': { year: [2019, 2020], n: [1, 2] } };
  expect((await load(files, 'in')).cells).toEqual({ year: [2019, 2020], n: [1, 2], r: ['e', 'e'] });
});

test('the file column takes a free name, and one file can have it too', async () => {
  const files = { 'a.csv': 'file\n1\n' };
  expect((await load(files, '.')).cells).toEqual({ file: [1], file_2: ['a.csv'] });
  expect((await load(files, 'a.csv', { fileColumn: 'f' })).cells).toEqual({
    file: [1],
    f: ['a.csv'],
  });
});

test('the identity of a pattern follows its matches, and nothing else', async () => {
  const folder = await writeFiles(MONTHS);
  const identities = ['in/other.csv', 'in/other.csv', 'in/m4.csv'].map((name) => {
    writeFileSync(join(folder, name), 'a,b\n');
    return fileIdentity(join(folder, 'in/m*'));
  });
  expect(identities.map((each) => each === identities[0])).toEqual([true, true, false]);
});

test.each([
  ['in/*.csv', 'in/new.csv', true],
  ['in/*.csv', 'link/new.csv', true],
  ['in/*.csv', 'in/new.parquet', false],
  ['in/*.csv', 'in/out/new.csv', false],
  ['**/*.csv', 'in/out/new.csv', true],
  ['in', 'in/day=1/new.csv', true],
  ['in', 'in/out/new.csv', false],
])('reading %s and writing %s clash: %s', async (input, target, clashes) => {
  const folder = await writeFiles(MONTHS);
  symlinkSync(join(folder, 'in'), join(folder, 'link'), 'junction');
  expect(wouldChangeInput(join(folder, input), join(folder, target))).toBe(clashes);
});

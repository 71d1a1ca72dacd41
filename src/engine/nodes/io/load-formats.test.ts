import { cpSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { utils, write } from '@e965/xlsx';
import { strFromU8, strToU8, unzipSync, zipSync } from 'fflate';
import { describe, expect, test } from 'vitest';
import { runNode, scratchFolder, tryNode } from '../../../../test/support/run';
import { makeTable, tableContents } from '../../../../test/support/tables';
import { silentReporter } from '../../../shared/problems';
import { sampleFile } from '../../files/tables/read';

const FIXTURES = resolve('test/fixtures/formats');
const expected = JSON.parse(readFileSync(join(FIXTURES, 'expected.json'), 'utf8'));

function listColumns(table) {
  const cells = tableContents(table);
  return table.columns.map(({ name }) => [name, cells[name]]);
}

async function load(path: string, content: string | Uint8Array, params = {}) {
  const folder = scratchFolder();
  writeFileSync(join(folder, path), content);
  const { table, problems } = await tryNode('load', { path, ...params }, {}, folder);
  const codes = problems.map(({ code }) => code);
  return { cells: table && tableContents(table), problems, codes };
}

test.each(Object.entries(expected.files))(
  '%s has the cells that its writer reads back',
  async (path, { columns, codes, isUnordered }) => {
    const { table, problems } = await runNode('load', { path }, {}, FIXTURES);
    const found = listColumns(table);
    const order = found[0][1].map((_, row) => row);
    if (isUnordered) order.sort((a, b) => found[0][1][a] - found[0][1][b]);
    expect(found.map(([name, cells]) => [name, order.map((row) => cells[row])])).toEqual(columns);
    if (codes) expect(problems.map(({ code }) => code)).toEqual(codes);
    const sample = await sampleFile(join(FIXTURES, path), {}, silentReporter);
    const start = found.map(([name, cells]) => [name, cells.slice(0, 100)]);
    expect(listColumns(sample.table)).toEqual(start);
  },
);

describe('JSON', () => {
  test.each(expected.documents)('as pandas writes $name', async ({ text, columns }) => {
    expect(Object.entries((await load('a.json', text)).cells)).toEqual(columns);
  });

  const ROWS = '[{"a":1,"b":"x"},{"a":2}]';
  test.each([
    `[{"page":1},${ROWS}]`,
    '[[{"a":1,"b":"x"}],[{"a":2}]]',
    `{"links":[{"to":"next"}],"result":{"count":2,"items":${ROWS}}}`,
    '{"range":"A1:B3","values":[["a","b"],[1,"x"],[2]]}',
    '{"unit":"m","hourly":{"a":[1,2],"b":["x",null]}}',
    '{"ok":true,"data":{"a":{"0":1,"1":2},"b":{"0":"x","1":null}}}',
    '{"columns":[{"name":"a"},{"name":"b"}],"rows":[[1,"x"],[2,null]]}',
  ])('wrapped as %s', async (text) => {
    expect((await load('a.json', text)).cells).toEqual({ a: [1, 2], b: ['x', null] });
  });

  test.each([
    ['{"a":{"0":1},"b":{"0":3,"1":4}}', { a: [1, null], b: [3, 4] }],
    ['{"a":[1],"b":[3,4]}', { a: [1, null], b: [3, 4] }],
    ['{"links":{"to":{"x":1},"from":{"x":2}},"rows":[{"a":1}]}', { a: [1] }],
    ['{"a":{"2019":1,"2020":2}}', { key: [2019, 2020], a: [1, 2] }],
    [
      '{"key":{"x":1,"y":2},"b":{"x":"p","y":"q"}}',
      { key_2: ['x', 'y'], key: [1, 2], b: ['p', 'q'] },
    ],
    ['{"columns":["a","a"],"index":[0],"data":[[1,2]]}', { a: [1], a_2: [2] }],
    ['{"name":"n","index":["x","y"],"data":[1,2]}', { key: ['x', 'y'], n: [1, 2] }],
    [
      '{"ann":{"n":1,"of":[{"x":1}]},"bo":{"n":2,"of":[]}}',
      { key: ['ann', 'bo'], n: [1, 2], of: ['[{"x":1}]', '[]'] },
    ],
    ['[{"v":1.1},{"v":"1.10"}]', { v: ['1.1', '1.10'] }],
  ])('%s loses nothing', async (text, cells) => {
    expect((await load('a.json', text)).cells).toEqual(cells);
  });

  test.each([
    [
      '{"a":{"x":1,"y":2},"b":{"x":3,"y":4}}',
      { key: ['x', 'y'], a: [1, 2], b: [3, 4] },
      { key: ['a', 'b'], x: [1, 3], y: [2, 4] },
    ],
    [
      '[["a","b"],["c","d"]]',
      { a: ['c'], b: ['d'] },
      { column_1: ['a', 'c'], column_2: ['b', 'd'] },
    ],
  ])('the guess about %s is shown, with a fix', async (text, guessed, other) => {
    const { cells, problems } = await load('a.json', text);
    expect(cells).toEqual(guessed);
    const { param, value } = problems[0].fix;
    expect(await load('a.json', text, { [param]: value })).toEqual({
      cells: other,
      codes: [],
      problems: [],
    });
  });

  test('the preview of long wrapped rows shows the rows', async () => {
    const path = join(scratchFolder(), 'a.json');
    writeFileSync(path, `[{"page":1},[${Array(40_000).fill('{"a":12345}')}]]`);
    const { table } = await sampleFile(path, {}, silentReporter);
    expect(table.columns.map(({ name }) => name)).toEqual(['a']);
  });
});

describe('a workbook', () => {
  function editWorkbook(rows, edits) {
    const parts = unzipSync(
      write(utils.book_new(utils.aoa_to_sheet(rows), 'Data'), { type: 'buffer' }),
    );
    for (const [name, edit] of Object.entries(edits))
      parts[name] = strToU8(edit(strFromU8(parts[name])));
    return zipSync(parts, { level: 1 });
  }

  test.each([
    [[0, 0], [null, null], ['unsaved-formulas']],
    [[0, 4], [0, 4], []],
  ])('that asks to be computed, with the results %j, gives %j', async (results, twice, codes) => {
    const rows = [['n', 'twice'], ...results.map((v) => [7, { t: 'n', v, f: 'A2*2' }])];
    const bytes = editWorkbook(rows, {
      'xl/workbook.xml': (xml) => xml.replace('</workbook>', '<calcPr fullCalcOnLoad="1"/>$&'),
    });
    expect(await load('a.xlsx', bytes)).toMatchObject({ cells: { twice }, codes });
  });

  test.each([0, 60])(
    'that is large, with a gap after %i rows, keeps the rows below it',
    async (above) => {
      const top = above ? [['a', 'b'], ...Array(above).fill([1, 2])] : [];
      const rows = [...top, ...Array(3000).fill([]), ...(above ? [] : [['a', 'b']]), [3, 4]];
      const bytes = editWorkbook(rows, {
        'xl/worksheets/sheet1.xml': (xml) => xml.replace(/<dimension .*?>/, ' '.repeat(2 ** 21)),
      });
      expect((await load('a.xlsx', bytes)).cells.a).toEqual([...Array(above).fill(1), 3]);
    },
  );
});

describe('a zip file', () => {
  const two = zipSync({ 'train.csv': strToU8('a\n1\n'), 'test.csv': strToU8('a\n2\n') });

  test('with several data files names them, and reads the chosen one', async () => {
    const [problem] = (await load('a.zip', two)).problems;
    expect(problem).toMatchObject({ code: 'several-files', fix: { param: 'entry' } });
    expect(problem.message).toContain('"train.csv", "test.csv"');
    expect((await load('a.zip', two, { entry: 'test.csv' })).cells).toEqual({ a: [2] });
  });

  test('may hold any format beside a note', async () => {
    const content = readFileSync(join(FIXTURES, 'far-down.xlsx'));
    const { cells } = await load(
      'a.zip',
      zipSync({ 'README.txt': strToU8('Hi'), 'a.xlsx': content }),
    );
    expect(cells).toEqual({ id: [1, 2], size: [2.5, 3.5] });
  });

  test('that is cut short is called damaged', async () => {
    expect((await load('a.zip', two.subarray(0, 60))).problems[0].message).toContain('damaged');
  });
});

test.each([
  ['a.avro', 'Obj\x01\x04\x14avro.codec', 'Avro'],
  ['a.feather', 'FEA1\0\0\0\0', 'version 1'],
  ['a.csv.bz2', 'BZh91AY&SY', 'bzip2'],
  ['a.parquet', readFileSync(join(FIXTURES, 'refused-decimal.parquet')), '38 digits'],
  ['a.docx', zipSync({ '[Content_Types].xml': strToU8('<Types/>') }), 'not a workbook'],
  ['a.zip', zipSync({ 'a.png': strToU8('a'), 'b.png': strToU8('b') }), 'no data file'],
])('%s is refused for what it is', async (path, content, words) => {
  const [{ message }] = (await load(path, content)).problems;
  expect(message).toContain(words);
  expect(message).not.toContain('damaged');
});

describe('a table with a log', () => {
  const nextCommit = '_delta_log/00000000000000000004.json';
  async function loadChanged(change, path = 'table') {
    const folder = scratchFolder();
    cpSync(join(FIXTURES, 'delta'), join(folder, 'table'), { recursive: true });
    change(join(folder, 'table'));
    return tryNode('load', { path }, {}, folder);
  }
  const commit = (action) => (table) =>
    writeFileSync(join(table, nextCommit), JSON.stringify(action));
  const metaData = { schemaString: '{"fields":[]}', partitionColumns: [] };

  test.each([
    [
      'deletion vectors',
      commit({ add: { path: 'a.parquet', deletionVector: { cardinality: 1 } } }),
    ],
    [
      'column mapping',
      commit({ metaData: { ...metaData, configuration: { 'delta.columnMapping.mode': 'name' } } }),
    ],
    [
      '"catalogManaged"',
      commit({ protocol: { minReaderVersion: 3, readerFeatures: ['catalogManaged'] } }),
    ],
    ['outside its folder', commit({ add: { path: '../other.parquet' } })],
    ['"gone.parquet" is missing', commit({ add: { path: 'gone.parquet' } })],
    ['lacks version 2', (table) => rmSync(join(table, '_delta_log/00000000000000000002.json'))],
  ])('is refused: %s', async (words, change) => {
    expect((await loadChanged(change)).problems[0]).toMatchObject({
      severity: 'error',
      message: expect.stringContaining(words),
    });
  });

  test.each(['table/**/*.parquet', 'table/city=x%3Dy%25'])(
    'is not read past its log as %s',
    async (path) => {
      expect((await loadChanged(() => undefined, path)).problems[0].message).toContain('Delta');
    },
  );

  test.each([
    ['Iceberg', 'metadata/v1.metadata.json', 'table'],
    ['Iceberg', 'metadata/v1.metadata.json', 'table/data'],
    ['Hudi', '.hoodie/hoodie.properties', 'table'],
  ])('%s is refused by name', async (kind, marker, path) => {
    const folder = scratchFolder();
    await runNode('save', { path: 'table/data/a.parquet' }, makeTable({ a: [1] }), folder);
    mkdirSync(join(folder, 'table', marker, '..'));
    writeFileSync(join(folder, 'table', marker), '{}');
    const [problem] = (await tryNode('load', { path }, {}, folder)).problems;
    expect(problem).toMatchObject({
      code: 'unsupported-format',
      message: expect.stringContaining(kind),
    });
  });
});

import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { utils, write } from '@e965/xlsx';
import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { runNode, scratchFolder, tryNode } from '../../../../test/support/run';
import { makeTable, tableContents } from '../../../../test/support/tables';
import { LIMITS } from '../../../shared/limits';
import { silentReporter } from '../../../shared/problems';
import { resolveRead, sampleFile } from '../../files/tables/read';

async function load(content: string | Buffer, params = {}, path = 'data [1].csv') {
  const folder = scratchFolder();
  writeFileSync(join(folder, path), content);
  const { table, problems } = await tryNode('load', { path, ...params }, {}, folder);
  const codes = problems.map(({ code }) => code);
  const types = table?.columns.map(({ type }) => type);
  return { cells: table && tableContents(table), types, problems, codes, table };
}

const CLEAN = 'city,size,day\nKöln,1405.5,2024-03-25\nLiège,,2024-04-03\n';
const CITIES = { city: ['Köln', 'Liège'], size: [1405.5, null], day: ['2024-03-25', '2024-04-03'] };
const SEMICOLONS = CLEAN.replaceAll(',', ';');
const dated = (first: string, second: string) =>
  CLEAN.replace('2024-03-25', first).replace('2024-04-03', second);

describe.each([
  ['small', 1],
  ['large', 2000],
])('a %s file', (_, copies) => {
  const grown = (text: string) => text.replace(/^.*K[^]*/m, (rows) => rows.repeat(copies));
  const asIs = (text: string) => text;
  test.each([
    ['a byte-order mark', `\ufeff${CLEAN}`, asIs],
    ['UTF-16', `\ufeff${CLEAN.replaceAll(',', '\t')}`, (text) => Buffer.from(text, 'utf16le')],
    ['a Western code page', CLEAN, (text) => Buffer.from(text, 'latin1')],
    ['gzip', CLEAN, gzipSync],
    ['Windows line ends', CLEAN.replaceAll('\n', '\r\n'), asIs],
    ['mixed line ends', CLEAN.replace('25\n', '25\r'), asIs],
    ['separate accents', CLEAN.normalize('NFD'), asIs],
    ['a sep= line', `sep=;\n${SEMICOLONS}`, asIs],
    ['European numbers', SEMICOLONS.replace('1405.5', '1.405,5'), asIs],
    ['decimal commas', SEMICOLONS.replace('1405.5', '1405,5'), asIs],
    ['thousands commas', CLEAN.replace('1405.5', '"1,405.5"'), asIs],
    ['a title', `Cities, compared\n\n${CLEAN}`, asIs],
    ['blank lines', `${CLEAN}\n\n`, asIs],
    ['padding', CLEAN.replaceAll(',', ' , '), asIs],
    ['quotes everywhere', CLEAN.replace(/[^,\n]+/g, '"$&"'), asIs],
    ['a separator at each end', CLEAN.replaceAll('\n', ',\n'), asIs],
    ['a missing marker', CLEAN.replace(',,', ',#N/A,'), asIs],
    ['days first', dated('25.03.2024', '03.04.2024'), asIs],
    ['months first', dated('3/25/24', '4/3/24'), asIs],
    ['month names', dated('25 Mar 2024', '"April 3, 2024"'), asIs],
  ])('with %s gives the same table', async (_, text, encode) => {
    const { cells, types, table } = await load(encode(grown(text)));
    const ends = Object.entries(cells).map(([name, all]) => [name, all.slice(-2)]);
    expect(Object.fromEntries(ends)).toEqual(CITIES);
    expect([table.rowCount, types]).toEqual([2 * copies, ['text', 'number', 'date']]);
  });
});

test.each([
  ['windows-1251', 'Москва'],
  ['gb18030', '北京市'],
  ['shift_jis', '東京タワー'],
  ['windows-1250', 'Wrocław'],
])('%s is recognised, and named', async (encoding, city) => {
  const { cells, problems } = await load(iconv.encode(`city,n\n${city},1\n`, encoding));
  expect(cells.city).toEqual([city]);
  expect(problems[0].message).toContain(encoding);
});

test.each([
  ['01067\n80331', 'text', ['01067', '80331']],
  ['+4915112345\n12', 'text', ['+4915112345', '12']],
  ['9007199254740993\n1', 'integer', ['9007199254740993', 1]],
  ['99999999999999999999\n1', 'text', ['99999999999999999999', '1']],
  ['yes\nno', 'text', ['yes', 'no']],
  ['TRUE\nNA', 'boolean', [true, null]],
  ['NA\nDE', 'text', ['NA', 'DE']],
  ['1.2.10\n1.3.11', 'text', ['1.2.10', '1.3.11']],
  ['2024-02-30\n2024-02-01', 'text', ['2024-02-30', '2024-02-01']],
  [
    '2023-02-29 10:00:00\n2024-02-29 10:00:00',
    'text',
    ['2023-02-29 10:00:00', '2024-02-29 10:00:00'],
  ],
  [
    '2024-02-29 23:59:58.25\n1969-12-31T00:00:01Z',
    'timestamp',
    ['2024-02-29T23:59:58.250', '1969-12-31T00:00:01'],
  ],
  ['1,5\n2,25', 'number', [1.5, 2.25]],
  [
    '2024-01-01T12:00:00+02:00\n1/13/2024 1:05 PM',
    'timestamp',
    ['2024-01-01T10:00:00', '2024-01-13T13:05:00'],
  ],
])('%j is %s', async (text, type, a) => {
  expect(await load(`a\n${text}\n`)).toMatchObject({ types: [type], cells: { a } });
});

test.each([
  ['1', '2.5', 'number', 1, 2.5],
  ['1', 'oops', 'text', '1', 'oops'],
  ['1', '007', 'text', '1', '007'],
  ['1.50', 'oops', 'text', '1.50', 'oops'],
])(
  'after many of %s, a late %s widens the column to %s',
  async (usual, late, type, first, last) => {
    const { cells, types, problems } = await load(
      `a,b\n${`${usual},7\n`.repeat(30_000)}${late},7\n`,
    );
    expect([types, cells.a[0], cells.a.at(-1)]).toEqual([[type, 'integer'], first, last]);
    expect(problems[0].message).toContain('row 30001');
  },
);

test('a late letter in a code page is not lost', async () => {
  const { cells } = await load(Buffer.from(`a,b\n${'plain,1\n'.repeat(40_000)}Köln,2\n`, 'latin1'));
  expect(cells.a.at(-1)).toBe('Köln');
});

test.each([
  ['ambiguous-date', 'a,b\n03/04/2024,1\n', '03/04/2024', '2024-04-03'],
  ['ambiguous-number', 'a;b\n1.234;1\n', 1.234, 1234],
  ['possible-missing-marker', 'a,b\n?,1\nx,2\n', '?', null],
  ['numbers-as-text', 'a,b\n($5.50),1\n12%,2\n', '($5.50)', -5.5],
])('%s comes with a fix that works', async (code, text, before, after) => {
  const { cells, problems } = await load(text);
  expect([cells.a[0], problems[0].code]).toEqual([before, code]);
  const { param, value } = problems[0].fix;
  const fixed = await load(text, { [param]: value });
  expect([fixed.cells.a[0], fixed.codes]).toEqual([after, []]);
});

test.each(['MM/dd/yyyy', 'mm/dd/yyyy', '%m/%d/%Y'])(
  'the date format %s is followed',
  async (dateFormat) => {
    expect((await load('a,b\n03/04/2024,1\n', { dateFormat })).cells.a).toEqual(['2024-03-04']);
  },
);

test.each([5, 30_000])(
  'a malformed row after %i others is named by line, or skipped',
  async (rows) => {
    const text = `a,b\n"two\nlines",1\n\n${'x,2\n'.repeat(rows)}x,2,3\ny,4\n`;
    const [problem] = (await load(text)).problems;
    expect(problem).toMatchObject({ code: 'malformed-row', fix: { param: 'skipMalformed' } });
    expect(problem.message).toContain(`Line ${rows + 5} `);
    const skipped = await load(text, { skipMalformed: true });
    expect([skipped.table.rowCount, skipped.codes]).toEqual([rows + 2, ['skipped-rows']]);
  },
);

test.each([
  ['x,x,x_2,,X\n1,2,3,4,5\n', {}, ['x', 'x_3', 'x_2', 'column_4', 'X']],
  ['a,\nx,1\ny,2\n', {}, ['a', 'column_2']],
  ['# of items,b\n1,x\n2,y\n', {}, ['# of items', 'b']],
  ['1,a\n2,b\n', {}, ['column_1', 'column_2']],
  ['a,b\nc,d\n', { names: ['p', 'q'], rowNumber: 'row' }, ['row', 'p', 'q']],
  ['land,2020,2021\nA,5,6\nB,7,8\n', {}, ['land', '2020', '2021']],
  ['"a","b"\n"1",5,6\n"2",7,8\n', {}, ['column_1', 'a', 'b']],
  ['# made today\n# by hand\na b\n1   2\n3  4\n', { skipRows: 2 }, ['a', 'b']],
])('%j has its columns named', async (text, params, names) => {
  expect((await load(text, params)).table.columns.map(({ name }) => name)).toEqual(names);
});

test.each([
  ['empty-file', '', {}],
  ['malformed-row', 'a,b\n1,"open\n2,x\n', {}],
  ['malformed-row', 'a,b\n1,"open\n2,x\n3,"y"\n', {}],
  ['wrong-type', 'a\n1.5\n', { types: { a: 'integer' } }],
  ['unknown-column', 'age\n1\n', { types: { agee: 'text' } }],
  ['bad-parameter', 'a\n1\n', { encoding: 'klingon' }],
  ['bad-parameter', '1,2\n', { names: ['a'] }],
  ['bad-file', 'PAR1\x15 and then nothing', {}],
  ['bad-file', 'PK\x03\x04 and then nothing', {}],
  ['bad-file', 'ARROW1\0\0 and then nothing', {}],
])('%s for %j', async (code, text, params) => {
  expect((await load(text, params)).problems[0]).toMatchObject({ code, severity: 'error' });
});

test('the limits on columns and on a cell are kept', async () => {
  expect((await load(`${'a,'.repeat(LIMITS.columns)}a\n`)).codes).toEqual(['too-many-columns']);
  expect((await load(`a,b\n1,${'x'.repeat(LIMITS.cellBytes + 1)}\n`)).codes).toEqual([
    'cell-too-long',
  ]);
});

test.each([
  '[{"a":1,"b":"x"},{"a":2,"b":null}]',
  '{"a":1,"b":"x"}\n\n{"a":2}\n',
  '{"count":2,"rows":[{"a":1,"b":"x"},{"a":2}]}',
  '{"a":{"0":1,"1":2},"b":{"0":"x","1":null}}',
  '{"columns":["a","b"],"data":[[1,"x"],[2,null]]}',
  '{"a":[1,2],"b":["x",null]}',
])('JSON shaped as %s is a table', async (text) => {
  expect((await load(text, {}, 'data.json')).cells).toEqual({ a: [1, 2], b: ['x', null] });
});

test('JSON keeps large integers, quoted digits and lists, and flattens objects', async () => {
  const text = '{"id":9007199254740993,"zip":"80331","at":{"x":1.0},"tags":[1.0,"a"]}\n';
  expect(await load(text, {}, 'data.jsonl')).toMatchObject({
    cells: { id: ['9007199254740993'], zip: ['80331'], 'at.x': [1], tags: ['[1.0,"a"]'] },
    types: ['integer', 'text', 'number', 'text'],
  });
});

test.each(['xlsx', 'xls'] as const)(
  'an %s table is found behind notes and a title',
  async (bookType) => {
    const day = (v: number) => ({ t: 'n', v, z: 'dd/mm/yy' });
    const rows = [
      ['Cities'],
      [],
      [null, 'city', 'size', 'day'],
      [null, 'Köln', 1405.5, day(45376)],
      [null, 'Liège', 'n/a', day(45385)],
    ];
    const book = utils.book_new(utils.aoa_to_sheet([['Read me'], ['first']]), 'Notes');
    utils.book_append_sheet(book, utils.aoa_to_sheet(rows), 'Data');
    const bytes = write(book, { type: 'buffer', bookType });
    expect((await load(bytes, {}, `data.${bookType}`)).cells).toEqual(CITIES);
    expect((await load(bytes, { sheet: 'Notes' }, `data.${bookType}`)).cells).toEqual({
      'Read me': ['first'],
    });
  },
);

test('a folder of Parquet parts is one table, with its partitions as a column', async () => {
  const folder = scratchFolder();
  mkdirSync(join(folder, 'out'));
  writeFileSync(join(folder, 'out/_SUCCESS'), '');
  for (const year of [2023, 2024]) {
    await runNode(
      'save',
      { path: `out/year=${year}/part-0.parquet` },
      makeTable({ a: [year % 10] }),
      folder,
    );
  }
  const { table } = await runNode('load', { path: 'out' }, {}, folder);
  expect(tableContents(table)).toEqual({ a: [3, 4], year: [2023, 2024] });
});

test.each([
  ['a.csv', `a;day\n${'1;25.03.2024\n'.repeat(40_000)}1,5;25.03.2024\n`],
  ['a.json', `{"rows":[${'{"a":1,"day":"25.03.2024"},'.repeat(20_000)}{"a":1.5}]}`],
])('a sample of %s sees its start, and resolving sees it all', async (name, text) => {
  const path = join(scratchFolder(), name);
  writeFileSync(path, text);
  const { table, isWhole } = await sampleFile(path, {}, silentReporter);
  expect([isWhole, table.columns[0].type]).toEqual([false, 'integer']);
  expect((await resolveRead(path, {})).columns).toMatchObject([
    { type: 'number' },
    { datePattern: 'd.M.yyyy' },
  ]);
});

test.each([1, 30_000])(
  'a row of empty cells after %i others is a row, but not at the end',
  async (count) => {
    const path = join(scratchFolder(), 'gaps.csv');
    writeFileSync(path, `a,b\n${'1,x\n'.repeat(count)},\n\n2,y\n,\n,\n`);
    const { table } = await runNode('load', { path });
    expect(tableContents(table).a.slice(count - 1)).toEqual([1, null, 2]);
    expect(tableContents(table).b.slice(count - 1)).toEqual(['x', null, 'y']);
  },
);

test('says when a decimal costs long identifiers their last digits', async () => {
  const { problems } = await load('id\n1.5\n9007199254740993\n');
  expect(problems).toMatchObject([
    { code: 'lost-digits', message: expect.stringContaining('row 2') },
  ]);
});

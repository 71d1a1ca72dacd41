import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { runNode, scratchFolder } from '../../../../test/support/run';
import { makeTable, tableContents } from '../../../../test/support/tables';
import { createReporter } from '../../../shared/problems';
import { readTable } from '../tables/read';

async function read(content: string | Buffer, options = {}) {
  const path = join(scratchFolder(), 'data.csv');
  writeFileSync(path, content);
  const problems = [];
  const table = await readTable(path, options, createReporter(problems));
  const readings = Object.fromEntries(
    table.columns.map(({ name, lineage }) => [name, lineage.reading]),
  );
  const cells = tableContents(table);
  return {
    cells,
    names: table.columns.map(({ name }) => name),
    readings,
    problems,
    codes: problems.map(({ code }) => code),
  };
}

test.each([
  ['a,b\n"7,12",48.137\nx,11.575\n', ['7,12', 'x'], [48.137, 11.575], []],
  ['a,b\n"7,12",48.137\n3,11.575\n', ['7,12', '3'], [48.137, 11.575], ['numbers-as-text']],
  ['a,b\n"2,10",5\n"2,1",6\n', ['2,10', '2,1'], [5, 6], ['numbers-as-text']],
  ['a,b\n"2,5",5\n"3,25",6\n', [2.5, 3.25], [5, 6], ['ambiguous-number']],
  ['a,b\n"2,05",1.125\n"3,25",6\n', [2.05, 3.25], [1.125, 6], ['ambiguous-number']],
  ['a,b\n"1,250",0.5\n800,6\n', [1250, 800], [0.5, 6], ['ambiguous-number']],
  ['a\tb\n1,3\t61.5\n2\t70\n', ['1,3', '2'], [61.5, 70], ['numbers-as-text']],
  [
    'a\tb\n7,12\t48.137\n\t11.575\n',
    [7.12, null],
    [48.137, 11.575],
    ['ambiguous-number', 'ambiguous-number'],
  ],
  ['a;b\n2,10;61.5\n2,1;70\n', ['2,10', '2,1'], [61.5, 70], ['numbers-as-text']],
  ['a;b\n2.10;1,05\n2.1;70\n', ['2.10', '2.1'], [1.05, 70], ['numbers-as-text']],
  ['a;b\n2,10;1\n2,1;2\n', [2.1, 2.1], [1, 2], ['ambiguous-number']],
  ['a,b\n1.1,1.50\n1.10,2.25\n', [1.1, 1.1], [1.5, 2.25], ['ambiguous-number']],
  ['a;b\n3,5;1.250\n4;800\n', [3.5, 4], [1250, 800], ['ambiguous-number']],
  ['a;b\n1,2;1.125\n3;2.375\n', [1.2, 3], [1.125, 2.375], ['ambiguous-number']],
  ['a;b\n3,5;1,125\n4;2\n', [3.5, 4], [1.125, 2], []],
])('the decimal signs of %j', async (text, a, b, codes) => {
  expect(await read(text)).toMatchObject({ cells: { a, b }, codes });
});

test.each([
  ['a,b,c\t2021\t2022\nA,N,F\t1\t2\nB,N,M\t3\t4\n', ['a,b,c', '2021', '2022']],
  ['a,b,c\tnote\nA,N,F\tx\nB,N,M\ty\n', ['a,b,c', 'note']],
  ['a,b,c;x;y\nA,N,F;1;2\nB,N,M;3;4\n', ['a,b,c', 'x', 'y']],
  ['a,\tb,\tc\n1,\t2,\tx\n3,\t4,\ty\n', ['a', 'b', 'c']],
  ['land,2019,2020,2021\nA,1950,2010,1999\nB,320,410,515\n', ['land', '2019', '2020', '2021']],
  ['2020,2015,2010\n1950,2010,1999\n2001,1987,1990\n', ['2020', '2015', '2010']],
  ['shop,1,2,3,4\nA,10,12,9,8\nB,20,30,40,4\n', ['shop', '1', '2', '3', '4']],
  ['id,400,450,500\nA,0.1,0.2,0.4\nB,0.2,0.3,0.7\n', ['id', '400', '450', '500']],
  ['id,202401,202402,202403\nA,10,20,35\nB,11,25,31\n', ['id', '202401', '202402', '202403']],
  ['1,2,3,4\n5,6,7,8\n9,1,1,2\n', ['column_1', 'column_2', 'column_3', 'column_4']],
  ['1,2,3\n5,1,7\n9,1,1\n', ['column_1', 'column_2', 'column_3']],
  ['Ann,1950,2010\nBo,1961,2015\nCy,1932,1999\n', ['column_1', 'column_2', 'column_3']],
  ['name,x,y\n\nAnn,unknown,late\nBo,1,2\nCy,3,4\n', ['name', 'x', 'y']],
  ['Cities, compared\n\ncity,size\nBonn,1\nUlm,2\n', ['city', 'size']],
])('the columns of %j', async (text, names) => {
  expect((await read(text)).names).toEqual(names);
});

test.each([
  'How old are you,Your height\n"{""ImportId"":""QID1""}","{""ImportId"":""QID2""}"',
  'How old are you?,"How tall\nare you?"',
  'Response,Open-Ended Response',
  'Wie alt sind Sie,Größe in Zentimetern',
  '(years),cm',
  ',cm',
])('the header rows %j are skipped, with a way back', async (labels) => {
  const text = `age,height\n${labels}\n34,170\n41,182\n`;
  const { cells, codes, problems } = await read(text);
  expect([cells, codes]).toEqual([{ age: [34, 41], height: [170, 182] }, ['header-rows']]);
  const { param, value } = problems[0].fix;
  expect((await read(text, { [param]: value })).cells.age.length).toBeGreaterThan(2);
});

test('a first row with stray words is kept, and can be skipped', async () => {
  const text = 'a,b\nabsent,sick\n1,2\n3,4\n';
  const { cells, problems } = await read(text);
  expect(cells.a).toEqual(['absent', '1', '3']);
  expect((await read(text, { headerRows: problems[0].fix.value })).cells.a).toEqual([1, 3]);
});

test('a first row of text above text is named as ambiguous', async () => {
  const { problems } = await read('Ann,red\nBo,blue\nCy,red\n');
  expect(problems).toMatchObject([
    { code: 'ambiguous-header', fix: { param: 'header', value: false } },
  ]);
  expect((await read(`name,team\n${'Bo,blue\nCy,red\n'.repeat(9)}`)).codes).toEqual([]);
});

test.each([
  ['', 60],
  ['a,b,\n', 60],
  ['', 50_000],
])('a last column that starts empty is kept (%j, %i rows)', async (header, count) => {
  const { cells } = await read(`${header}${'1,2.5,\n'.repeat(count)}2,3.5,late\n`);
  expect(cells.column_3).toEqual([...Array(count).fill(null), 'late']);
});

test('a cell that was split in two is not taken for a late column', async () => {
  await expect(read(`a,b,\n${'1,2,\n'.repeat(60)}1,2,5,\n`)).rejects.toThrow('Line 62 has 4 cells');
});

test.each([
  ['a\n1.5\n""\n2.5\n""\n\n', [1.5, null, 2.5, null], []],
  ['a\n1.5\n\n2.5\n\n\n', [1.5, null, 2.5], ['blank-lines']],
  ['a,b\n1,2\n"",""\n', [1], []],
])('the rows of %j', async (text, a, codes) => {
  expect(await read(text)).toMatchObject({ cells: { a }, codes });
});

test.each([
  [{ a: [null, 1.5, null, 2.5, null] }, 'a\n""\n1.5\n""\n2.5\n""\n'],
  [{ a: [1, null, null], b: ['x', null, null] }, 'a,b\n1,x\n,\n"",\n'],
  [{ a: ['7,12', '3'], b: [48.137, 11.575] }, 'a,b\n"7,12",48.137\n3,11.575\n'],
])('%j comes back from CSV', async (cells, text) => {
  const path = join(scratchFolder(), 'saved.csv');
  await runNode('save', { path }, makeTable(cells));
  expect(readFileSync(path, 'utf8')).toBe(text);
  expect((await read(text)).cells).toEqual(cells);
});

test.each([
  ['iso-8859-2', ['Świnoujście', 'Dąbrowa', 'Łódź', 'ilość']],
  ['windows-1255', ['ירושלים', 'חיפה', 'עיר']],
  ['windows-1251', ['белый', 'серый', 'голубой']],
])('a few words in %s', async (encoding, a) => {
  const text = `a;b\n${a.map((word) => `${word};1\n`).join('')}`;
  expect((await read(iconv.encode(text, encoding))).cells.a).toEqual(a);
});

test('24.01.15 ends with the year, with a warning where that field varies as days do', async () => {
  const text = 'a,b\n24.01.15,1\n24.02.11,2\n';
  const { problems } = await read(text);
  expect(problems).toMatchObject([{ code: 'ambiguous-date' }]);
  const fixed = await read(text, { dateFormat: problems[0].fix.value });
  expect(fixed).toMatchObject({ cells: { a: ['2024-01-15', '2024-02-11'] }, codes: [] });
  expect((await read('a,b\n24.01.15,1\n25.01.15,2\n')).codes).toEqual([]);
});

test('24/01/15 may start or end with the year', async () => {
  const text = 'a,b\n24/01/15,1\n24/02/20,2\n';
  const { cells, problems } = await read(text);
  expect(cells.a).toEqual(['24/01/15', '24/02/20']);
  expect(problems).toMatchObject([
    { code: 'ambiguous-date', message: expect.stringContaining('d/M/yy or yy/M/d') },
  ]);
  expect((await read(text, { dateFormat: 'yy/M/d' })).cells.a).toEqual([
    '2024-01-15',
    '2024-02-20',
  ]);
  expect((await read('a,b\n99/01/15,1\n')).cells.a).toEqual(['1999-01-15']);
  const days = Array.from({ length: 20 }, (_, day) => `${10 + day}/01/24,1\n`);
  const daily = await read(`a,b\n${days.join('')}`);
  expect([daily.cells.a[0], daily.codes]).toEqual(['2024-01-10', ['ambiguous-date']]);
});

test('says when times lose their nanoseconds', async () => {
  expect((await read('a,b\n2024-01-15 10:00:00.123456789,1\n')).codes).toEqual(['lost-digits']);
});

test.each([
  ['windows-1250', 'Plzeň', 'Břeclav', 'Děčín'],
  ['windows-1250', 'Dvořák'],
  ['windows-1250', 'Gdańsk', 'Poznań', 'Kraków'],
  ['windows-1250', 'Łukasz', 'Michał'],
  ['windows-1250', 'Győr', 'Pécs'],
  ['windows-1250', 'Petrović', 'Čakovec'],
  ['windows-1250', 'Iaşi', 'Bacău'],
  ['windows-1250', 'Košice', 'Trenčín', 'Piešťany'],
  ['iso-8859-2', 'Šumperk', 'Havířov', 'Vyškov'],
  ['windows-1254', 'İstanbul', 'Eskişehir', 'Muğla'],
  ['windows-1257', 'Klaipėda', 'Šiauliai', 'Panevėžys', 'Biržų'],
  ['windows-1253', 'Αθήνα', 'Πάτρα'],
  ['windows-1252', 'Liège', 'Tromsø', 'São Paulo', 'Köln', 'Forlì', 'Logroño', 'Besançon'],
  ['windows-1252', 'Søren', 'Bjørn', 'Åse', 'Bøe'],
  ['windows-1252', 'crème', 'sœur', 'août', 'fenêtre', 'Noël'],
  ['windows-1252', 'Þórður', 'Mýrdalur', 'Guðrún'],
  ['windows-1252', 'm³', '£', '°C', 'nº', 'µg'],
  ['euc-kr', '서울'],
  ['euc-kr', '김민수', '부산'],
  ['euc-kr', '남', '여'],
  ['gb18030', '北京'],
  ['gb18030', '广东', '南京', '成都'],
])('short text in %s is recognised: %s', async (encoding, ...words) => {
  const { cells } = await read(iconv.encode(`a,n\n${words.join(',1\n')},1\n`, encoding));
  expect(cells.a).toEqual(words);
});

test('a file is read as another was, where its own cells leave that open', async () => {
  const first = 'km;day;code;cost;n\n12.500,5;25/03/2024;007;$1,200.50;-9\n';
  const { readings } = await read(first, { types: { cost: 'number' }, missing: ['-9'] });
  expect(readings.km).toEqual({ type: 'number', decimal: ',', missing: ['-9'], header: true });
  const second = 'km;day;code;cost;n\n2.500;03/04/2024;12;$5;-9\n';
  const { cells } = await read(second, { readings });
  expect(cells).toEqual({ km: [2500], day: ['2024-04-03'], code: ['12'], cost: [5], n: [null] });
  expect((await read('km\n2.500\n', { readings })).cells).toEqual({ km: [2500] });
  expect((await read('km\n2.5\n', { readings })).cells).toEqual({ km: [2.5] });
  expect((await read('km\n2.500\n')).readings.km).toMatchObject({
    decimal: '.',
    isAmbiguous: true,
  });
});

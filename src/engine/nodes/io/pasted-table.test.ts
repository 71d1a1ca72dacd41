import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { runNode, scratchFolder, tryNode } from '../../../../test/support/run';
import { getFirstRows } from '../../table/cells';

const describe = ({ table, problems }) => ({
  columns: table.columns.map(({ name, type }) => `${name}: ${type}`),
  rows: getFirstRows(table, 10),
  codes: problems.map(({ code }) => code),
});

test('types its cells, and drops the blank rows and columns around them', async () => {
  const cells = [
    ['id', 'zip', 'price', 'day', 'paid', ''],
    ['9007199254740993', '01234', ' 1.234,5 ', '31.01.2024', 'TRUE', ''],
    ['2', '', 'NA'],
    ['', '', ''],
  ];
  expect(describe(await runNode('pasted-table', { cells }))).toMatchObject({
    columns: ['id: integer', 'zip: text', 'price: number', 'day: date', 'paid: boolean'],
    rows: [
      ['9007199254740993', '01234', 1234.5, '2024-01-31', true],
      [2, null, null, null, null],
    ],
  });
});

test.each([
  ['1\t2\n3\t4', {}],
  ['a\ta\n1,234\t01/02/2024\n2,345\t03/04/2024', {}],
  ['a\tb\n1\t?\n2\t5', { missing: ['?'], types: { a: 'text' } }],
])('reads %j as Load does', async (text, options) => {
  const folder = scratchFolder();
  writeFileSync(join(folder, 'a.tsv'), text);
  const cells = text.split('\n').map((line) => line.split('\t'));
  expect(describe(await runNode('pasted-table', { cells, ...options }))).toEqual(
    describe(await runNode('load', { path: 'a.tsv', ...options }, {}, folder)),
  );
});

test('refuses more cells than the limit', async () => {
  const cells = Array.from({ length: 20_001 }, () => ['1']);
  expect((await tryNode('pasted-table', { cells })).problems).toMatchObject([
    { code: 'too-large' },
  ]);
});

import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { utils, write } from '@e965/xlsx';
import { expect, test } from 'vitest';
import { runNode, scratchFolder } from '../../../../test/support/run';
import { makeTable, tableContents } from '../../../../test/support/tables';
import { silentReporter } from '../../../shared/problems';
import { readTable } from '../tables/read';

const read = async (path) => tableContents(await readTable(path, {}, silentReporter));

test.each([
  { a: [null, 1.5, null, 2.5, null, null] },
  { a: [null, 1, null, 2, null], b: [null, 'x', null, null, null] },
])('%j comes back from a workbook', async (cells) => {
  const path = join(scratchFolder(), 'saved.xlsx');
  await runNode('save', { path }, makeTable(cells));
  expect(await read(path)).toEqual(cells);
});

test.each([
  ['[["a"], [1], [], [2], []]', { a: [1, null, 2] }],
  ['[["a", "b"], [1, 2], [], ["", ""], [3, 4], ["", ""]]', { a: [1, null, 3], b: [2, null, 4] }],
  ['[["a", "b"], [1.125, 1.125], ["1,5", "none of them"]]', { b: ['1.125', 'none of them'] }],
  ['[["a", "b"], [1.125, 1], ["1,5", 2]]', { a: ['1.125', '1,5'] }],
])('the sheet %s', async (rows, cells) => {
  const path = join(scratchFolder(), 'sheet.xlsx');
  const book = utils.book_new(utils.aoa_to_sheet(JSON.parse(rows)), 'Data');
  writeFileSync(path, write(book, { type: 'buffer' }));
  expect(await read(path)).toMatchObject(cells);
});

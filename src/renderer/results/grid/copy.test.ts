import { expect, test } from 'vitest';
import { makeTable } from '../../../../test/support/tables';
import { readPage } from '../../../engine/inspect/page';
import { toClipboardText } from './copy';

const table = makeTable({
  '=name': ['=1+1', ' @SUM(A1)', 'two\nlines "here"', null],
  change: [-1.5, 0.1 + 0.2, null, 4],
});
const source = { ...table, page: async (window) => readPage(table, window, 'copied') };

test('keeps formulas as text and negative numbers as numbers, with every digit', async () => {
  expect(await toClipboardText(source, { top: -1, bottom: 3, left: 0, right: 1 })).toBe(
    '\'=name\tchange\n\'=1+1\t-1.5\n\' @SUM(A1)\t0.30000000000000004\n"two\nlines ""here"""\t\n\t4',
  );
});

test('copies the rows in the order shown', async () => {
  const area = { top: 0, bottom: 1, left: 1, right: 1 };
  expect(await toClipboardText(source, area, { column: 1, descending: true })).toBe(
    '4\n0.30000000000000004',
  );
});

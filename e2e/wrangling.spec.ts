import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { button, card, expectStatus, field, pickColumn } from './editor-driver';
import { expect, test } from './support';

const ORDERS = 'shop,quarter,sales\n1,Q1,10\n2,Q1,5\n1,Q2,7\n3,Q1,3\n9,Q2,1\n';

function writePipeline(folder) {
  writeFileSync(join(folder, 'orders.csv'), ORDERS);
  writeFileSync(join(folder, 'shops.csv'), 'id,region\n1,North\n2,north\n3,South\n4,West\n');
  const nodes = [
    { id: 'orders', type: 'load', params: { path: 'orders.csv' }, at: [0, 0] },
    { id: 'shops', type: 'load', params: { path: 'shops.csv' }, at: [0, 140] },
    { id: 'join', type: 'join', inputs: { left: 'orders', right: 'shops' }, at: [280, 0] },
    { id: 'recode', type: 'recode', inputs: { table: 'join' }, at: [280, 140] },
    { id: 'pivot', type: 'pivot', inputs: { table: 'recode' }, at: [560, 0] },
    { id: 'totals', type: 'aggregate', inputs: { table: 'pivot' }, at: [560, 140] },
  ];
  const file = join(folder, 'sales.kindling');
  writeFileSync(file, JSON.stringify({ kindling: 1, nodes }));
  return file;
}

test('join, recode, pivot, search and export', async ({ launch, folder }) => {
  const { page, dialogs } = await launch({ file: writePipeline(folder) });
  const result = page.getByRole('region', { name: 'Result' });
  await button(page, 'Run').click();

  await card(page, 'join').click();
  await expect(field(page, 'on')).toContainText(/orders\.csv.*shops\.csv/);
  await page.getByLabel('Key 1 of the left table').selectOption('shop');
  await page.getByLabel('Key 1 of the right table').selectOption('id');
  await expect(field(page, 'on')).toContainText(
    'Matched 4 of 5 rows of orders.csv, and 3 of 4 rows of shops.csv.',
  );

  await card(page, 'recode').click();
  await pickColumn(page, page.locator('#param-column'), 'region');
  await button(page, 'Merge 1 spelling').click();
  await expect(page.getByLabel('Replace north with')).toHaveValue('North');
  await pickColumn(page, button(page, 'Add a value'), 'South');
  await page.getByLabel('Replace South with').fill('Coast');
  await page.keyboard.press('Enter');
  await expect(card(page, 'recode')).toContainText('2 values replaced');

  await card(page, 'pivot').click();
  await field(page, 'by').getByRole('checkbox', { name: 'region' }).check();
  await pickColumn(page, page.locator('#param-column'), 'quarter');
  await pickColumn(page, page.locator('#param-value'), 'sales');
  await expect(result.getByRole('gridcell')).toContainText(['Coast', '3', '', 'North', '15', '7']);

  await result.getByLabel('Search rows').fill('nor');
  await expect(result).toContainText('1 of 2 rows with "nor".');
  await expect(result.getByRole('rowheader')).toHaveText(['2']);
  await dialogs.willPick(join(folder, 'wide.csv'));
  await button(page, 'Export all rows').click();
  await expect(page.getByText('Saved "wide.csv".')).toBeVisible();
  const lines = readFileSync(join(folder, 'wide.csv'), 'utf8').trim().split(/\r?\n/);
  expect(lines).toEqual(['region,Q1,Q2', 'Coast,3,', 'North,15,7']);

  await card(page, 'totals').click();
  await button(page, 'Several columns…').click();
  await field(page, 'measures').getByLabel('Function').selectOption('sum');
  for (const name of ['Q1', 'Q2'])
    await field(page, 'measures').getByRole('checkbox', { name }).check();
  await expect(result.getByRole('gridcell')).toHaveText(['18', '7']);
  await expectStatus(page, 'totals', 'done');

  await dialogs.willPick(join(folder, 'orders.csv'));
  await button(page, 'Export all rows').click();
  await expect(page.getByText(/The pipeline reads/)).toBeVisible();
  expect(readFileSync(join(folder, 'orders.csv'), 'utf8')).toBe(ORDERS);
});

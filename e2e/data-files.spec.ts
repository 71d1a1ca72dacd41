import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import AxeBuilder from '@axe-core/playwright';
import type { Page } from '@playwright/test';
import { strToU8, zipSync } from 'fflate';
import { expect, test } from './support';

/** Only a file input can hand the page a file that is backed by the disk, as a real drop does. */
async function dropOnCanvas(page: Page, path: string): Promise<void> {
  const input = await page.evaluateHandle(() =>
    document.body.appendChild(Object.assign(document.createElement('input'), { type: 'file' })),
  );
  await input.setInputFiles(path);
  const dataTransfer = await input.evaluateHandle((element) => {
    const transfer = new DataTransfer();
    for (const file of element.files ?? []) transfer.items.add(file);
    element.remove();
    return transfer;
  });
  await page
    .locator('.react-flow')
    .dispatchEvent('drop', { dataTransfer, clientX: 380, clientY: 200 });
}

test('a dropped European file is previewed, imputed, filtered and saved', async ({
  launch,
  folder,
}) => {
  const lines = [
    'Städte im Vergleich;;',
    'Stadt;Größe;PLZ',
    'Köln;1.405,5;50667',
    'Zürich;87,5;8001',
    'Liège;;4000',
  ];
  writeFileSync(join(folder, 'cities.csv'), lines.join('\r\n'), 'latin1');
  const file = join(folder, 'cities.kindling');
  writeFileSync(file, JSON.stringify({ kindling: 1, nodes: [] }));
  const { page, dialogs } = await launch({ file });
  const add = async (title: string) => {
    await page.getByRole('button', { name: title, exact: true }).first().click();
    await expect(page.getByLabel('Title of the node')).toHaveAttribute('placeholder', title);
  };

  await page.locator('.react-flow').waitFor();
  await dropOnCanvas(page, join(folder, 'cities.csv'));
  const preview = page.getByRole('region', { name: 'Preview' });
  await expect(preview).toContainText('3 rows, 3 columns');
  await expect(preview.getByLabel('How it is read').getByRole('listitem')).toHaveText([
    'CSV',
    'Western',
    'semicolons',
    'decimal comma',
    '1 line skipped',
  ]);

  await preview.getByRole('button', { name: 'Preview…' }).click();
  const dialog = page.getByRole('dialog');
  await expect(dialog.getByRole('row').nth(1).getByRole('cell')).toHaveText([
    'Köln',
    '1405.5',
    '50667',
  ]);
  await dialog.getByLabel('Type of PLZ').selectOption('text');
  await expect(dialog.getByLabel('Type of PLZ')).toHaveValue('text');
  const { violations } = await new AxeBuilder({ page })
    .setLegacyMode()
    .include('.dialog')
    .analyze();
  expect(violations).toEqual([]);
  await dialog.getByRole('button', { name: 'Done' }).click();

  await add('Impute');
  await add('Filter rows');
  await page.locator('[data-param=where] .cm-content').fill('"Größe" > 100');
  await add('Save');
  await dialogs.willPick(join(folder, 'large.csv'));
  await page.getByRole('button', { name: 'Browse…' }).click();
  await expect(page.locator('[data-param=path] input')).toHaveValue('large.csv');
  await page.getByRole('button', { name: 'Run', exact: true }).click();
  await expect(page.locator('.react-flow__node[data-id=save] .card')).toContainText('2 rows saved');
  expect(readFileSync(join(folder, 'large.csv'), 'utf8')).toBe(
    'Stadt,Größe,PLZ\nKöln,1405.5,50667\nLiège,746.5,4000\n',
  );
});

test('a dropped zip file is data, and a chosen folder is one table that follows its files', async ({
  launch,
  folder,
}) => {
  mkdirSync(join(folder, 'months'));
  writeFileSync(join(folder, 'months/1.csv'), 'item,sold\ntea,3\ncake,5\n');
  writeFileSync(join(folder, 'months/2.csv'), 'item,sold\ntea,4\n');
  writeFileSync(join(folder, 'one.zip'), zipSync({ 'a.csv': strToU8('item,sold\ntea,3\n') }));
  const file = join(folder, 'sales.kindling');
  writeFileSync(file, JSON.stringify({ kindling: 1, nodes: [] }));
  const { page, dialogs } = await launch({ file });
  await page.locator('.react-flow').waitFor();
  await dropOnCanvas(page, join(folder, 'one.zip'));
  const preview = page.getByRole('region', { name: 'Preview' });
  await expect(preview).toContainText('1 row, 2 columns');

  await dialogs.willPick(join(folder, 'months'));
  await page.getByRole('button', { name: 'Choose a folder' }).click();
  await expect(preview).toContainText('3 rows, 3 columns');
  writeFileSync(join(folder, 'months/3.csv'), 'item,count\ntea,1\n');
  await expect(page.getByText('"3.csv" lacks "sold"').first()).toBeVisible();
});

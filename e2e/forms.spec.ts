import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import AxeBuilder from '@axe-core/playwright';
import type { Page } from '@playwright/test';
import {
  button,
  card,
  expectStatus,
  field,
  irisPipeline,
  link,
  node,
  pickColumn,
  saved,
} from './editor-driver';
import { expect, test } from './support';

async function seriousViolations(page: Page): Promise<string[]> {
  // Electron cannot open the blank page in which axe would otherwise finish.
  const { violations } = await new AxeBuilder({ page }).setLegacyMode().analyze();
  return violations
    .filter(({ impact }) => impact === 'serious' || impact === 'critical')
    .flatMap(({ id, nodes }) =>
      nodes.map(({ html, failureSummary }) => `${id}: ${html} ${failureSummary}`),
    );
}

async function runCommand(page: Page, title: string): Promise<void> {
  await page.keyboard.press('ControlOrMeta+K');
  await page.getByPlaceholder('Search commands and nodes').fill(title);
  await page.keyboard.press('Enter');
}

test('a pipeline is built by keyboard alone, fixed with one button and tuned in a form', async ({
  launch,
  folder,
}) => {
  const file = irisPipeline(folder, []);
  const { page } = await launch({ file });
  const { keyboard } = page;
  async function add(search: string, id: string): Promise<void> {
    await expect(page.locator('.canvas')).toBeFocused();
    await keyboard.press('a');
    await keyboard.type(search);
    await keyboard.press('Enter');
    await expect(node(page, id)).toHaveClass(/selected/);
    await expect(page.locator('.canvas')).toBeFocused();
  }

  await test.step('keyboard', async () => {
    await expect(page.locator('.canvas')).toBeFocused();
    await keyboard.press('ControlOrMeta+Enter');
    await keyboard.press('ArrowRight');
    await add('assemble', 'assemble');
    await expect(page.getByRole('checkbox', { name: 'petal_width' })).toBeVisible();
    await keyboard.press('Enter');
    await keyboard.press('Tab');
    for (const name of ['petal_l', 'petal_w']) {
      await keyboard.type(name);
      await keyboard.press('Enter');
    }
    await keyboard.press('Escape');
    await add('standard sc', 'standard-scaler');
    await add('split', 'split');
    await add('logistic', 'logistic-regression');
    await keyboard.press('Enter');
    await keyboard.press('Enter');
    await keyboard.type('spec');
    await expect(page.getByRole('option', { name: /^species/ })).toBeVisible();
    await keyboard.press('Enter');
    await expect(field(page, 'label').locator('.column-button')).toBeFocused();
    await keyboard.press('Escape');
    await add('evaluate class', 'evaluate-classifier');
    await expect(link(page, 'split.test.evaluate-classifier.table')).toBeAttached();
    await expectStatus(page, 'evaluate-classifier', 'done');
  });

  await test.step('a fix takes one click, and one undo', async () => {
    await runCommand(page, 'standard-scaler');
    await expect(card(page, 'standard-scaler').getByRole('img', { name: 'warning' })).toBeVisible();
    expect(await seriousViolations(page)).toEqual([]);
    await page
      .getByRole('complementary', { name: 'Settings' })
      .getByRole('button', { name: 'Move it after the split' })
      .click();
    await expect(link(page, 'split.train.standard-scaler.table')).toBeAttached();
    await expect(card(page, 'standard-scaler').getByRole('img', { name: 'warning' })).toHaveCount(
      0,
    );
    await button(page, 'Undo').click();
    await expect(link(page, 'standard-scaler.table.split.table')).toBeAttached();
    await button(page, 'Redo').click();
  });

  await test.step('a grid is edited without JSON', async () => {
    await runCommand(page, 'logistic-regression');
    await add('tune', 'tune');
    const grid = field(page, 'grid');
    await button(page, 'Add a parameter').click();
    await page.getByRole('option', { name: /regParam/ }).click();
    await grid.getByRole('textbox').fill('0.01, -1');
    await expect(grid.getByRole('alert')).toHaveText('It must be at least 0.');
    await grid.getByRole('textbox').fill('0.01, 1');
    await button(page, 'Add a parameter').click();
    await page.getByRole('option', { name: /withMean/ }).click();
    await expect(grid).toContainText('4 candidates × 5 folds = 20 fits');
    await expectStatus(page, 'tune', 'done');
    expect((await saved(page, file)).nodes.at(-1)?.params?.grid).toEqual([
      { node: 'logistic-regression', param: 'regParam', values: [0.01, 1] },
      { node: 'standard-scaler', param: 'withMean', values: [true, false] },
    ]);
  });

  await test.step('the dark theme is as accessible', async () => {
    await runCommand(page, 'dark theme');
    await expect(page.locator('body')).toHaveCSS('background-color', 'rgb(29, 31, 34)');
    expect(await seriousViolations(page)).toEqual([]);
  });
});

test('forms offer the real columns, however many', async ({ launch, folder }) => {
  const names = Array.from({ length: 2000 }, (_, index) => `gene_${index}`);
  writeFileSync(join(folder, 'wide.csv'), `tissue type,${names}\nskin,${names.map(() => 1)}\n`);
  const file = irisPipeline(folder, [
    { id: 'wide', type: 'load', params: { path: 'wide.csv' } },
    { id: 'select', type: 'select', inputs: { table: 'wide' } },
    { id: 'formula', type: 'formula', inputs: { table: 'wide' } },
    { id: 'rename', type: 'rename', inputs: { table: 'load' } },
    { id: 'sort', type: 'sort', inputs: { table: 'rename' } },
    { id: 'split', type: 'split', inputs: { table: 'sort' } },
  ]);
  const { page } = await launch({ file });

  await node(page, 'select').click();
  const columns = field(page, 'columns');
  await expect(columns).toContainText('0 of 2,001');
  expect(await columns.getByRole('checkbox').count()).toBeLessThan(50);
  await columns.getByRole('tab', { name: 'By type' }).click();
  await button(page, 'text (1)').click();
  await columns.getByRole('searchbox').fill('gene_1999');
  await columns.getByRole('checkbox').uncheck();
  await expect(columns).toContainText('1,999 of 2,001');

  await node(page, 'formula').click();
  await field(page, 'formula').getByRole('textbox').pressSequentially('gene_0 ~ tis');
  await page.keyboard.press('Tab');

  await node(page, 'rename').click();
  await pickColumn(page, button(page, 'Add a column'), 'species');
  await page.getByRole('textbox', { name: 'species' }).fill('kind');
  await node(page, 'sort').click();
  await button(page, 'Add a row').click();
  await pickColumn(page, field(page, 'by').locator('.column-button'), 'kind');
  await field(page, 'by').getByRole('switch').check();

  await node(page, 'split').click();
  await page.getByLabel('Share for training').fill('70');
  await expect(field(page, 'ratio').getByRole('alert')).toContainText('It must be from 0 to 1.');

  const divider = page.getByRole('separator', { name: 'Resize the settings' });
  const width = async (): Promise<number> =>
    (await page.locator('.settings').boundingBox())?.width ?? 0;
  const before = await width();
  await divider.press('ArrowLeft');
  await expect.poll(width).toBeGreaterThan(before);

  expect((await saved(page, file)).nodes.slice(2).map(({ params }) => params)).toEqual([
    { columns: { types: ['numeric'], except: ['gene_1999'] } },
    { formula: 'gene_0 ~ `tissue type`' },
    { names: { species: 'kind' } },
    { by: [{ column: 'kind', descending: true }] },
    undefined,
  ]);
});

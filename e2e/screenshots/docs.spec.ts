// Retakes the pictures in docs/images by following docs/tutorial.md: `npm run screenshots`.
import { copyFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Page } from '@playwright/test';
import { button, card, expectStatus, field } from '../editor-driver';
import { EXAMPLES, expect, ROOT, test } from '../support';

const LOANS = 'generated-loans.csv';

async function settled(page: Page): Promise<void> {
  await expect(page.locator('.card:is([data-status=running], [data-status=stale])')).toHaveCount(0);
}

async function capture(page: Page, name: string, { isBroken = false } = {}): Promise<void> {
  if (!isBroken) await settled(page);
  await page.mouse.move(0, 0);
  await expect(page.locator('.toast, [role=tooltip]')).toHaveCount(0);
  // Charts and column profiles arrive a moment after their panel.
  await page.waitForTimeout(700);
  await page.screenshot({ path: join(ROOT, 'docs/images', `${name}.png`), animations: 'disabled' });
}

async function pressOnCanvas(page: Page, key: string): Promise<void> {
  await page.locator('.canvas').press(key);
}

async function addAfter(page: Page, id: string, title: string): Promise<void> {
  await pressOnCanvas(page, 'f');
  await card(page, id).click();
  await pressOnCanvas(page, 'a');
  await page.getByRole('dialog').getByRole('combobox').fill(title);
  await page.keyboard.press('Enter');
}

async function setFile(page: Page, name: string): Promise<void> {
  await field(page, 'path').getByRole('textbox').fill(name);
  await page.keyboard.press('Enter');
}

test('the editor', async ({ launch }) => {
  const { page } = await launch({ size: [1440, 900] });
  await page.getByRole('button', { name: /^Loan defaults/ }).click();
  await expectStatus(page, 'compare', 'done');
  await card(page, 'test').click();
  await capture(page, 'editor');
});

test('the tutorial', async ({ launch, folder }) => {
  copyFileSync(join(EXAMPLES, 'data', LOANS), join(folder, LOANS));
  const { page, dialogs, menu } = await launch();
  const result = page.getByRole('region', { name: 'Result' });

  await test.step('start from data', async () => {
    await dialogs.willPick(join(folder, LOANS));
    await page.getByRole('button', { name: /^Start from my data/ }).click();
    await page.getByRole('radio', { name: 'defaulted' }).check();
    await button(page, 'Build and run').click();
    await expectStatus(page, 'explain', 'done');
    await dialogs.willPick(join(folder, 'loans.kindling'));
    await menu('Save');
    await expect(page.getByRole('banner')).not.toContainText('Edited');
    await capture(page, 'tutorial-start');
  });

  await test.step('read the results', async () => {
    await card(page, 'prepare').click();
    await capture(page, 'tutorial-columns');
  });

  await test.step('fix a mistake', async () => {
    await pressOnCanvas(page, 'Delete');
    await expectStatus(page, 'model', 'error');
    await card(page, 'model').click();
    await capture(page, 'tutorial-fix', { isBroken: true });
    await page.getByRole('button', { name: 'Insert Prepare features' }).first().click();
    await expectStatus(page, 'model', 'done');
    await pressOnCanvas(page, 'l');
  });

  await test.step('move the threshold', async () => {
    await card(page, 'test').click();
    await settled(page);
    await result.getByRole('slider', { name: 'Threshold' }).fill('0.1');
    await capture(page, 'tutorial-threshold');
    await button(page, 'Apply threshold').click();
  });

  await test.step('tune', async () => {
    await addAfter(page, 'prepare', 'Decision tree');
    await addAfter(page, 'decision-tree', 'Tune');
    await button(page, 'Add a parameter').click();
    await page.getByRole('option', { name: /^Maximum depth/ }).click();
    await expect(result).toContainText('3 candidates, 5 folds');
    await capture(page, 'tutorial-tune');
    await button(page, 'Apply the winner').click();
  });

  await test.step('save the model and score a file', async () => {
    await addAfter(page, 'model', 'Save model');
    await setFile(page, 'loans.kindling-model');
    await page.getByLabel('Refit on all rows').check();
    await button(page, 'Run').click();
    await expectStatus(page, 'save-model', 'done');
    await menu('Save');
    await expect(page.getByRole('banner')).not.toContainText('Edited');

    await dialogs.willPick(join(folder, 'scoring.kindling'));
    await menu('New');
    await expect(page.locator('.card')).toHaveCount(0);
    await menu('Save');
    await expect(page.getByRole('banner')).toContainText('scoring');
    const add = (type: string) => page.locator(`.palette-item[data-type="${type}"]`).click();
    await add('load');
    await setFile(page, LOANS);
    await add('predict');
    await add('save');
    await setFile(page, 'scores.csv');
    await add('load-model');
    await setFile(page, 'loans.kindling-model');
    await pressOnCanvas(page, 'f');
    await card(page, 'predict').click();
    await page.getByLabel('Model from').selectOption({ label: 'Load model' });
    await pressOnCanvas(page, 'l');
    await button(page, 'Run').click();
    await expectStatus(page, 'save', 'done');
    expect(readFileSync(join(folder, 'scores.csv'), 'utf8')).toContain('probability_1');
    await capture(page, 'tutorial-score');
  });
});

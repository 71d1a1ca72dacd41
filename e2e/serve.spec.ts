import { join } from 'node:path';
import AxeBuilder from '@axe-core/playwright';
import type { Page } from '@playwright/test';
import { expect, test } from './support';
import {
  cards,
  duplicateLoad,
  loadCard,
  loading,
  nodesIn,
  press,
  PRICES,
  put,
} from './support/files';

async function expectAccessible(page: Page): Promise<void> {
  const { violations } = await new AxeBuilder({ page }).analyze();
  expect(violations.filter(({ impact }) => impact === 'serious' || impact === 'critical')).toEqual(
    [],
  );
}

test('the editor works in a browser, within the served folder', async ({ serve, folder }) => {
  put(join(folder, 'shop/prices.csv'), PRICES);
  put(join(folder, 'shop/prices.kindling'), loading('prices.csv'));
  const page = await serve();

  await expect(page.getByRole('heading', { name: 'Kindling' })).toBeVisible();
  await expectAccessible(page);
  await press(page, /^Census income Who/);
  await expect(page.locator('[data-id=test] .card')).toContainText('AUC 0.853');

  await page.keyboard.press('ControlOrMeta+o');
  await press(page, 'shop');
  await expectAccessible(page);
  await page.getByRole('button', { name: 'prices.kindling' }).dblclick();
  await expect(page).toHaveTitle('prices.kindling – Kindling');
  await press(page, 'Run');
  await expect(loadCard(page)).toContainText('3 rows');

  await duplicateLoad(page);
  page.on('dialog', (dialog) => dialog.accept());
  await page.reload();
  await expect(cards(page)).toHaveCount(2);

  const saveAs = async (name) => {
    await page.keyboard.press('ControlOrMeta+Shift+s');
    await expect(page.getByRole('button', { name: 'prices.kindling' })).toBeVisible();
    await page.getByLabel('File name').fill(name);
    await press(page, 'Save');
  };
  await saveAs('../../outside');
  await expect(page.getByRole('dialog')).toContainText('outside the folder');
  await press(page, 'OK');
  await saveAs('../copy');
  await expect(page).toHaveTitle('copy.kindling – Kindling');
  expect(nodesIn(join(folder, 'copy.kindling'))[1].params.path).toBe('shop/prices.csv');
});

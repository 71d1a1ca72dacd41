import { copyFileSync, mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import AxeBuilder from '@axe-core/playwright';
import { EXAMPLES, expect, test } from '../support';

const SPARK_RUN = { timeout: 600_000 };

test('the engine switch gives the same AUC, and the code can be saved', async ({
  launch,
  folder,
}, info) => {
  mkdirSync(join(folder, 'data'));
  for (const name of ['census.kindling', 'data/census.csv'])
    copyFileSync(join(EXAMPLES, name), join(folder, name));
  const { page, dialogs } = await launch({
    file: join(folder, 'census.kindling'),
    size: [1280, 800],
  });
  const card = (id: string) => page.locator(`.react-flow__node[data-id="${id}"] .card`);
  const button = (name: string) => page.getByRole('button', { name, exact: true });
  const result = page.getByRole('region', { name: 'Result', exact: true });
  const inspect = async (name: string) => {
    await page.screenshot({ path: info.outputPath(`${name}.png`) });
    expect(
      (await new AxeBuilder({ page }).setLegacyMode().include('.dialog').analyze()).violations,
    ).toEqual([]);
  };

  await button('Run').click();
  await expect(card('test')).toContainText('AUC 0.853');

  await page.getByRole('combobox', { name: 'Engine' }).selectOption('Spark');
  await expect(card('test')).not.toContainText('AUC');
  await button('Spark settings').click();
  await page.getByLabel('Spark runs on').selectOption('master');
  await page.getByLabel('Master').fill('my cluster');
  await button('Save').click();
  await expect(page.getByRole('dialog')).toContainText('A master is local[*], spark://HOST:7077');
  await inspect('settings');
  await page.keyboard.press('Escape');

  await button('Run').click();
  await expect(card('test')).toContainText('AUC 0.853', SPARK_RUN);
  await card('test').locator('.card-title').click();
  await expect(result).toContainText('0.8527');
  await page.screenshot({ path: info.outputPath('evaluation.png') });
  await card('clean').locator('.card-title').click();
  await expect(result).toContainText('the first 1,000 of 30,162 rows');
  await expect(result).toContainText('State-gov');
  await page.screenshot({ path: info.outputPath('rows.png') });

  await button('PySpark code').click();
  await expect(page.getByRole('region', { name: 'PySpark script' })).toContainText(
    'LogisticRegression()',
  );
  await inspect('code');
  await dialogs.willPick(join(folder, 'census.ipynb'));
  await button('Save notebook…').click();
  await expect(page.getByText(/^Saved .*census\.ipynb/)).toBeVisible();
  expect(JSON.parse(readFileSync(join(folder, 'census.ipynb'), 'utf8')).nbformat).toBe(4);
});

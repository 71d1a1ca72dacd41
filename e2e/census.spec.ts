import { copyFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Page } from '@playwright/test';
import {
  button,
  card,
  drag,
  dragFromPalette,
  field,
  input,
  link,
  node,
  output,
  pickColumn,
  saved,
  spot,
} from './editor-driver';
import { EXAMPLES, expect, test } from './support';

const NAMES =
  'age, workclass, fnlwgt, education, education_num, marital_status, occupation, relationship, ' +
  'race, sex, capital_gain, capital_loss, hours_per_week, native_country, income';
const CATEGORIES = ['workclass', 'occupation', 'race', 'sex'];
const NUMBERS = ['age', 'education_num', 'capital_gain', 'capital_loss'];

async function tick(page: Page, names: string[]): Promise<void> {
  for (const name of names)
    await field(page, 'columns').getByRole('checkbox', { name, exact: true }).check();
}

/** The figures are those of PySpark for the same steps. */
async function expectResults(page: Page): Promise<void> {
  await node(page, 'evaluate-classifier').click();
  await expect(card(page, 'split')).toContainText('21,174 + 8,988 rows');
  await expect(page.getByRole('row', { name: /^(ROC )?AUC|^Area under (the )?ROC/ })).toContainText(
    '0.8527',
  );
  for (const cell of [
    'Actual <=50K, predicted <=50K: 6,329 rows',
    'Actual <=50K, predicted >50K: 433 rows',
    'Actual >50K, predicted <=50K: 1,145 rows',
    'Actual >50K, predicted >50K: 1,081 rows',
  ]) {
    await expect(button(page, cell)).toBeVisible();
  }
}

test('the census pipeline is dragged together, run, saved and reopened', async ({
  launch,
  folder,
}) => {
  const [data, file] = [join(folder, 'census.csv'), join(folder, 'census.kindling')];
  copyFileSync(join(EXAMPLES, 'data/census.csv'), data);
  const { page, dialogs, menu, app } = await launch();
  await menu('New');
  await page.getByRole('switch', { name: 'Auto-run' }).uncheck();
  for (let step = 0; step < 3; step++) await button(page, 'Zoom out').click();

  let placed = 0;
  async function add(type: string, from?: string, port?: string): Promise<void> {
    const [column, row] = [placed % 4, Math.floor(placed++ / 4)];
    await dragFromPalette(page, type, await spot(page, 0.15 + column * 0.23, 0.17 + row * 0.27));
    if (from) await drag(page, output(page, from, port), input(page, type));
  }

  await add('load');
  await dialogs.willPick(data);
  await button(page, 'Browse…').click();
  await page.getByLabel('Also missing').fill('?');
  await page.getByText('More settings').click();
  await page.getByLabel('First row has the names').selectOption('No');
  await page.getByLabel('Column names').fill(NAMES);
  await add('drop-missing', 'load');
  await add('select', 'drop-missing');
  await tick(page, [...CATEGORIES, ...NUMBERS, 'income']);
  await add('split', 'select');
  await page.getByLabel('Share for training').fill('0.7');
  await add('string-indexer', 'split', 'train');
  await tick(page, CATEGORIES);
  await add('one-hot', 'string-indexer');
  await tick(
    page,
    CATEGORIES.map((name) => `${name}_index`),
  );
  await add('assemble', 'one-hot');
  await tick(page, [...CATEGORIES.map((name) => `${name}_vector`), ...NUMBERS]);
  await add('logistic-regression', 'assemble');
  await pickColumn(page, field(page, 'label').locator('.column-button'), 'income');
  await add('evaluate-classifier', 'split', 'test');
  await drag(
    page,
    output(page, 'logistic-regression', 'model'),
    input(page, 'evaluate-classifier', 'model'),
  );

  await button(page, 'Run').click();
  await expectResults(page);
  await expect(link(page, 'split.test.evaluate-classifier.table')).toContainText('8,988');

  await dialogs.willPick(file);
  expect((await saved(page, file)).nodes[0].params?.path).toBe('census.csv');
  await app.close();

  const again = await launch({ file });
  await button(again.page, 'Run').click();
  await expectResults(again.page);
});

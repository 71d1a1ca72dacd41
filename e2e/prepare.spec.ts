import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { button, card, expectStatus, irisPipeline, node, saved } from './editor-driver';
import { expect, test } from './support';

function writeVisits(folder) {
  const rows = Array.from({ length: 400 }, (_, row) => {
    const [patient, dose] = [row % 100, (row * 37) % 53];
    const cost = 200 * dose + 200 * ((patient * patient) % 41) + ((row * 7) % 400);
    const day = `${13 + (row % 15)}/0${1 + (row % 7)}/2024`;
    return `${5000 + row},P${patient},${day},${dose} mg,"£${cost.toLocaleString('en')}.00"\n`;
  });
  const file = join(folder, 'visits.csv');
  writeFileSync(file, `Visit ID,Patient,Day,Dose,Cost\n${rows.join('')}`);
  return file;
}

test('Start from my data asks about groups and time, and ends on the answer', async ({
  launch,
  folder,
}) => {
  const { page, dialogs } = await launch();
  await dialogs.willPick(writeVisits(folder));
  await page.getByRole('button', { name: /^Start from my data/ }).click();
  const dialog = page.getByRole('dialog');
  await expect(dialog.locator('label', { hasText: 'Dose' })).toContainText(/0 mg.*37 mg.*Number/);
  await expect(dialog.locator('label', { hasText: 'Visit ID' })).toContainText('Leave out');

  await page.getByRole('radio', { name: 'Cost' }).check();
  await expect(dialog).toContainText('will predict a quantity');
  await expect(dialog.getByLabel(/a later time/)).toHaveValue('');
  await dialog.getByLabel(/Several rows share each “Patient”/).selectOption('');
  await dialog.getByLabel(/a later time/).selectOption('Day');
  await button(page, 'Build and run').click();

  await expectStatus(page, 'explain', 'done');
  await expect(card(page, 'split')).toContainText('Day');
  await expect(page.getByRole('region', { name: 'Result' })).toContainText(
    /beats the baseline.*It relies most on .*"Dose"/,
  );
});

test('a model offers Prepare features, whose roles can be changed and which expands', async ({
  launch,
  folder,
}) => {
  const params = { label: 'species', regParam: 0.1 };
  const file = irisPipeline(folder, [
    { id: 'model', type: 'logistic-regression', inputs: { table: 'load' }, params, at: [280, 0] },
  ]);
  const { page } = await launch({ file });
  const result = page.getByRole('region', { name: 'Result' });
  await button(page, 'Run').click();
  await card(page, 'model').click();
  await page.getByRole('button', { name: 'Insert Prepare features' }).first().click();
  await expectStatus(page, 'model', 'done');

  await card(page, 'prepare').click();
  await expect(card(page, 'prepare')).toContainText('4 features');
  const role = result.getByRole('combobox').first();
  await role.selectOption('Leave out');
  await expect(card(page, 'prepare')).toContainText('3 features');
  await expect(result).toContainText('by your choice');
  await role.selectOption('Automatic');
  await expect(card(page, 'prepare')).toContainText('4 features');

  await button(page, 'Expand into steps').click();
  await expect(node(page, 'prepare')).toHaveCount(0);
  await expectStatus(page, 'model', 'done');
  const { nodes } = await saved(page, file);
  expect(nodes.map(({ id }) => id)).toEqual(['load', 'number-features', 'assemble', 'model']);
  await page.keyboard.press('ControlOrMeta+Z');
  await expect(node(page, 'prepare')).toHaveCount(1);
});

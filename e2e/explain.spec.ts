import { join } from 'node:path';
import { button, expectStatus, node } from './editor-driver';
import { expect, test } from './support';
import { put } from './support/files';

test('Explain draws contributions and dependence, and rescores a changed row', async ({
  launch,
  folder,
}) => {
  const rows = Array.from({ length: 120 }, (_, row) => {
    const [area, isTown] = [50 + (row % 40), row % 3 === 0];
    return `${area},${isTown ? 'town' : 'village'},${3 * area + (isTown ? 100 : 0)}\n`;
  });
  put(join(folder, 'homes.csv'), `area,place,price\n${rows.join('')}`);
  const nodes = [
    { id: 'load', type: 'load', params: { path: 'homes.csv' } },
    { id: 'formula', type: 'formula', inputs: { table: 'load' }, params: { formula: 'price ~ .' } },
    { id: 'model', type: 'linear-regression', inputs: { table: 'formula' } },
    { id: 'explain', type: 'explain', inputs: { model: 'model', table: 'load' } },
  ];
  const { page } = await launch({
    file: put(join(folder, 'homes.kindling'), { kindling: 1, nodes }),
  });
  const panel = page.getByRole('region', { name: 'Result' });
  await node(page, 'explain').click();
  await button(page, 'Run').click();
  await expectStatus(page, 'explain', 'done');

  await panel.getByRole('tab', { name: 'Contributions' }).click();
  await expect(panel).toContainText('Contribution to price');
  await panel.getByRole('tab', { name: 'Dependence' }).click();
  await panel.getByRole('combobox', { name: 'Column' }).selectOption({ label: 'area' });
  await expect(panel.getByRole('img', { name: 'Partial dependence on area' })).toBeVisible();

  await panel.getByRole('tab', { name: 'What if' }).click();
  const [prediction, area] = ['Prediction', 'area'].map((name) =>
    panel.getByLabel(name, { exact: true }),
  );
  await expect(prediction).toContainText('Predicted price 250');
  await area.fill('100');
  await expect(prediction).toContainText('Predicted price 400 was 250');
  await panel.getByLabel('place', { exact: true }).fill('village');
  await expect(prediction).toContainText('Predicted price 300');
  await area.fill('large');
  await expect(prediction).toContainText('"area" needs a whole number');
  await button(page, 'Reset').click();
  await expect(area).toHaveValue('50');
  await panel.getByLabel('Row', { exact: true }).fill('2');
  await expect(prediction).toContainText('Predicted price 153');
});

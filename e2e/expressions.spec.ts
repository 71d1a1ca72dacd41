import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import AxeBuilder from '@axe-core/playwright';
import { expect, test } from './support';

const nodes = [
  { id: 'people', type: 'load', params: { path: 'people.csv' }, at: [0, 0] },
  { id: 'filter', type: 'filter', inputs: { table: 'people' }, at: [280, 0] },
  {
    id: 'derive',
    type: 'derive',
    inputs: { table: 'filter' },
    params: { name: 'root' },
    at: [0, 160],
  },
  { id: 'sql', type: 'sql', inputs: { tables: ['derive'] }, at: [280, 160] },
];

test('builds a filter, completes an expression and fixes a query', async ({ launch, folder }) => {
  writeFileSync(
    join(folder, 'people.csv'),
    'town,age,net pay\nUlm,17,100\nUlm,30,400\nGent,45,900\nOslo,50,1600\n',
  );
  const file = join(folder, 'people.kindling');
  writeFileSync(file, JSON.stringify({ kindling: 1, nodes }));
  const { page } = await launch({ file });
  const open = (id) => page.locator(`.react-flow__node[data-id="${id}"] .card-title`).click();
  const underlined = page.locator('.cm-lintRange-error');
  const complete = async (typed, choice) => {
    await page.keyboard.type(typed);
    await page.locator('.sql-completions').getByRole('option', { name: choice }).click();
  };

  await test.step('the builder and the text follow each other', async () => {
    await open('filter');
    const where = page.getByRole('textbox', { name: 'Keep rows where' });
    await page.getByRole('button', { name: 'Add a condition' }).click();
    const first = page.getByRole('group', { name: 'Condition 1' });
    await first.getByLabel('Column').selectOption('age');
    await first.getByLabel('Test').selectOption({ label: 'is at least' });
    await first.getByLabel('Value').pressSequentially('18');
    await expect(where).toHaveText('age >= 18');

    await where.click();
    await page.keyboard.type(" AND town IN ('Ulm', 'Oslo')");
    const second = page.getByRole('group', { name: 'Condition 2' });
    await expect(second.getByLabel('Value')).toHaveValue('Ulm, Oslo');
    await second.getByLabel('Value').fill('Ulm, Gent');
    await expect(where).toHaveText("age >= 18 AND town IN ('Ulm', 'Gent')");
    const { violations } = await new AxeBuilder({ page })
      .setLegacyMode()
      .include('[data-param=where]')
      .analyze();
    expect(violations).toEqual([]);
  });

  await test.step('functions and columns complete, with help and quotes', async () => {
    await open('derive');
    const expression = page.getByRole('textbox', { name: 'Expression' });
    await expression.click();
    await page.keyboard.type('sq');
    await expect(page.locator('.cm-completionInfo')).toContainText('square root');
    await complete('', 'sqrt');
    await complete('net', 'net pay');
    await expect(expression).toHaveText('sqrt("net pay")');
  });

  await test.step('an error is underlined until it is fixed', async () => {
    await open('sql');
    const query = page.getByRole('textbox', { name: 'Query' });
    await query.fill('SELECT sum(rot) * 101 AS total FROM derive');
    await expect(underlined).toHaveText('rot');
    await expect(page.locator('[data-param=query]')).toContainText('Did you mean "root"?');
    await query.fill('SELECT sum(root) * 11 AS total FROM derive');
    await expect(underlined).toHaveCount(0);
  });

  await page.getByRole('button', { name: 'Run', exact: true }).click();
  // (sqrt(400) + sqrt(900)) * 11
  await expect(page.getByRole('gridcell', { name: '550' })).toBeVisible();
});

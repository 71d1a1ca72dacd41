import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import AxeBuilder from '@axe-core/playwright';
import type { Page } from '@playwright/test';
import { administer, AUTHORITY, buildUrl, SERVERS } from '../../test/databases/servers';
import { button, card, expectStatus, field, node, saved } from '../editor-driver';
import { EXAMPLES, expect, test } from '../support';
import { put } from '../support/files';

const sql = (text: string) => administer('postgresql', text);
const rowsPanel = (page: Page) => page.getByRole('region', { name: 'Rows' });

test.beforeEach(async () => {
  const [, ...lines] = readFileSync(join(EXAMPLES, 'data/iris.csv'), 'utf8').trim().split('\n');
  const rows = lines.map((line) => `(${line.trim().replace(/[^,]+$/, "'$&'")})`);
  await sql(`DROP TABLE IF EXISTS flowers;
    CREATE TABLE flowers (sepal_length numeric(3,1), sepal_width real, petal_length float8, petal_width numeric, species text);
    INSERT INTO flowers VALUES ${rows}; ANALYZE flowers`);
});

async function add(page: Page, type: string): Promise<void> {
  await page.locator(`.palette-item[data-type="${type}"]`).click();
}

test('from a PostgreSQL table to a trained model', async ({ launch, folder, scratch }) => {
  const file = join(folder, 'flowers.kindling');
  const { page, dialogs, kill } = await launch();
  await page.getByRole('button', { name: 'Empty canvas' }).click();

  await test.step('a wrong password and an unknown authority are explained in place', async () => {
    await add(page, 'database');
    await button(page, 'New connection…').click();
    const dialog = page.getByRole('dialog');
    await dialog.getByLabel('Name').fill('Garden');
    await dialog.getByLabel('Host', { exact: true }).fill(SERVERS.host);
    await dialog.getByLabel('Port').fill(String(SERVERS.ports.postgresql));
    await dialog.getByLabel('User').fill(SERVERS.user);
    await dialog.getByLabel('Password').fill('a guess');
    await dialog.getByLabel('Database').fill('postgres');
    await dialogs.willPress('Allow');
    await button(page, 'Save and test').click();
    await expect(dialog).toContainText('password authentication failed');
    await dialog.getByLabel('Password').fill(SERVERS.password);
    await dialog.getByLabel('Encryption').selectOption('verify-full');
    await button(page, 'Save and test').click();
    await expect(dialog).toContainText('cannot be trusted');
    await dialogs.willPick(AUTHORITY);
    await dialog.getByRole('button', { name: 'Browse…' }).click();
    await expect(dialog.getByLabel('Certificate of the authority')).toHaveValue(AUTHORITY);
    await button(page, 'Save and test').click();
  });

  await test.step('a table is chosen from a list, with its first rows', async () => {
    await page.getByRole('button', { name: /^flowers/ }).click();
    await expect(page.getByRole('dialog')).toContainText('The first 50 rows, 5 columns');
    await expect(page.getByRole('dialog').getByRole('row').nth(1)).toHaveText(/^5.13.51.40.2/);
    const { violations } = await new AxeBuilder({ page })
      .setLegacyMode()
      .include('.dialog')
      .analyze();
    expect(violations.map(({ id }) => id)).toEqual([]);
    await button(page, 'Use this table').click();
    await expect(rowsPanel(page)).toContainText('150 rows');
  });

  await test.step('a model is trained on the rows as they were read, until a refresh', async () => {
    await sql("DELETE FROM flowers WHERE species LIKE '%setosa'");
    await add(page, 'formula');
    await field(page, 'formula').getByRole('textbox').fill('petal_width ~ petal_length');
    await add(page, 'linear-regression');
    await expectStatus(page, 'linear-regression', 'done');
    const result = page.getByRole('region', { name: 'Result' });
    // The slopes are those of numpy.polyfit for all the irises, and for those but setosa.
    await expect(result).toContainText('0.4158');
    await node(page, 'database').click();
    await button(page, 'Refresh').click();
    await expect(rowsPanel(page)).toContainText('100 rows');
    await node(page, 'linear-regression').click();
    await expect(result).toContainText('0.4236');
  });

  await test.step('no file holds the password', async () => {
    await dialogs.willPick(file);
    expect((await saved(page, file)).nodes[0].params).toEqual({
      connection: 'Garden',
      table: 'flowers',
    });
    await kill();
    const files = readdirSync(scratch, { recursive: true }).map((name) =>
      join(scratch, String(name)),
    );
    const holders = files.filter(
      (path) =>
        statSync(path, { throwIfNoEntry: false })?.isFile() && readFileSync(path).includes('tr0ub'),
    );
    expect(files).toContain(join(scratch, 'user-data/connections.json'));
    expect(holders).toEqual([]);
  });
});

test('a query is read only when the user asks, and can be stopped', async ({ launch, folder }) => {
  const nodes = [
    { id: 'db', type: 'database', params: { connection: 'garden', table: 'flowers' }, at: [0, 0] },
    {
      id: 'keep',
      type: 'select',
      inputs: { table: 'db' },
      params: { columns: ['species'] },
      at: [300, 0],
    },
  ];
  process.env.KINDLING_DB_GARDEN = buildUrl('postgresql');
  const { page } = await launch({ file: put(join(folder, 'a.kindling'), { kindling: 1, nodes }) });
  delete process.env.KINDLING_DB_GARDEN;
  const countSleepers = async () =>
    (await sql("SELECT pid FROM pg_stat_activity WHERE wait_event = 'PgSleep'")).length;

  await node(page, 'db').click();
  await expect(rowsPanel(page)).toContainText('Not read yet');
  await expectStatus(page, 'keep', 'blocked');

  await page.getByRole('tab', { name: 'Query' }).click();
  const editor = field(page, 'query').getByRole('textbox');
  await expect(editor).toContainText('FROM flowers');
  await editor.fill('SELECT species, count(*) AS plants FROM flowers GROUP BY 1');
  await button(page, 'Preview…').click();
  await expect(page.getByRole('dialog')).toContainText('3 rows, 2 columns');
  await page.keyboard.press('Escape');
  await node(page, 'keep').click();
  await expect(field(page, 'columns').getByRole('checkbox', { name: 'plants' })).toBeVisible();

  await button(page, 'Go to Database').click();
  await editor.fill('SELECT species, nope FROM flowers');
  await button(page, 'Run').click();
  await expect(field(page, 'query')).toContainText('column "nope" does not exist');

  await editor.fill('SELECT species FROM flowers, pg_sleep(60)');
  await button(page, 'Read the rows').click();
  await expect.poll(countSleepers).toBe(1);
  await rowsPanel(page).getByRole('button', { name: 'Stop' }).click();
  await expect.poll(countSleepers).toBe(0);

  await page.getByRole('tab', { name: 'Table', exact: true }).click();
  await page.getByLabel('Table or view').fill('flowers');
  await button(page, 'Run').click();
  await expectStatus(page, 'keep', 'done');
  await expect(card(page, 'db')).toContainText('150 rows');
});

import { join } from 'node:path';
import sqlite from 'node-sqlite3-wasm';
import { button, card } from './editor-driver';
import { expect, test } from './support';

test('a table of a SQLite file is chosen from a list', async ({ launch, folder }) => {
  const database = new sqlite.Database(join(folder, 'shop.db'));
  database.exec(`CREATE TABLE towns AS SELECT 'Oslo' AS town;
    CREATE TABLE orders (id INTEGER, day DATE); INSERT INTO orders VALUES (1, '2024-01-31'), (2, NULL)`);
  database.close();
  const { page, dialogs } = await launch();
  await page.getByRole('button', { name: 'Empty canvas' }).click();
  await dialogs.willPick(join(folder, 'shop.db'));
  await button(page, 'Load a data file…').click();
  await expect(card(page, 'load')).toContainText('1 row');
  await page.getByRole('combobox', { name: 'Table', exact: true }).selectOption('orders');
  await expect(card(page, 'load')).toContainText('2 rows');
  await expect(page.getByLabel('Type of day')).toHaveValue('date');
});

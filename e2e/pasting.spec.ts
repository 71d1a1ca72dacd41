import { join } from 'node:path';
import { button, card, node, saved } from './editor-driver';
import { expect, test } from './support';

const COPIED = 'Town\tRent\tSince\r\nKöln\t1.250,50\t31.01.2024\r\n"Bad\nEms"\t\t01.02.2024\r\n';

test('cells from a spreadsheet become a table that is edited and saved', async ({
  launch,
  folder,
}) => {
  const file = join(folder, 'rents.kindling');
  const { page, app, dialogs } = await launch();
  const paste = async (text: string) => {
    await app.evaluate(({ clipboard }, copied) => clipboard.writeText(copied), text);
    await page.keyboard.press('ControlOrMeta+V');
  };

  await page.getByRole('button', { name: 'Empty canvas' }).click();
  await page.locator('.canvas').focus();
  await paste('1\t2\n'.repeat(10_001));
  await expect(page.getByText(/holds at most 20,000 cells/).first()).toBeVisible();
  await paste(COPIED);
  await expect(card(page, 'pasted-table')).toContainText('2 rows');
  await expect(page.getByRole('gridcell', { name: '2024-01-31' })).toBeVisible();

  await button(page, 'Edit the cells…').click();
  await expect(page.getByLabel('Type of Rent')).toHaveValue('number');
  await page.getByLabel('Row 2, column 2').fill('700');
  await page.keyboard.press('Enter');
  await expect(page.getByLabel('Row 3, column 2')).toBeFocused();
  await paste('80\t05.05.2024\tnew\n90\t06.05.2024\told\n');
  await page.getByLabel('Name of column 4').fill('Age');
  await page.getByLabel('Row 1, column 1').hover();
  await button(page, 'Remove row 1').click();
  await button(page, 'Done').click();
  await expect(card(page, 'pasted-table')).toContainText('3 rows');
  await dialogs.willPick(file);
  expect((await saved(page, file)).nodes[0].params).toEqual({
    cells: [
      ['Town', 'Rent', 'Since', 'Age'],
      ['Bad\nEms', '700', '01.02.2024', ''],
      ['', '80', '05.05.2024', 'new'],
      ['', '90', '06.05.2024', 'old'],
    ],
  });

  await node(page, 'pasted-table').click();
  await page.keyboard.press('ControlOrMeta+C');
  await page.keyboard.press('ControlOrMeta+V');
  await expect(card(page, 'pasted-table-2')).toContainText('3 rows');
});

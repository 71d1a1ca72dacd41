import { existsSync, readdirSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { EXAMPLES, expect, test } from './support';
import {
  cards,
  dropFile,
  duplicateLoad,
  loadCard,
  loading,
  nodesIn,
  press,
  PRICES,
  put,
} from './support/files';

test("someone else's file is reviewed, relinked, saved elsewhere and followed on disk", async ({
  launch,
  folder,
}) => {
  const at = (name) => join(folder, name);
  put(at('far/prices.csv'), PRICES);
  const theirs = put(at('inbox/theirs.kindling'), loading('../far/prices.csv', { rowNumber: 'n' }));
  const { page, dialogs, menu, app, startAgain } = await launch({ file: theirs });

  await test.step('it runs only once its outside path is allowed', async () => {
    await expect(page).toHaveTitle('theirs.kindling – Kindling');
    await expect(loadCard(page)).toHaveAttribute('data-status', 'error');
    await press(page, 'Run');
    await expect.poll(dialogs.asked).toEqual([expect.stringContaining(at('far/prices.csv'))]);
    await expect(page.getByText('has not been run')).toBeVisible();
    await dialogs.willPress('Allow');
    await press(page, 'Run');
    await expect(loadCard(page)).toContainText('3 rows');
  });

  await test.step('changed data is noticed and read again', async () => {
    put(at('far/prices.csv'), `${PRICES}pie,4\n`);
    await expect(page.getByText('"prices.csv" has changed on disk')).toBeVisible();
    await expect(loadCard(page)).toContainText('4 rows');
  });

  await test.step('missing data is relinked, and its settings stay', async () => {
    renameSync(at('far'), at('near'));
    await dialogs.willPick(at('near/prices.csv'));
    await press(page, 'Locate…');
    await expect(page).toHaveTitle('• theirs.kindling – Kindling');
    await expect(loadCard(page)).toHaveAttribute('data-status', 'done');
    await dialogs.willPick(at('mine.kindling'));
    await menu('Save As');
    await expect(page).toHaveTitle('mine.kindling – Kindling');
    expect(nodesIn(at('mine.kindling'))[0].params).toEqual({
      path: 'near/prices.csv',
      rowNumber: 'n',
    });
  });

  await test.step('a pipeline that changed on disk is reloaded', async () => {
    put(at('mine.kindling'), loading(put(at('other.csv'), 'a\n1\n')));
    await press(page, 'Reload');
    await expect(loadCard(page)).toContainText('other.csv');
  });

  await test.step('a second start hands its file to a new window', async () => {
    const file = put(at('second.kindling'), loading('other.csv'));
    const [second] = await Promise.all([app.waitForEvent('window'), startAgain(file)]);
    await expect(second).toHaveTitle('second.kindling – Kindling');
    const window = await app.browserWindow(second);
    await Promise.all([second.waitForEvent('close'), window.evaluate((each) => each.close())]);
  });

  await test.step('a newer file is refused, and the open one stays', async () => {
    await dialogs.willPick(put(at('newer.kindling'), { kindling: 7, nodes: [] }));
    await menu('Open');
    await expect(page.getByRole('dialog')).toContainText('format version 7');
    await press(page, 'OK');
    await expect(page).toHaveTitle('mine.kindling – Kindling');
  });

  await test.step('closing asks about changes', async () => {
    await duplicateLoad(page);
    await expect(page).toHaveTitle('• mine.kindling – Kindling');
    const close = () =>
      app.evaluate(({ BrowserWindow }) => BrowserWindow.getAllWindows()[0].close());
    await close();
    await expect.poll(dialogs.asked).toContainEqual(expect.stringContaining('Save the changes'));
    await dialogs.willPress('Save');
    await Promise.all([page.waitForEvent('close'), close()]);
    expect(nodesIn(at('mine.kindling'))).toHaveLength(2);
  });
});

test('unsaved work survives a crashed page and a killed app', async ({
  launch,
  folder,
  scratch,
}) => {
  put(join(folder, 'prices.csv'), PRICES);
  const file = put(join(folder, 'work.kindling'), loading('prices.csv'));
  const first = await launch({ file });
  await duplicateLoad(first.page);
  const unsaved = join(scratch, 'user-data/unsaved');
  await expect
    .poll(() => existsSync(unsaved) && readdirSync(unsaved).some((name) => !name.startsWith('.')))
    .toBe(true);

  // Playwright loses a page that has crashed, so the new one is read through the main process.
  const textAfterCrash = await first.app.evaluate(async ({ BrowserWindow }) => {
    const { webContents } = BrowserWindow.getAllWindows()[0];
    const reloaded = new Promise((resolve) => webContents.once('did-finish-load', resolve));
    process.kill(webContents.getOSProcessId(), 'SIGKILL');
    await reloaded;
    return webContents.executeJavaScript(`new Promise((resolve) => setInterval(() => {
      if (document.querySelectorAll('.card').length === 2) resolve(document.body.innerText);
    }, 50))`);
  });
  expect(textAfterCrash).toContain('The window crashed');
  await first.kill();
  expect(nodesIn(file)).toHaveLength(1);

  const { page, menu } = await launch();
  await expect(page.getByText('Unsaved work on "work.kindling"')).toBeVisible();
  await press(page, 'Recover');
  await expect(cards(page)).toHaveCount(2);
  await press(page, 'Run');
  await expect(loadCard(page)).toContainText('3 rows');
  await menu('Save');
  await expect(page).toHaveTitle('work.kindling – Kindling');
  expect(nodesIn(file)).toHaveLength(2);

  await menu('New');
  await expect(page).toHaveTitle('Untitled – Kindling');
  await menu('Examples and recent files');
  await expect(page.getByText('Unsaved work')).toBeHidden();
  await press(page, /^work\.kindling/);
  await expect(loadCard(page)).toContainText('3 rows');
});

test('from my data to an archive that runs without the original', async ({ launch, folder }) => {
  const iris = readFileSync(join(EXAMPLES, 'data/iris.csv'), 'utf8');
  const data = put(join(folder, 'original/flowers.csv'), iris);
  const archive = join(folder, 'flowers.zip');
  const { page, dialogs, menu, app } = await launch();
  const evaluator = (on) => on.locator('[data-id=test] .card');

  await dialogs.willPick(data);
  await press(page, /^Start from my data/);
  await page.getByRole('radio', { name: 'species' }).check();
  await press(page, 'Build and run');
  await expect(evaluator(page)).toHaveAttribute('data-status', 'done');
  const result = await evaluator(page).innerText();

  await dialogs.willPick(join(folder, 'original/report'));
  await menu('Export report');
  await expect(page.getByText('Saved "report.html"')).toBeVisible();
  expect(readFileSync(join(folder, 'original/report.html'), 'utf8')).toContain('virginica');

  await menu('Pack');
  await expect(page.getByRole('list', { name: 'Contents of the archive' })).toContainText(data);
  await dialogs.willPick(archive);
  await press(page, 'Save archive…');
  await expect(page.getByText('Saved "flowers.zip"')).toBeVisible();
  rmSync(join(folder, 'original'), { recursive: true });

  const [second] = await Promise.all([app.waitForEvent('window'), menu('New window')]);
  await dropFile(second.getByRole('heading', { name: 'Kindling' }), archive);
  await expect(second).toHaveTitle('flowers.zip – Kindling');
  await press(second, 'Run');
  await expect(evaluator(second)).toHaveAttribute('data-status', 'done');
  await expect(evaluator(second)).toHaveText(result, { useInnerText: true });
  expect(readdirSync(folder)).toEqual(['flowers.zip']);

  const reach = await second.evaluate(
    async (url) => [typeof require, typeof process, await fetch(url).catch(() => 'refused')],
    `file://${archive}`,
  );
  expect(reach).toEqual(['undefined', 'undefined', 'refused']);
});

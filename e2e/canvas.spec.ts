import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  button,
  card,
  drag,
  dragFromPalette,
  expectStatus,
  field,
  input,
  irisPipeline,
  link,
  findCentre,
  node,
  output,
  saved,
  spot,
} from './editor-driver';
import { expect, test } from './support';

test('gestures on the canvas', async ({ launch, folder }) => {
  const file = irisPipeline(folder, [
    {
      id: 'filter',
      type: 'filter',
      inputs: { table: 'load' },
      params: { where: "species <> 'setosa'" },
      at: [560, 0],
    },
    { id: 'model', type: 'k-means', at: [560, 200] },
  ]);
  const { page, app, dialogs, menu } = await launch({ file, size: [1600, 1000] });
  const press = (keys: string): Promise<void> => page.keyboard.press(keys);
  await button(page, 'Run').click();

  await test.step('a node shows what it does and its rows, and so does a link', async () => {
    await expect(card(page, 'filter')).toContainText("species <> 'setosa'");
    await expect(card(page, 'filter')).toContainText('50 rows removed');
    await expect(link(page, 'load.table.filter.table')).toContainText('150');
    await expectStatus(page, 'model', 'unfinished');
  });

  await test.step('a node dropped on a link is spliced in, and deleting it heals the link', async () => {
    await dragFromPalette(page, 'drop-missing', link(page, 'load.table.filter.table'));
    await expect(link(page, 'load.table.drop-missing.table')).toBeAttached();
    await expect(link(page, 'drop-missing.table.filter.table')).toContainText('150');
    await press('Delete');
    await expect(link(page, 'load.table.filter.table')).toContainText('150');
  });

  await test.step('a double click searches the nodes; one drag is one step of undo', async () => {
    const { x, y } = await spot(page, 0.2, 0.75);
    await page.mouse.dblclick(x, y);
    await page.keyboard.type('dropna');
    await press('Enter');
    const before = await findCentre(node(page, 'drop-missing'));
    await drag(page, before, link(page, 'load.table.filter.table'));
    await expect(link(page, 'drop-missing.table.filter.table')).toBeAttached();
    await press('ControlOrMeta+Z');
    await expect(link(page, 'load.table.filter.table')).toBeAttached();
    expect(await findCentre(node(page, 'drop-missing'))).toEqual(before);
    await press('ControlOrMeta+Shift+Z');
    await expect(link(page, 'drop-missing.table.filter.table')).toBeAttached();
    await press('f');
  });

  await test.step('unfit ports dim, and a refused link says why', async () => {
    await drag(page, output(page, 'filter'), input(page, 'drop-missing'), async () => {
      await expect(input(page, 'drop-missing')).toHaveCSS('opacity', '0.2');
      await expect(input(page, 'model')).toHaveCSS('opacity', '1');
    });
    await expect(page.locator('.toasts')).toContainText('would create a cycle');
    await drag(page, output(page, 'model', 'model'), input(page, 'filter'));
    await expect(page.locator('.toasts')).toContainText(
      'takes a table, and this output gives a model',
    );
    await expect(page.locator('.react-flow__edge')).toHaveCount(2);
  });

  await test.step('a link dropped on empty space offers the nodes that fit', async () => {
    await drag(page, output(page, 'model', 'model'), await spot(page, 0.4, 0.85));
    await expect(page.getByRole('option', { name: 'Filter rows' })).toHaveCount(0);
    await page.getByRole('option', { name: 'Predict' }).click();
    await expect(link(page, 'model.model.predict.model')).toBeAttached();
    await node(page, 'model').click({ modifiers: ['Shift'] });
    await press('Delete');
    await expect(page.locator('.card')).toHaveCount(3);
  });

  await test.step('a bypassed node passes its rows on', async () => {
    await node(page, 'filter').click({ button: 'right' });
    await page.getByRole('menuitem', { name: 'Bypass' }).click();
    await expect(card(page, 'filter')).toContainText('150 rows');
    await menu('Undo');
    await expect(card(page, 'filter')).toContainText('50 rows removed');
  });

  await test.step('a duplicate keeps its input, and a paste rewrites its links', async () => {
    await node(page, 'filter').click();
    await press('ControlOrMeta+D');
    await expect(link(page, 'drop-missing.table.filter-2.table')).toBeAttached();
    await press('ControlOrMeta+Z');
    await page.keyboard.down('Shift');
    await drag(page, await spot(page, 0.01, 0.02), await spot(page, 0.99, 0.6));
    await page.keyboard.up('Shift');
    await expect(page.getByRole('heading', { name: '3 nodes' })).toBeVisible();
    await press('ControlOrMeta+C');
    const text = await app.evaluate(({ clipboard }) => clipboard.readText());
    expect(JSON.parse(text).nodes).toHaveLength(3);
    await press('ControlOrMeta+V');
    await expect(link(page, 'load-2.table.drop-missing-2.table')).toContainText('150');
    await press('ControlOrMeta+Z');
  });

  await test.step('the context menu cuts and pastes, and a link is deleted alone', async () => {
    await press('f');
    await node(page, 'filter').click({ button: 'right' });
    await page.getByRole('menuitem', { name: 'Cut' }).click();
    await expect(node(page, 'filter')).toHaveCount(0);
    const { x, y } = await spot(page, 0.7, 0.65);
    await page.mouse.click(x, y, { button: 'right' });
    await page.getByRole('menuitem', { name: 'Paste' }).click();
    await expect(link(page, 'drop-missing.table.filter.table')).toBeAttached();
    expect((await node(page, 'filter').boundingBox())?.x).toBeCloseTo(x, -1);
    const middle = await findCentre(link(page, 'load.table.drop-missing.table'));
    await page.mouse.click(middle.x, middle.y);
    await press('Delete');
    await expectStatus(page, 'drop-missing', 'unfinished');
    for (let step = 0; step < 3; step++) await press('ControlOrMeta+Z');
  });

  await test.step('a collapsed group shows the problems inside it', async () => {
    await press('f');
    await node(page, 'drop-missing').click();
    await field(page, 'columns').getByRole('tab', { name: 'By name' }).click();
    await field(page, 'columns').getByRole('searchbox').fill('colour');
    await press('Enter');
    await node(page, 'filter').click({ modifiers: ['Shift'] });
    await press('ControlOrMeta+G');
    await page.getByLabel('Title of the group').fill('Cleaning');
    await button(page, 'Collapse Cleaning').click();
    await expect(node(page, 'filter')).toHaveCount(0);
    await expect(card(page, 'groups.group')).toContainText('There is no column "colour"');
    await button(page, 'Expand Cleaning').click();
    await expectStatus(page, 'drop-missing', 'error');
  });

  await test.step('notes, tidying and the minimap', async () => {
    await button(page, 'Add a note').click();
    await page.getByLabel('Text of the note').fill('Two species');
    await press('Escape');
    await drag(page, page.locator('.note-grip'), await spot(page, 0.8, 0.8));
    const framed = await findCentre(node(page, 'filter'));
    await drag(page, page.locator('.group-heading'), await spot(page, 0.6, 0.1));
    expect((await findCentre(node(page, 'filter'))).y).toBeLessThan(framed.y);
    await drag(page, node(page, 'filter'), await spot(page, 0.2, 0.8));
    await button(page, 'Tidy up the layout').click();
    await expect
      .poll(
        async () =>
          (await findCentre(node(page, 'filter'))).y - (await findCentre(node(page, 'load'))).y,
      )
      .toBe(0);
    for (let step = 0; step < 3; step++) await button(page, 'Zoom in').click();
    await expect(page.getByRole('img', { name: 'Minimap' })).toBeVisible();
    const { notes, groups } = await saved(page, file);
    expect(notes?.[0].text).toBe('Two species');
    expect(notes?.[0].size?.[0]).toBeGreaterThan(240);
    expect(groups).toEqual([{ id: 'group', title: 'Cleaning', nodes: ['drop-missing', 'filter'] }]);
  });

  await test.step('a picture holds the whole graph, though only a part is in view', async () => {
    const picture = join(folder, 'canvas.png');
    await dialogs.willPick(picture);
    await menu('Save a picture');
    await expect.poll(() => existsSync(picture)).toBe(true);
    const width = readFileSync(picture).readUInt32BE(16);
    expect(width).toBeGreaterThan(2 * 3 * 210);
  });

  await test.step('nodes are pasted into another window', async () => {
    await page.locator('.canvas').focus();
    await press('ControlOrMeta+A');
    await press('ControlOrMeta+C');
    const opening = app.waitForEvent('window');
    await menu('New window');
    const other = await opening;
    await other.getByRole('button', { name: 'Empty canvas' }).click();
    await other.locator('.canvas').focus();
    await other.keyboard.press('ControlOrMeta+V');
    await expect(link(other, 'drop-missing.table.filter.table')).toBeAttached();
    await expect(node(other, 'notes.note')).toHaveText('Two species');
  });
});

test('running: auto-run, stale results, cancelling and writing', async ({ launch, folder }) => {
  const file = irisPipeline(folder, [
    { id: 'split', type: 'split', inputs: { table: 'load' }, params: { stratify: 'species' } },
    { id: 'save', type: 'save', inputs: { table: 'split.test' }, params: { path: 'test.csv' } },
  ]);
  const { page } = await launch({ file });
  const written = (): number =>
    readFileSync(join(folder, 'test.csv'), 'utf8').trim().split('\n').length - 1;
  await button(page, 'Run').click();
  await expectStatus(page, 'save', 'done');
  expect(written()).toBe(30);
  await expect(page.getByRole('banner')).not.toContainText('Edited');

  await test.step('an edit reruns what it changed, but writes nothing', async () => {
    await card(page, 'load').evaluate((element) => {
      new MutationObserver(() => document.body.classList.add('load-ran')).observe(element, {
        attributeFilter: ['data-status'],
      });
    });
    await node(page, 'split').click();
    await page.getByLabel('Share for training').fill('0.6');
    await expect(card(page, 'split')).toContainText('90 + 60 rows');
    await expectStatus(page, 'save', 'stale');
    expect(written()).toBe(30);
    await expect(page.locator('body')).not.toHaveClass(/load-ran/);
  });

  await test.step('without auto-run a result is marked stale until Run', async () => {
    await page.getByRole('switch', { name: 'Auto-run' }).uncheck();
    await page.getByLabel('Share for training').fill('0.5');
    await expectStatus(page, 'split', 'stale');
    await expect(card(page, 'split')).toContainText('90 + 60 rows');
    await button(page, 'Run').click();
    await expectStatus(page, 'save', 'done');
    expect(written()).toBe(75);
  });

  await test.step('endless work is cancelled by the button, or by the edit that supersedes it', async () => {
    await page.getByRole('switch', { name: 'Auto-run' }).check();
    await dragFromPalette(page, 'sql', node(page, 'load'));
    const query = field(page, 'query').getByRole('textbox');
    await query.fill('select sum(hash(range)) % 7 as total from range(1000000000000)');
    await expectStatus(page, 'sql', 'running');
    await button(page, 'Cancel').click();
    await expectStatus(page, 'sql', 'ready');
    await query.fill('select sum(hash(range)) % 9 as total from range(1000000000000)');
    await expectStatus(page, 'sql', 'running');
    await query.fill('select * from "load" limit 7');
    await expect(card(page, 'sql')).toContainText('7 rows');
  });

  await test.step('a data file dropped on the canvas becomes a Load node', async () => {
    const path = join(folder, 'pets.csv');
    writeFileSync(path, 'name,legs\ncat,4\nhen,2\n');
    const session = await page.context().newCDPSession(page);
    const dropped = {
      ...(await spot(page, 0.3, 0.15)),
      data: { items: [], files: [path], dragOperationsMask: 1 },
    };
    for (const type of ['dragEnter', 'dragOver', 'drop'] as const)
      await session.send('Input.dispatchDragEvent', { type, ...dropped });
    await expect(card(page, 'load-2')).toContainText('2 rows');
  });
});

import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import AxeBuilder from '@axe-core/playwright';
import type { Locator, Page } from '@playwright/test';
import { expect, test } from './support';

const MARKUP = '<img src=x alt=markup>';

type Step = [id: string, type: string, params: object];

/** A Load node and the steps, side by side after it. */
function pipelineOver(folder: string, lines: string[], steps: Step[] = []): string {
  writeFileSync(join(folder, 'rows.csv'), `${lines.join('\n')}\n`);
  const nodes = [
    { id: 'load', type: 'load', params: { path: 'rows.csv' }, at: [0, 0] },
    ...steps.map(([id, type, params], i) => ({
      id,
      type,
      params,
      inputs: type === 'sql' ? { tables: ['load'] } : { table: 'load' },
      at: [260 * (1 + (i % 3)), 110 * Math.floor(i / 3)],
    })),
  ];
  const file = join(folder, 'explore.kindling');
  writeFileSync(file, JSON.stringify({ kindling: 1, nodes }));
  return file;
}

const run = (page: Page) => page.getByRole('button', { name: 'Run', exact: true }).click();
const findPanel = (page: Page) => page.getByRole('region', { name: 'Result', exact: true });

async function show(page: Page, id: string): Promise<void> {
  const card = page.locator(`.react-flow__node[data-id="${id}"] .card[data-status="done"]`);
  await card.locator('.card-title').click();
}

/** Counting from 1, as the grid numbers them. */
function cellAt(grid: Locator, row: number, column: number): Locator {
  return grid.locator(`[aria-rowindex="${row + 1}"] > [aria-colindex="${column + 1}"]`);
}

async function expectAccessible(page: Page): Promise<void> {
  const { violations } = await new AxeBuilder({ page })
    .setLegacyMode()
    .include('.result-panel')
    .analyze();
  expect(violations.filter(({ impact }) => impact === 'serious' || impact === 'critical')).toEqual(
    [],
  );
}

test('the grid scrolls, sorts and copies a million rows, and inserts nodes', async ({
  launch,
  folder,
}) => {
  const words = ['=1+1', MARKUP];
  const rows = Array.from(
    { length: 1_000_000 },
    (_, i) => `${i + 1},${words[i] ?? 'w'},${i % 4 === 3 ? '' : i % 4}`,
  );
  const file = pipelineOver(folder, [`id,${MARKUP},level`, ...rows]);
  const { app, page } = await launch({ file });
  const panel = findPanel(page);
  const grid = panel.getByRole('grid');
  const clipboard = () => app.evaluate(({ clipboard }) => clipboard.readText());
  const choose = (name: string) => page.getByRole('menuitem', { name, exact: true }).click();
  await run(page);
  await show(page, 'load');

  await test.step('markup stays text, and headers profile their columns', async () => {
    await expect(cellAt(grid, 2, 2)).toHaveText(MARKUP);
    await expect(cellAt(grid, 0, 2)).toContainText(MARKUP);
    await expect(panel.locator('img')).toHaveCount(0);
    await expect(cellAt(grid, 0, 3)).toContainText('integer 25.0% missing');
    await expect(cellAt(grid, 4, 3)).toHaveText('missing');
    await expectAccessible(page);
  });

  await test.step('a dragged range is copied without a formula', async () => {
    await cellAt(grid, 1, 1).dragTo(cellAt(grid, 2, 2));
    await page.keyboard.press('ControlOrMeta+c');
    await expect.poll(clipboard).toBe(`1\t'=1+1\n2\t${MARKUP}`);
    await page.keyboard.press('ControlOrMeta+a');
    await page.keyboard.press('ControlOrMeta+c');
    await expect(panel.getByRole('status')).toContainText('Nothing was copied');
  });

  await test.step('the wheel moves by rows, and the scrollbar and the keys reach the end', async () => {
    await grid.hover();
    await page.mouse.wheel(0, 240);
    await expect(grid.getByRole('rowheader').first()).toHaveText('11');
    // After a pause, a jump of the scrollbar is a lone event, with no second to make up for it.
    await page.waitForTimeout(1000);
    await grid.evaluate((element) => (element.scrollTop = element.scrollHeight / 2));
    await expect(grid.getByRole('rowheader').first()).toHaveText(/^(499|500),\d{3}$/, {
      timeout: 8000,
    });
    await grid.evaluate((element) => (element.scrollTop = element.scrollHeight));
    await expect(cellAt(grid, 1_000_000, 1)).toHaveText('1000000');
    await expect(cellAt(grid, 1_000_000, 1)).toBeInViewport({ ratio: 0.9 });
    for (const key of ['ControlOrMeta+ArrowDown', 'Shift+ArrowUp', 'ControlOrMeta+c'])
      await page.keyboard.press(key);
    await expect.poll(clipboard).toBe('999999\n1000000');
    await page.keyboard.press('ControlOrMeta+Home');
  });

  await test.step('a name sorts, and an edge resizes', async () => {
    await grid.getByText('id', { exact: true }).click({ clickCount: 2 });
    await expect(cellAt(grid, 0, 1)).toHaveAttribute('aria-sort', 'descending');
    await expect(cellAt(grid, 1, 1)).toHaveText('1000000');
    await cellAt(grid, 0, 1)
      .locator('.grid-resizer')
      .dragTo(cellAt(grid, 0, 2));
    expect((await cellAt(grid, 1, 1).boundingBox())?.width).toBeGreaterThan(200);
  });

  await test.step('the menu filters by a cell, and renames', async () => {
    await cellAt(grid, 2, 3).click({ button: 'right' });
    await choose('Filter');
    await choose('Keep rows where it is 2');
    await run(page);
    await show(page, 'filter');
    await expect(panel.getByRole('tab')).toHaveText('Table 250,000 × 3');
    await grid.getByRole('button', { name: 'Menu of level' }).click();
    await choose('Rename…');
    await grid.getByRole('textbox').fill('grade');
    await page.keyboard.press('Enter');
    await run(page);
    await show(page, 'rename');
    await expect(cellAt(grid, 0, 3)).toContainText('grade');
  });
});

test('the Explore nodes and the fitted steps show their findings', async ({ launch, folder }) => {
  const rows = Array.from(
    { length: 6000 },
    (_, i) =>
      `${i},${-2 * i},${i % 10 === 0 ? '' : i % 7},${i % 2 ? 'odd' : MARKUP},${i % 3 ? 'no' : 'yes'}`,
  );
  const sums = Array.from({ length: 300 }, (_, i) => `x + ${i} AS c${i}`);
  const plots = ['histogram', 'bar', 'box', 'scatter', 'pairs'];
  const file = pipelineOver(
    folder,
    ['x,y,gappy,kind,label', ...rows],
    [
      ['describe', 'describe', {}],
      ['crosstab', 'crosstab', { rows: 'kind', columns: 'label' }],
      ['correlate', 'correlate', {}],
      ['wide', 'sql', { query: `SELECT ${sums.join(', ')} FROM load LIMIT 50` }],
      ['impute', 'impute', { columns: ['gappy'], numbers: 'median' }],
      ...plots.map((kind): Step => [kind, 'plot', { kind, color: 'label' }]),
    ],
  );
  const { page } = await launch({ file });
  const panel = findPanel(page);
  const findRow = (name: string) =>
    panel
      .getByRole('row')
      .filter({ has: page.getByRole('rowheader', { name, exact: true }) })
      .getByRole('cell');
  await run(page);

  await show(page, 'describe');
  await expect(findRow('x')).toContainText(['6,000', '0', '6,000', '2,999.5']);
  await expectAccessible(page);
  await panel.getByRole('tab', { name: 'Missing values' }).click();
  await expect(findRow('gappy')).toHaveText(['integer', '600', '10.0%']);
  await panel.getByRole('tab', { name: 'Class balance' }).click();
  await expect(findRow('yes')).toHaveText(['2,000', '33.3%']);

  await show(page, 'crosstab');
  await expect(findRow(MARKUP)).toHaveText(['2,000', '1,000', '3,000']);
  await expect(panel.locator('img')).toHaveCount(0);
  await expectAccessible(page);

  await show(page, 'correlate');
  await expect(panel.getByRole('figure').getByText('−1.00')).toHaveCount(2);
  await expect(findRow('x · y')).toHaveText(['−1.00']);
  await show(page, 'impute');
  await expect(findRow('gappy')).toHaveText(['3']);

  await show(page, 'wide');
  const grid = panel.getByRole('grid');
  await grid.press('ControlOrMeta+End');
  await expect(cellAt(grid, 50, 300)).toHaveText('348');
  await expect(cellAt(grid, 50, 300)).toBeInViewport({ ratio: 0.9 });
  expect(await grid.getByRole('columnheader').count()).toBeLessThan(20);

  const notes = [
    '6,000 rows',
    '6,000 rows',
    '6,000 rows',
    'Sample of 5,000 from 6,000',
    'Sample of 1,500 from 6,000',
  ];
  for (const [i, kind] of plots.entries()) {
    await show(page, kind);
    const chart = panel.getByRole('figure').first();
    await expect(chart).toContainText(notes[i]);
    const secondClass = chart.locator(
      '.chart-room :is([fill="var(--series-2)"], [stroke="var(--series-2)"])',
    );
    await expect(secondClass.first()).toBeAttached();
  }

  await show(page, 'describe');
  await expect(panel.getByRole('tab', { selected: true })).toHaveText('Class balance');
});

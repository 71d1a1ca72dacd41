import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import AxeBuilder from '@axe-core/playwright';
import type { Page } from '@playwright/test';
import { expect, test } from './support';

/** Training has 10 of 40, 16 of 40 and 30 of 40 "yes" on plans a, b and =c, so those are the scores. */
const TRAINING = { a: [10, 30], b: [16, 24], '=c': [30, 10] };
const TESTING = { a: [1, 9], b: [4, 5], '=c': [7, 2] };

function writePipeline(folder: string): string {
  for (const [name, plans] of Object.entries({ training: TRAINING, testing: TESTING })) {
    const rows = Object.entries(plans).map(
      ([plan, [yes, no]]) => `${plan},yes\n`.repeat(yes) + `${plan},no\n`.repeat(no),
    );
    writeFileSync(join(folder, `${name}.csv`), `plan,left\n${rows.join('')}`);
  }
  const grid = [{ node: 'model', param: 'regParam', values: [50, 0.01, 5] }];
  const nodes = [
    { id: 'load', type: 'load', params: { path: 'training.csv' } },
    { id: 'new', type: 'load', params: { path: 'testing.csv' } },
    {
      id: 'formula',
      type: 'formula',
      inputs: { table: 'load' },
      params: { formula: 'left ~ plan' },
    },
    { id: 'model', type: 'logistic-regression', inputs: { table: 'formula' } },
    { id: 'test', type: 'evaluate-classifier', inputs: { model: 'model', table: 'new' } },
    { id: 'tune', type: 'tune', inputs: { model: 'model' }, params: { grid, metric: 'logLoss' } },
  ];
  const file = join(folder, 'plans.kindling');
  writeFileSync(file, JSON.stringify({ kindling: 1, nodes }));
  return file;
}

async function show(page: Page, id: string): Promise<void> {
  const node = page.locator(`.react-flow__node[data-id=${id}]`);
  await expect(node.locator('.card')).toHaveAttribute('data-status', 'done');
  await node.click();
}

async function expectAccessible(page: Page): Promise<void> {
  const axe = new AxeBuilder({ page }).setLegacyMode().include('.result-panel');
  const { violations } = await axe.analyze();
  expect(violations.filter(({ impact }) => impact === 'serious' || impact === 'critical')).toEqual(
    [],
  );
}

test('judging and tuning a classifier', async ({ launch, folder }) => {
  const { page, dialogs } = await launch({ file: writePipeline(folder) });
  const panel = page.getByRole('region', { name: 'Result' });
  const metric = (name: string) =>
    panel
      .getByRole('row')
      .filter({ has: page.getByRole('rowheader', { name, exact: true }) })
      .getByRole('cell');
  const falseAlarms = panel.getByRole('button', { name: 'Actual no, predicted yes' });
  await page.getByRole('button', { name: 'Run', exact: true }).click();

  await test.step('the slider moves the matrix, the metrics and the point on the curve', async () => {
    await show(page, 'test');
    await expect(metric('Recall')).toHaveText([
      (7 / 12).toFixed(4),
      '0.320 to 0.807',
      '0.0000',
      (30 / 56).toFixed(4),
    ]);
    await expect(metric('Accuracy').nth(2)).toHaveText((16 / 28).toFixed(4));
    await expect(falseAlarms).toHaveAccessibleName(/: 2 rows/);
    const point = panel.locator('.chart-marker');
    const before = Number(await point.getAttribute('cx'));
    await panel.getByRole('slider', { name: 'Threshold' }).fill('0.3');
    await expect(metric('Recall')).toHaveText([
      (11 / 12).toFixed(4),
      '0.646 to 0.985',
      '0.0000',
      (46 / 56).toFixed(4),
    ]);
    await expect(falseAlarms).toHaveAccessibleName(/: 7 rows/);
    await expect.poll(async () => Number(await point.getAttribute('cx'))).toBeGreaterThan(before);
    await expect(panel.getByText('chosen on test rows')).toBeVisible();
    await expectAccessible(page);
    await point.hover({ force: true });
    await expect(page.getByRole('tooltip')).toContainText(`False positive rate${7 / 16}`);
  });

  await test.step('a cell shows its rows at that threshold', async () => {
    await falseAlarms.click();
    await expect(panel.getByRole('gridcell', { name: 'b', exact: true })).toHaveCount(5);
    await expect(panel.getByRole('gridcell', { name: 'yes', exact: true })).toHaveCount(7);
    await panel.getByRole('button', { name: 'Back to the matrix' }).click();
  });

  await test.step('the threshold is applied to the model', async () => {
    await panel.getByRole('button', { name: 'Apply threshold' }).click();
    await expect(panel.getByRole('button', { name: 'Apply threshold' })).toBeDisabled();
    await expect(falseAlarms).toHaveAccessibleName(/: 7 rows/);
    await show(page, 'model');
    await expect(page.locator('[data-param=threshold] input').first()).toHaveValue('0.3');
  });

  await test.step('a chart has tooltips, and is exported in each format', async () => {
    await panel.locator('.chart-bar').first().hover({ force: true });
    await expect(page.getByRole('tooltip')).toContainText('Odds ratio');
    await expect(page.getByRole('tooltip')).toBeInViewport({ ratio: 1 });
    const exported = async (format: string): Promise<Buffer> => {
      const path = join(folder, `chart.${format.toLowerCase()}`);
      await dialogs.willPick(path);
      await panel.getByRole('button', { name: 'Export Coefficients' }).click();
      await page.getByRole('menuitem', { name: `Export as ${format}` }).click();
      await expect(() => readFileSync(path)).toPass();
      return readFileSync(path);
    };
    const svg = String(await exported('SVG'));
    expect(svg).toContain('Coefficients for yes');
    expect(svg).toContain('rgb(0, 114, 178)');
    expect(svg).not.toContain('var(--');
    const png = await exported('PNG');
    expect(png.toString('latin1', 1, 4)).toBe('PNG');
    expect(png.readUInt32BE(16)).toBe(2 * Number(/ width="(\d+)"/.exec(svg)?.[1]));
    // The odds on plan =c are 3, and on the reference plan b 2/3.
    const [, first] = String(await exported('CSV')).split('\r\n');
    expect(first.split(',')[0]).toBe('plan==c');
    expect(Number(first.split(',')[1])).toBeCloseTo(Math.log(4.5), 3);
  });

  await test.step('the winner of a grid search is applied', async () => {
    await show(page, 'tune');
    await expect(panel.getByRole('row').locator('td:last-child')).toHaveText(['0.01', '5', '50']);
    await expectAccessible(page);
    const table = join(folder, 'candidates.csv');
    await dialogs.willPick(table);
    await panel.getByRole('button', { name: 'Export Candidates as CSV' }).click();
    await expect(() =>
      expect(readFileSync(table, 'utf8')).toMatch(/Penalty strength\r\n1,.*,0\.01\r\n2,/),
    ).toPass();
    await panel.getByRole('tab', { name: 'Winner: Estimates' }).click();
    await expect(panel.getByRole('rowheader', { name: 'plan==c' })).toBeVisible();
    await panel.getByRole('tab', { name: 'Candidates' }).click();
    await panel.getByRole('button', { name: 'Apply the winner' }).click();
    await show(page, 'model');
    await expect(page.locator('[data-param=regParam] input').first()).toHaveValue('0.01');
  });
});

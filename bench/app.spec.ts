// How quickly the real window answers with the loan table loaded. It prints a table and judges nothing.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { ElectronApplication, Page } from '@playwright/test';
import { button, card, expectStatus, node } from '../e2e/editor-driver';
import { ROOT, test } from '../e2e/support';

const DATA = process.env.KINDLING_BENCH_DATA ?? join(ROOT, '.cache/bench');
const PIPELINE = join(DATA, 'loans-307511-logistic.kindling');
const REPEATS = 15;

function print(what: string, target: number, milliseconds: number[]): void {
  const sorted = milliseconds.toSorted((a, b) => a - b).map(Math.round);
  console.log(`| ${what} | ${sorted[sorted.length >> 1]} | ${sorted.at(-1)} | ${target} |`);
}

async function repeat(count: number, measure: (i: number) => Promise<number>): Promise<number[]> {
  const times = [];
  for (let i = 0; i < count; i++) times.push(await measure(i));
  return times;
}

/** Runs in either process. Returns a way to read the longest wait of a 5 ms timer since. */
function watchForStalls(): void {
  let [last, longest] = [performance.now(), 0];
  const timer = setInterval(() => {
    longest = Math.max(longest, performance.now() - last - 5);
    last = performance.now();
  }, 5);
  Object.assign(globalThis, { longestStall: () => (clearInterval(timer), longest) });
}

async function measureRun(app: ElectronApplication, page: Page): Promise<void> {
  await Promise.all([app.evaluate(watchForStalls), page.evaluate(watchForStalls)]);
  await button(page, 'Run').click();
  await card(page, 'test').and(page.locator('[data-status=done]')).waitFor();
  print('Longest stall of the main process during a run', 50, [
    await app.evaluate('longestStall()'),
  ]);
  print('Longest stall of the page during a run', 50, [await page.evaluate('longestStall()')]);
}

/** From the change until the frame that shows it has been drawn. */
function moveThreshold(page: Page, i: number): Promise<number> {
  return page.getByRole('slider', { name: 'Threshold' }).evaluate(
    async (slider, value) => {
      const started = performance.now();
      Object.getOwnPropertyDescriptor(HTMLInputElement.prototype, 'value')?.set?.call(
        slider,
        value,
      );
      slider.dispatchEvent(new Event('input', { bubbles: true }));
      await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
      return performance.now() - started;
    },
    0.2 + i * 0.04,
  );
}

/** From a jump of the scrollbar until the first row in view shows its id. */
function jumpRows(page: Page, i: number): Promise<number> {
  return page.getByRole('grid').evaluate(
    async (grid, share) => {
      const shownId = (): string =>
        grid.querySelector('[role=gridcell][aria-colindex="2"]')?.textContent ?? '';
      const before = shownId();
      const started = performance.now();
      grid.scrollTop = grid.scrollHeight * share;
      while (shownId() === before || !/\d/.test(shownId()))
        await new Promise(requestAnimationFrame);
      return performance.now() - started;
    },
    (i + 1) / (REPEATS + 1),
  );
}

/** The round trip of a check after an edit that changes every schema below the split. */
function checkEdit(page: Page, i: number): Promise<number> {
  const pipeline = JSON.parse(readFileSync(PIPELINE, 'utf8'));
  pipeline.nodes[1].params.ratio = 0.5 + i / 100;
  return page.evaluate(
    (request) =>
      new Promise<number>((resolve, reject) => {
        const started = performance.now();
        window.kindling.listen((text: string) => {
          const { id, error } = JSON.parse(text);
          if (id === request.id)
            return error ? reject(new Error(error)) : resolve(performance.now() - started);
        });
        window.kindling.send(JSON.stringify(request));
      }),
    { id: i + 1, name: 'check', args: { pipeline } },
  );
}

/** From the click during a fit until Run is offered again. */
async function cancelFit(page: Page, i: number): Promise<number> {
  await page.locator('[data-param=regParam] input').fill(`0.0${i + 1}`);
  await page.keyboard.press('Enter');
  await expectStatus(page, 'model', 'running');
  return button(page, 'Cancel').evaluate(async (cancel: HTMLElement) => {
    const started = performance.now();
    cancel.click();
    while (!document.body.textContent?.includes('Cancelled'))
      await new Promise(requestAnimationFrame);
    return performance.now() - started;
  });
}

test('loans in the app', async ({ launch }) => {
  const { app, page } = await launch({ file: PIPELINE });
  await node(page, 'test').waitFor();
  await page.waitForTimeout(3000);
  console.log('| In the app | Median ms | Worst ms | Target |\n| --- | --: | --: | --: |');
  await measureRun(app, page);
  await node(page, 'test').click();
  print('Threshold change', 100, await repeat(REPEATS, (i) => moveThreshold(page, i)));
  await node(page, 'load').click();
  await page.getByRole('gridcell', { name: 'Cash 0' }).first().waitFor();
  print('Page of rows', 100, await repeat(REPEATS, (i) => jumpRows(page, i)));
  print('Schema check of an edit', 100, await repeat(REPEATS, (i) => checkEdit(page, i)));
  await node(page, 'model').click();
  print('Cancel', 300, await repeat(5, (i) => cancelFit(page, i)));
});

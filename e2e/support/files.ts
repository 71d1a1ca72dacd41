import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { expect, type Locator, type Page } from '@playwright/test';

export const PRICES = 'item,price\ntea,3\ncake,5\njam,2\n';

export function put(path: string, contents: string | object): string {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, typeof contents === 'string' ? contents : JSON.stringify(contents));
  return path;
}

export function loading(path: string, params = {}) {
  return {
    kindling: 1,
    nodes: [{ id: 'load', type: 'load', params: { path, ...params }, at: [0, 0] }],
  };
}

export function nodesIn(file: string) {
  return JSON.parse(readFileSync(file, 'utf8')).nodes;
}

export const cards = (page: Page): Locator => page.locator('.react-flow__node .card');
export const loadCard = (page: Page): Locator => page.locator('[data-id=load] .card');

export function press(page: Page, name: string | RegExp): Promise<void> {
  return page.getByRole('button', { name, exact: true }).click();
}

/** Makes one edit that shows: the pipeline gets one more node. */
export async function duplicateLoad(page: Page): Promise<void> {
  await loadCard(page).click();
  const before = await cards(page).count();
  await page.keyboard.press('ControlOrMeta+d');
  await expect(cards(page)).toHaveCount(before + 1);
}

/** Drops a real file as a file manager would, in the middle of `target`. */
export async function dropFile(target: Locator, path: string): Promise<void> {
  const page = target.page();
  const session = await page.context().newCDPSession(page);
  const { x, y, width, height } = await target.boundingBox();
  const data = { items: [], files: [path], dragOperationsMask: 1 };
  for (const type of ['dragEnter', 'dragOver', 'drop'] as const)
    await session.send('Input.dispatchDragEvent', {
      type,
      x: x + width / 2,
      y: y + height / 2,
      data,
    });
  await session.detach();
}

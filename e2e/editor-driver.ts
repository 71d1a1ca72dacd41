import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Locator, Page } from '@playwright/test';
import type { Pipeline, PipelineNode } from '../src/shared/pipeline';
import { EXAMPLES, expect } from './support';

type Spot = { x: number; y: number };

export const node = (page: Page, id: string): Locator =>
  page.locator(`.react-flow__node[data-id="${id}"]`);
export const card = (page: Page, id: string): Locator => node(page, id).locator('.card');
export const field = (page: Page, name: string): Locator => page.locator(`[data-param="${name}"]`);
export const link = (page: Page, id: string): Locator =>
  page.locator(`.react-flow__edge[data-id="${id}"]`);
export const button = (page: Page, name: string): Locator =>
  page.getByRole('button', { name, exact: true });

export function output(page: Page, id: string, port = 'table'): Locator {
  return node(page, id).locator(`.source[data-handleid="${port}"]`);
}

export function input(page: Page, id: string, port = 'table'): Locator {
  return node(page, id).locator(`.target[data-handleid="${port}"]`);
}

export async function findCentre(target: Locator | Spot): Promise<Spot> {
  if ('x' in target) return target;
  await target.waitFor({ state: 'attached' });
  return target.evaluate((element) => {
    const { x, y, width, height } = element.getBoundingClientRect();
    return { x: x + width / 2, y: y + height / 2 };
  });
}

/** A spot on the canvas, by its shares of the width and the height. */
export async function spot(page: Page, across: number, down: number): Promise<Spot> {
  const { x, y, width, height } = await page
    .locator('.canvas')
    .evaluate((element) => element.getBoundingClientRect().toJSON());
  return { x: x + width * across, y: y + height * down };
}

/** Drags with the mouse; `meanwhile` runs before the button is let go. */
export async function drag(
  page: Page,
  from: Locator | Spot,
  to: Locator | Spot,
  meanwhile?: () => Promise<void>,
): Promise<void> {
  const [start, end] = [await findCentre(from), await findCentre(to)];
  await page.mouse.move(start.x, start.y);
  await page.mouse.down();
  await page.mouse.move(start.x + 3, start.y + 3);
  await page.mouse.move(end.x, end.y, { steps: 3 });
  await meanwhile?.();
  await page.mouse.up();
}

export async function dragFromPalette(page: Page, type: string, to: Locator | Spot): Promise<void> {
  const item = page.locator(`.palette-item[data-type="${type}"]`);
  await item.scrollIntoViewIfNeeded();
  await drag(page, item, to);
}

export async function expectStatus(page: Page, id: string, status: string): Promise<void> {
  await expect(card(page, id)).toHaveAttribute('data-status', status);
}

export async function pickColumn(page: Page, opener: Locator, name: string): Promise<void> {
  await opener.click();
  await page.getByRole('option', { name: new RegExp(`^${name}\\b`) }).click();
}

/** Writes a pipeline that starts with a node "load" for the 150 irises, and gives its path. */
export function irisPipeline(folder: string, nodes: PipelineNode[]): string {
  copyFileSync(join(EXAMPLES, 'data/iris.csv'), join(folder, 'iris.csv'));
  const load = { id: 'load', type: 'load', params: { path: 'iris.csv' }, at: [0, 0] };
  const file = join(folder, 'iris.kindling');
  writeFileSync(file, JSON.stringify({ kindling: 1, nodes: [load, ...nodes] }));
  return file;
}

export async function saved(page: Page, file: string): Promise<Pipeline> {
  await page.keyboard.press('ControlOrMeta+S');
  await expect(page.getByRole('banner')).not.toContainText('Edited');
  return JSON.parse(readFileSync(file, 'utf8'));
}

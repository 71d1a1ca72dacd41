import { expect, test, vi } from 'vitest';
import { PageStore } from './page-store';

const at = (top) => ({ top, bottom: top + 10, left: 0, right: 0 });

test('skips the rows that were scrolled past while a page was on its way', async () => {
  const page = vi.fn(async ({ firstRow, rows }) => {
    const positions = Array.from({ length: rows }, (_, i) => firstRow + i);
    return { positions, cells: positions.map((row) => [row]) };
  });
  const store = new PageStore({ rowCount: 1e7, columns: [], page }, undefined, () => undefined);
  for (const top of [0, 1_000_045, 2_000_045, 9_000_045]) store.want(at(top));
  await vi.waitFor(() => expect(store.cell(9_000_050, 0)).toBe(9_000_050));
  expect(page.mock.calls.map(([{ firstRow }]) => firstRow)).toEqual([0, 9_000_000]);
});

test('keeps the reason of a refusal, and does not ask again', async () => {
  const page = vi.fn(() => Promise.reject(new Error('Gone.')));
  const store = new PageStore({ rowCount: 999, columns: [], page }, undefined, () => undefined);
  store.want(at(0));
  await vi.waitFor(() => expect(store.errorMessage).toBe('Gone.'));
  store.want(at(500));
  expect(page).toHaveBeenCalledOnce();
});

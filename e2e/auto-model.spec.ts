import { copyFileSync } from 'node:fs';
import { join } from 'node:path';
import { button, expectStatus, node, saved } from './editor-driver';
import { EXAMPLES, expect, test } from './support';
import { put } from './support/files';

test('the leaderboard fills in, and a member becomes a node', async ({ launch, folder }) => {
  copyFileSync(join(EXAMPLES, 'data/generated-loans.csv'), join(folder, 'loans.csv'));
  const nodes = [
    { id: 'load', type: 'load', params: { path: 'loans.csv' } },
    { id: 'prepare', type: 'prepare', inputs: { table: 'load' }, params: { label: 'defaulted' } },
    { id: 'auto', type: 'auto-model', inputs: { table: 'prepare' } },
  ];
  const file = put(join(folder, 'loans.kindling'), { kindling: 1, nodes });
  const { page } = await launch({ file });
  const panel = page.getByRole('region', { name: 'Result' });
  const slow = { timeout: 90_000 };
  await node(page, 'auto').click();
  await button(page, 'Run').click();

  await expect(panel.getByText(/[1-6] of 7 models scored/)).toBeVisible(slow);
  await expect(panel.getByRole('rowheader', { name: 'Blend' })).toBeVisible(slow);
  await expectStatus(page, 'auto', 'done');
  await expect(panel.getByRole('rowheader')).toHaveCount(8);

  await panel.getByLabel('Model to add').selectOption({ label: 'Large trees' });
  await button(page, 'Add as a node').click();
  await button(page, 'Run').click();
  await expect(panel.getByRole('tab', { name: 'Tree' })).toBeVisible(slow);
  expect((await saved(page, file)).nodes.at(-1)).toMatchObject({
    type: 'boosted-trees',
    title: 'Large trees',
    inputs: { table: 'prepare' },
    params: { earlyStopping: false, maxLeaves: 24 },
  });
});

import { expect, test } from 'vitest';
import { replaySlots, slotCells } from '../../../../test/support/features';
import { runNode } from '../../../../test/support/run';
import { makeTable } from '../../../../test/support/tables';

test('merges spellings, pools rare values, and treats unseen ones as rare', async () => {
  const city = ['Oslo', 'oslo ', 'Oslo', 'New York', 'NEW-YORK', 'Rome', 'Lima'];
  const params = { columns: ['city'], minRows: 2 };
  const { table, result } = await runNode('category-features', params, makeTable({ city }));
  expect(result.levels.city).toEqual(['Oslo', 'NEW-YORK', '(other)']);
  expect(slotCells(table, 'city_category')).toEqual({
    'city=NEW-YORK': [0, 0, 0, 1, 1, 0, 0],
    'city=(other)': [0, 0, 0, 0, 0, 1, 1],
  });
  const scored = await replaySlots(
    table,
    'city_category',
    makeTable({ city: ['new york', 'Kyiv'] }),
  );
  expect(Object.values(scored.slots)).toEqual([
    [1, 0],
    [0, 1],
  ]);
  expect(scored.problems).toMatchObject([{ message: expect.stringContaining('"Kyiv" in 1 row') }]);
});

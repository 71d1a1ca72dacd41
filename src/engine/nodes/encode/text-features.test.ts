import { expect, test } from 'vitest';
import { replaySlots, slotCells } from '../../../../test/support/features';
import { runNode } from '../../../../test/support/run';
import { makeTable } from '../../../../test/support/tables';

const closeTo = (values) => values.map((value) => expect.closeTo(value, 6));

test('weighs words by TF-IDF', async () => {
  const note = ['Late, late delivery', 'great delivery', null];
  const { table } = await runNode(
    'text-features',
    { columns: ['note'], minRows: 1 },
    makeTable({ note }),
  );
  const [common, rare] = [1 + Math.log(4 / 3), 1 + Math.log(4 / 2)];
  const twice = (1 + Math.log(2)) * rare;
  const [first, second] = [Math.hypot(common, twice), Math.hypot(common, rare)];
  expect(slotCells(table, 'note_words')).toEqual({
    'note: "delivery"': closeTo([common / first, common / second, 0]),
    'note: "great"': closeTo([0, rare / second, 0]),
    'note: "late"': closeTo([twice / first, 0, 0]),
  });
});

test('finds shared words in text without spaces', async () => {
  const note = ['我要退款', '申请退款。', 'キャンセルしたい', 'ｷｬﾝｾﾙOK'];
  const { result } = await runNode('text-features', { columns: ['note'] }, makeTable({ note }));
  expect(result.slots.map((slot) => slot.split('"')[1]).sort()).toEqual(
    ['退', '款', '退款', 'キャ', 'ャン', 'ンセ', 'セル'].sort(),
  );
});

test('a word scores its own row only when the row is replayed', async () => {
  const input = makeTable({
    note: ['aa', 'bb', 'cc', 'dd', 'ee'],
    y: [21.5, 0.5, 0.5, 0.5, -20.5],
  });
  const params = { columns: ['note'], label: 'y', minRows: 1, maxWords: 1 };
  const { table } = await runNode('text-features', params, input);
  const score = 'note: word score for mean y';
  expect(slotCells(table, 'note_words')[score]).toEqual([0, 0, 0, 0, 0]);
  const scored = await replaySlots(table, 'note_words', makeTable({ note: ['aa', 'ee', 'zz'] }));
  expect(scored.slots[score]).toEqual([1, -1, 0]);
  expect(scored.problems).toMatchObject([{ code: 'unseen-category' }]);
});

test('with a label, only the words that go with it get slots', async () => {
  const y = Array.from({ length: 60 }, (_, row) => row % 2);
  const note = y.map(
    (own, row) => `the ${['red', 'blue', 'green'][row % 3]} ${own ? 'refund' : ''}`,
  );
  const params = { columns: ['note'], label: 'y' };
  const { result } = await runNode('text-features', params, makeTable({ note, y }));
  expect(result.slots).toEqual(['note: "refund"']);
});

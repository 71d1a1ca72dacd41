import { expect, test } from 'vitest';
import { runNode, tryNode } from '../../../../test/support/run';
import { columnCells, makeTable } from '../../../../test/support/tables';

const table = makeTable({ y: ['no', 'no', 'yes', 'no'] });

test('balanced weights are rows / (classes × count)', async () => {
  const weighed = await runNode('class-weights', { label: 'y' }, table);
  expect(weighed.result.weights).toEqual({ no: 4 / 6, yes: 2 });
  expect(columnCells(weighed.table, 'weight')).toEqual([4 / 6, 4 / 6, 2, 4 / 6]);
});

test('complement weights are 1 - share', async () => {
  const { result } = await runNode('class-weights', { label: 'y', method: 'complement' }, table);
  expect(result.weights).toEqual({ no: 0.25, yes: 0.75 });
});

test('does not overwrite a column of the data that is named weight', async () => {
  const { problems } = await tryNode(
    'class-weights',
    { label: 'y' },
    makeTable({ y: [0, 1], weight: [70, 80] }),
  );
  expect(problems).toMatchObject([{ code: 'bad-parameter', fix: { value: 'class_weight' } }]);
});

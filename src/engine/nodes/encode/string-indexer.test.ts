import { expect, test } from 'vitest';
import { runNode, tryNode } from '../../../../test/support/run';
import { columnCells, makeTable } from '../../../../test/support/tables';

const table = makeTable({ k: ['b', 'c', 'c', 'a', 'Z', 'c', 'a'], n: [2, 10, 2, 10, 3, 3, 3] });

test.each([
  ['frequencyDesc', ['c', 'a', 'Z', 'b']],
  ['frequencyAsc', ['Z', 'b', 'a', 'c']],
  ['alphabetAsc', ['Z', 'a', 'b', 'c']],
  ['alphabetDesc', ['c', 'b', 'a', 'Z']],
])('orders levels by %s, with ties by their bytes', async (order, levels) => {
  const indexed = await runNode('string-indexer', { columns: ['k'], order }, table);
  expect(indexed.result.levels).toEqual({ k: levels });
  expect(columnCells(indexed.table, 'k_index')).toEqual(
    columnCells(table, 'k').map((cell) => levels.indexOf(cell)),
  );
});

test('compares numbers as text, as MLlib does', async () => {
  expect((await runNode('string-indexer', { columns: ['n'] }, table)).result.levels).toEqual({
    n: ['3', '10', '2'],
  });
});

test('names the values that a fixed order leaves out', async () => {
  const { problems } = await tryNode(
    'string-indexer',
    { columns: ['k'], labels: ['a', 'b', 'c'], unseen: 'error' },
    table,
  );
  expect(problems[0]).toMatchObject({
    code: 'unseen-category',
    message: expect.stringContaining('"Z" in 1 row'),
  });
});

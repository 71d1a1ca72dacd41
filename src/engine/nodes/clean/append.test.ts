import { expect, test } from 'vitest';
import { runNode, tryNode } from '../../../../test/support/run';
import { columnCells, makeTable, tableContents } from '../../../../test/support/tables';

test('matches by name, widens types and fills what a table lacks', async () => {
  const first = makeTable(
    { n: [1], text: ['a'], when: ['2024-01-31'], mixed: [7] },
    { when: 'date' },
  );
  const second = makeTable(
    {
      mixed: ['x'],
      when: ['2024-02-01T10:00:00'],
      text: ['b'],
      n: [0.5],
      id: ['9007199254740993'],
    },
    { when: 'timestamp', id: 'integer' },
  );
  const { table, problems } = await runNode('append', {}, { tables: [first, second] });
  expect(Object.entries(tableContents(table))).toEqual([
    ['n', [1, 0.5]],
    ['text', ['a', 'b']],
    ['when', ['2024-01-31T00:00:00', '2024-02-01T10:00:00']],
    ['mixed', ['7', 'x']],
    ['id', [null, '9007199254740993']],
  ]);
  expect(problems.map(({ code }) => code)).toEqual(['unmatched-columns', 'mixed-types']);
  expect(table.columns[0].lineage).toMatchObject({ kind: 'loaded', type: 'number' });
});

test('keeps a vector and its recipe where all tables made it alike, and only there', async () => {
  const encode = async (a) =>
    (await runNode('one-hot', { columns: ['a'] }, makeTable({ a }))).table;
  const encoded = await encode(['x', 'y']);
  const { table } = await runNode('append', {}, { tables: [encoded, encoded] });
  expect(columnCells(table, 'a_vector')).toEqual([[1], [0], [1], [0]]);
  expect(table.columns[1].lineage).toBe(encoded.columns[1].lineage);
  const { problems } = await tryNode('append', {}, { tables: [encoded, await encode(['x', 'z'])] });
  expect(problems).toMatchObject([{ code: 'wrong-type' }]);
});

import fc from 'fast-check';
import { expect, test } from 'vitest';
import { runNode } from '../../../../test/support/run';
import { columnCells, makeTable } from '../../../../test/support/tables';

test('keeps the first of equal rows, in their order', async () => {
  const row = fc.tuple(
    fc.constantFrom(null, 0, -0, 1.5, Infinity),
    fc.constantFrom(null, '', 'a', 'A'),
    fc.constantFrom(null, '9007199254740992', '9007199254740993'),
  );
  const property = fc.asyncProperty(fc.array(row, { maxLength: 80, size: 'max' }), async (rows) => {
    const [a, b, c] = [0, 1, 2].map((i) => rows.map((cells) => cells[i]));
    const input = makeTable({ a, b, c, row: [...rows.keys()] }, { c: 'integer' });
    const { table } = await runNode('drop-duplicates', { columns: ['a', 'b', 'c'] }, input);
    const keys = rows.map((cells) => cells.map(String).join());
    expect(columnCells(table, 'row')).toEqual(
      [...keys.keys()].filter((i) => keys.indexOf(keys[i]) === i),
    );
  });
  await fc.assert(property, { seed: 1, numRuns: 40 });
});

test('compares vectors', async () => {
  const encoded = await runNode(
    'one-hot',
    { columns: ['a'] },
    makeTable({ a: ['x', 'y', 'x', 'z'] }),
  );
  const { table } = await runNode('drop-duplicates', { columns: ['a_vector'] }, encoded.table);
  expect(columnCells(table, 'a')).toEqual(['x', 'y', 'z']);
});

import { expect, test } from 'vitest';
import { runNode, tryNode } from '../../../../test/support/run';
import { columnCells, makeTable } from '../../../../test/support/tables';

const table = makeTable({
  y: [1, 2, 3, 4],
  a: ['u', 'v', 'u', 'w'],
  b: ['p', 'q', 'q', 'q'],
  x: [2, 3, 5, 7],
});

// From PySpark 4.3: RFormula's slots, and its vector for the second row.
test.each([
  ['y ~ .', 'a=u a=v b=q x', [0, 1, 1, 3]],
  ['y ~ a*x', 'a=u a=v x a=u:x a=v:x a=w:x', [0, 1, 3, 0, 3, 0]],
  ['y ~ a:b', 'a=u:b=q a=u:b=p a=v:b=q a=v:b=p a=w:b=q a=w:b=p', [0, 0, 1, 0, 0, 0]],
  ['y ~ a + b - 1', 'a=u a=v a=w b=q', [0, 1, 0, 1]],
  [
    'y ~ (a + b + x)^2 - a:b',
    'a=u a=v b=q x a=u:x a=v:x a=w:x b=q:x b=p:x',
    [0, 1, 1, 3, 0, 3, 0, 3, 0],
  ],
])('%s expands as in MLlib', async (formula, slots, second) => {
  const output = await runNode('formula', { formula }, table);
  expect(output.result.slots.join(' ')).toBe(slots);
  expect(columnCells(output.table, 'features')[1]).toEqual(second);
  expect(output.table.label).toBe('y');
});

test('takes odd names in backticks or quotes, and dots as part of a name', async () => {
  const odd = makeTable({ 'the y': [1, 2], 'Sepal.Length': [3, 4], 'a`b': [5, 6], '+': [7, 8] });
  const { result } = await runNode(
    'formula',
    { formula: '`the y` ~ Sepal.Length + `a``b` + "+"' },
    odd,
  );
  expect(result.slots).toEqual(['Sepal.Length', 'a`b', '+']);
});

test.each([
  ['y ~ xx', 'unknown-column', /Did you mean "x"/, [4, 6]],
  ['y ~ x +', 'bad-expression', /ends/, [7, 7]],
  ['y ~ log(x)', 'bad-expression', /Derive/, [7, 8]],
  ['y x', 'bad-expression', /~/, [2, 3]],
  [`y ~ ${'('.repeat(5000)}`, 'bad-expression', /200 levels/, [205, 206]],
])('points at the fault in a formula (%#)', async (formula, code, message, span) => {
  expect((await tryNode('formula', { formula }, table)).problems).toMatchObject([
    { code, message: expect.stringMatching(message), span },
  ]);
});

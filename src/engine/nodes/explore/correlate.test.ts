import fc from 'fast-check';
import { expect, test } from 'vitest';
import { runNode, tryNode } from '../../../../test/support/run';
import { makeTable } from '../../../../test/support/tables';

const gappy = makeTable({
  a: [1, 2, 2, 4, null, 7, 9, 9.5],
  b: [3, null, 1, 1, 8, 6, 20, 5],
  c: [5, 4, 4, 2, 1, 0, -3, 30],
  name: [...'abcdefgh'],
});

// From pandas' DataFrame.corr.
test.each([
  ['pearson', 0.6462714083315438, 0.3442528918029536, -0.2883431673280476],
  ['spearman', 0.6377481392176932, -0.23636363636363636, -0.6306562238868912],
])('%s uses the rows that each pair has', async (method, ab, ac, bc) => {
  const { matrix } = (await runNode('correlate', { method }, gappy)).result;
  const near = (r) => expect.closeTo(r, 13);
  expect(matrix).toEqual({
    a: { a: 1, b: near(ab), c: near(ac) },
    b: { a: near(ab), b: 1, c: near(bc) },
    c: { a: near(ac), b: near(bc), c: 1 },
  });
});

const sum = (values) => values.reduce((total, value) => total + value, 0);
const ranks = (values) =>
  values.map((value) => sum(values.map((other) => (Math.sign(value - other) + 1) / 2)));

function byDefinition(x, y) {
  const [dx, dy] = [x, y].map((all) => all.map((value) => value - sum(all) / all.length));
  const dot = (u, v) => sum(u.map((value, i) => value * v[i]));
  const r = dot(dx, dy) / Math.sqrt(dot(dx, dx) * dot(dy, dy));
  return Number.isNaN(r) ? null : expect.closeTo(r, 10);
}

test('agrees with the definitions, however often the rows are repeated', async () => {
  const cell = fc.option(fc.integer({ min: -3, max: 3 }), { freq: 4 });
  const rows = fc.array(fc.tuple(cell, cell), { maxLength: 15 });
  const property = fc.asyncProperty(rows, fc.constantFrom(1, 300), async (pairs, times) => {
    const all = Array(times).fill(pairs).flat();
    const table = makeTable({ x: all.map(([x]) => x), y: all.map(([, y]) => y) });
    const whole = pairs.filter((pair) => !pair.includes(null));
    const [x, y] = [whole.map(([x]) => x), whole.map(([, y]) => y)];
    const r = async (method) => (await runNode('correlate', { method }, table)).result.matrix.x.y;
    expect(await r('pearson')).toEqual(byDefinition(x, y));
    expect(await r('spearman')).toEqual(byDefinition(ranks(x), ranks(y)));
  });
  await fc.assert(property, { seed: 7, numRuns: 80 });
});

test('loses no digits to an outlier in a row that the pair does not share', async () => {
  const table = makeTable({ x: [1, 2, 3, 1e14], y: [1, 3, 2, null] });
  expect((await runNode('correlate', {}, table)).result.matrix.x.y).toBeCloseTo(0.5, 13);
});

test('says why a correlation is undefined', async () => {
  const table = makeTable({ same: [0.1, 0.1, 0.1], x: [1, 2, null], y: [null, 5, 6] });
  const { result, problems } = await runNode('correlate', {}, table);
  expect(result.matrix.x).toEqual({ same: null, x: 1, y: null });
  expect(problems.map(({ message }) => message)).toEqual([
    expect.stringContaining('"same"'),
    expect.stringContaining('"x with y"'),
  ]);
});

test('refuses text, and more columns than the limit', async () => {
  const wide = makeTable(Object.fromEntries(Array.from({ length: 501 }, (_, i) => [`c${i}`, [i]])));
  expect((await tryNode('correlate', {}, wide)).problems[0].code).toBe('too-many-columns');
  const { problems } = await tryNode('correlate', { columns: ['a', 'name'] }, gappy);
  expect(problems[0].code).toBe('wrong-type');
});

import { expect, test } from 'vitest';
import { series } from '../../../../test/support/pipelines';
import { runNode } from '../../../../test/support/run';
import { makeTable } from '../../../../test/support/tables';
import { XorShiftRandom } from '../../learn/random';
import { findGroupColumn } from './groups';
import { findLeaks } from './leaks';

const random = new XorShiftRandom(3);
const column = (make) => series(1500, make);
const uniform = (scale) => column(() => 1 + scale * random.nextDouble());
const [a, b, c, noise] = [uniform(50), uniform(20), uniform(20), uniform(1)];
const distractors = Object.fromEntries(series(20, (i) => [`other${i}`, uniform(9)]));
const search = (cells) =>
  findLeaks(makeTable({ ...distractors, ...cells }), 'y').map(({ columns }) => columns.toSorted());

test('a total with a hidden fee gives one of its parts, and is the first suspect', async () => {
  const total = column((i) => a[i] + b[i] + c[i] + 3 * noise[i]);
  const { table } = await runNode(
    'formula',
    { formula: 'y ~ .' },
    makeTable({ ...distractors, y: a, b, c, total }),
  );
  expect((await runNode('decision-tree', { maxDepth: 1 }, table)).problems).toMatchObject([
    {
      code: 'label-in-features',
      message: expect.stringMatching(/"total", "[bc]", "[bc]" .*\?/),
      fix: { inputs: ['total'] },
    },
  ]);
});

test.each([
  ['a product', (i) => a[i] * b[i]],
  ['a ratio', (i) => a[i] / b[i]],
  ['the logarithm of a sum', (i) => Math.log(a[i] + b[i])],
  ['the logarithm of a product', (i) => Math.log(a[i] * b[i])],
  ['an exact weighted sum', (i) => 0.3 * a[i] + 0.7 * b[i]],
  ['a comparison', (i) => (a[i] > b[i] ? 'late' : 'early')],
])('%s is found, also among gaps', (_, make) => {
  const gappy = b.map((value, i) => (i % 17 ? value : null));
  expect(search({ a, b: gappy, c, y: column(make) })).toEqual([['a', 'b']]);
});

test('a difference is found although neither column says anything alone', () => {
  const start = uniform(5000);
  expect(search({ start, end: start.map((time, i) => time + b[i]), y: b })).toEqual([
    ['end', 'start'],
  ]);
});

test('a single leak is named alone', () => {
  expect(search({ b, cents: a.map((value) => value * 100), y: a })).toEqual([['cents']]);
});

test('a label that is honestly predictable is left alone', () => {
  // The noise has a variance of 8, and the rest one of about 2,400: R² is 0.997.
  expect(search({ a, b, y: column((i) => 3 * a[i] + 4 * b[i] + 10 * noise[i]) })).toEqual([]);
  expect(
    search({ a, b, y: column((i) => (a[i] + 4 * noise[i] > b[i] ? 'late' : 'early')) }),
  ).toEqual([]);
});

test('finds the column of groups in a large table, and no ordinary category', () => {
  const cells = {
    region: series(30_000, (i) => `r${i % 25}`),
    customer_id: series(30_000, (i) => i % 10_000),
    y: series(30_000, (i) => (i % 25) + ((i % 10_000) % 7) + 0.5),
  };
  expect(findGroupColumn(makeTable(cells), 'y')).toBe('customer_id');
  expect(findGroupColumn(makeTable({ region: cells.region, y: cells.y }), 'y')).toBeUndefined();
});

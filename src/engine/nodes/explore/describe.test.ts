import { expect, test } from 'vitest';
import { runNode, tryNode } from '../../../../test/support/run';
import { makeTable } from '../../../../test/support/tables';
import { takeRows } from '../../table/select-rows';

const summaries = async (table, params = {}) =>
  (await runNode('describe', params, table)).result.columns;

test('gives the figures of pandas’ describe', async () => {
  const { a, c } = await summaries(
    makeTable({ a: [1, 2, 2, 4, null, 7, 9, 9.5], c: [5, 4, 4, 2, 1, 0, -3, 30] }),
  );
  expect(a).toMatchObject({ count: 7, missing: 1, distinct: 6, min: 1, median: 4, max: 9.5 });
  expect(a.mean).toBeCloseTo(4.928571428571429, 13);
  expect(a.std).toBeCloseTo(3.540581066112494, 13);
  expect(c).toMatchObject({ distinct: 7, mean: 5.375, min: -3, median: 3, max: 30 });
  expect(c.std).toBeCloseTo(10.28087683864701, 13);
});

test('keeps the digits of 64-bit identifiers and of a narrow column far from zero', async () => {
  const { id, far } = await summaries(
    makeTable(
      { id: ['9007199254740993', null, '9007199254740992'], far: [1e12 + 1, 1e12 + 2, 1e12 + 3] },
      { id: 'integer' },
    ),
  );
  expect(id).toMatchObject({ distinct: 2, min: '9007199254740992', max: '9007199254740993' });
  expect(far.std).toBe(1);
});

test('gives each type the figures that it has', async () => {
  const columns = await summaries(
    makeTable(
      {
        day: ['2024-03-01', '2023-12-31', '2024-01-05'],
        ['__proto__']: ['x', null, 'x'],
        flag: [true, false, null],
        none: [null, null, null],
        one: [null, 4, null],
      },
      { day: 'date' },
    ),
  );
  expect(columns.day).toMatchObject({ min: '2023-12-31', median: '2024-01-05', mean: null });
  expect(Object.entries(columns)[1]).toMatchObject(['__proto__', { count: 2, distinct: 1 }]);
  expect(columns.flag).toMatchObject({ mean: 0.5, min: 0, max: 1 });
  expect(columns.none).toMatchObject({ count: 0, missing: 3, distinct: 0, mean: null });
  expect(columns.one).toMatchObject({ mean: 4, std: null });
});

test('shows the class balance of the selected rows only', async () => {
  const table = takeRows(
    makeTable({ y: ['b', 'gone', 'a', 'b', null] }),
    Uint32Array.of(0, 2, 3, 4),
  );
  const { view } = await runNode('describe', {}, table);
  expect(view.columns[0].classes).toEqual([
    { value: 'a', count: 1 },
    { value: 'b', count: 2 },
    { value: '(missing)', count: 1 },
  ]);
});

test('says why a column with infinity has no mean', async () => {
  const { result, problems } = await tryNode('describe', {}, makeTable({ x: [1, 2, Infinity] }));
  expect(result.columns.x).toMatchObject({ mean: null, median: 2, max: 'Infinity' });
  expect(problems).toMatchObject([{ code: 'infinite-values' }]);
});

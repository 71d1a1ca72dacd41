import { describe, expect, test } from 'vitest';
import { runNode, scratchFolder, tryNode } from '../../../../test/support/run';
import {
  CREDIT_LIMITS,
  fitFormula,
  loadText,
  ORDERS,
  through,
  toCsv,
  tryPredict,
} from '../../../../test/support/scoring';
import { formatModel } from '../model/model-file';

const orders = (path = 'orders.csv') => loadText(ORDERS, {}, path);
const limits = (path = 'limits.csv') => loadText(CREDIT_LIMITS, {}, path);
const joinOn = async (left, right, params = { on: ['customer'] }) =>
  (await runNode('join', params, { left, right })).table;
const scoreText = async (model, text) => tryPredict(model, await loadText(text));
const TO_CREDIT = ['rename', { names: { amount: 'credit' } }];
const FIRST_ORDER = ['filter', { where: 'y = 120' }];
// The first order has the amount 10 and the limit 1000: 10 + 100 · ln(1000).
const FIRST_Z = [700.7755];

describe('two files have "amount", and one is renamed', () => {
  const joined = async () => joinOn(await orders(), await through(await limits(), TO_CREDIT));

  test('a new file gives both columns, and is told which table it matches', async () => {
    const model = await fitFormula(await joined(), 'y ~ amount + credit');
    expect(await scoreText(model, 'amount,credit\n10,1000\n20,3000')).toMatchObject({
      values: [120, 340],
      warnings: [],
      said: 'Matched by name to the table after Join: "amount", "credit".',
    });
    expect((await scoreText(model, 'amount\n10')).said).toMatch(/needs the column "credit"/);
    expect((await tryPredict(model, await orders())).error).toBe('unknown-column');
  });

  test('the other "amount" is not used for a model that needs only the renamed one', async () => {
    const table = await through(await joined(), [
      'derive',
      { name: 'w', expression: 'credit / 10' },
    ]);
    const model = await fitFormula(table, 'w ~ credit');
    expect((await scoreText(model, 'amount,credit\n10,3000')).values).toEqual([300]);
    expect((await scoreText(model, ORDERS)).error).toBe('unknown-column');
    expect((await scoreText(model, 'amount\n3000')).warnings).toEqual(['matched-by-name']);
  });

  test('one column is not both the label and a feature', async () => {
    const table = await through(await joined(), ['formula', { formula: 'amount ~ credit' }]);
    const { model, problems } = await runNode('linear-regression', {}, table);
    expect(problems).toEqual([]);
    const rows = await loadText('amount\n10\n20');
    expect((await tryNode('evaluate-regressor', {}, { model, table: rows })).problems[0].code).toBe(
      'unknown-column',
    );
  });

  test('Explain shuffles each of them', async () => {
    const table = await joined();
    const model = await fitFormula(table, 'y ~ amount + credit');
    const explained = await runNode('explain', {}, { model, table });
    expect(explained.view.columns.map(({ name }) => name)).toEqual(['credit', 'amount']);
  });
});

describe('a step changes a column that Join then renames', () => {
  const train = async () => {
    const logged = await through(await limits(), [
      'derive',
      { name: 'amount', expression: 'ln(amount)' },
    ]);
    return fitFormula(await joinOn(await orders(), logged), 'z ~ amount + amount_right');
  };

  test.each([
    ['the same files', 'orders.csv', 'limits.csv'],
    ['new orders', 'march.csv', 'limits.csv'],
    ['two new files', 'march.csv', 'new-limits.csv'],
  ])('it is replayed on %s, joined in either order', async (_, left, right) => {
    const model = await train();
    const sides = [await through(await orders(left), FIRST_ORDER), await limits(right)];
    expect((await tryPredict(model, await joinOn(sides[0], sides[1]))).values).toEqual(FIRST_Z);
    expect((await tryPredict(model, await joinOn(sides[1], sides[0]))).values).toEqual(FIRST_Z);
  });

  test('in a flat file only the values can tell whether it is raw', async () => {
    const model = await train();
    const score = (value) => scoreText(model, `amount,amount_right\n10,${value}`);
    for (const value of [1000, Math.log(1000)])
      expect(await score(value)).toMatchObject({ values: FIRST_Z, warnings: ['matched-by-name'] });
    expect((await score(100)).error).toBe('ambiguous-columns');
  });
});

describe('one file', () => {
  // y = a + 10 · b
  const load = () =>
    loadText(
      toCsv('a,b,c,y', 12, (row) => [row, (row * 5) % 7, row % 3, row + 10 * ((row * 5) % 7)]),
      {},
      'train.csv',
    );

  test('a supplied column is used or agrees, and is never silently rebuilt', async () => {
    const model = await fitFormula(
      await through(await load(), ['derive', { name: 'ten', expression: 'b * 10' }]),
      'y ~ a + ten',
    );
    expect((await scoreText(model, 'a,ten\n1,30')).values).toEqual([31]);
    expect(await scoreText(model, 'a,b,ten\n1,3,30')).toMatchObject({ values: [31], warnings: [] });
    const { error, said } = await scoreText(model, 'a,b,ten\n1,3,50');
    expect(error).toBe('ambiguous-columns');
    expect(said).toMatch(/"train.csv".* or as the table after Derive column/);
    const other = await through(await load(), ['derive', { name: 'ten', expression: 'b * 7' }]);
    expect((await tryPredict(model, other)).warnings).toEqual(['rebuilt-column']);
  });

  test('names from different points are not mixed', async () => {
    const renamed = await through(await load(), ['rename', { names: { a: 'p', b: 'q' } }]);
    const model = await fitFormula(renamed, 'y ~ p + q');
    expect((await scoreText(model, 'a,b\n1,3')).values).toEqual([31]);
    expect((await scoreText(model, 'p,q\n1,3')).values).toEqual([31]);
    expect((await scoreText(model, 'a,q\n1,3')).said).toMatch(/all names must come from one table/);
  });

  test('swapped names are clear for the same load and after the same swap, and else an error', async () => {
    const swap = ['rename', { names: { a: 'b', b: 'a' } }];
    const model = await fitFormula(await through(await load(), swap), 'y ~ a + b');
    expect((await tryPredict(model, await load())).values.slice(0, 2)).toEqual([0, 51]);
    expect(
      (await tryPredict(model, await through(await loadText('a,b\n1,3'), swap))).values,
    ).toEqual([31]);
    expect((await scoreText(model, 'a,b\n1,3')).error).toBe('ambiguous-columns');
  });

  test('a raw file may hold a column that training replaced', async () => {
    const table = await through(await load(), ['derive', { name: 'c', expression: 'b * 10' }]);
    expect(await scoreText(await fitFormula(table, 'y ~ a + c'), 'a,b,c\n1,3,2')).toMatchObject({
      values: [31],
      warnings: [],
    });
  });

  test('a raw column does not pass for a query’s result that took its name', async () => {
    const query = ['sql', { query: 'SELECT a, b * 10 AS ten, y FROM t1' }];
    const model = await fitFormula(
      await through(await load(), query, ['rename', { names: { ten: 'b' } }]),
      'y ~ a + b',
    );
    expect((await tryPredict(model, await load())).error).toBe('rewritten-column');
    expect((await scoreText(model, 'a,b\n1,3')).error).toBe('rewritten-column');
    expect(
      (await tryPredict(model, await through(await loadText('a,b,y\n1,3,0'), query))).values,
    ).toEqual([31]);
  });

  test('a row does not stand in for the other row that it was joined with', async () => {
    const earlier = await through(
      await load(),
      ['select', { columns: ['a', 'b'] }],
      ['rename', { names: { a: 'c', b: 'before' } }],
    );
    const model = await fitFormula(
      await joinOn(await load(), earlier, { on: ['c'] }),
      'y ~ b + before',
    );
    expect((await tryPredict(model, await load())).error).toBe('unknown-column');
  });

  test('steps that both appended files went through are replayed', async () => {
    const step = ['derive', { name: 'b', expression: 'b * 10' }];
    const tables = [
      await through(await load(), step),
      await through(await loadText('a,b,c,y\n2,2,0,22'), step),
    ];
    const model = await fitFormula((await runNode('append', {}, { tables })).table, 'y ~ a + b');
    expect(await scoreText(model, 'b,a\n3,1')).toMatchObject({ values: [31], warnings: [] });
  });

  test('a file that Kindling saved after an in-place step is not put through it again', async () => {
    const folder = scratchFolder();
    const table = await through(await load(), ['derive', { name: 'b', expression: 'b * 10' }]);
    await runNode('save', { path: 'saved.csv' }, table, folder);
    const saved = (await runNode('load', { path: 'saved.csv' }, {}, folder)).table;
    const { values, warnings } = await tryPredict(await fitFormula(table, 'y ~ a + b'), saved);
    expect([values.slice(0, 2), warnings]).toEqual([[0, 51], ['step-applied-twice']]);
  });
});

test('a model file has no folder in it, even where Load has an absolute path', async () => {
  const folder = scratchFolder();
  await loadText(ORDERS, {}, 'orders.csv', folder);
  const { table } = await runNode('load', { path: `${folder}/orders.csv` });
  const text = formatModel(await fitFormula(table, 'y ~ amount'));
  expect([text.includes('kindling-test-'), text.includes('"orders.csv"')]).toEqual([false, true]);
});

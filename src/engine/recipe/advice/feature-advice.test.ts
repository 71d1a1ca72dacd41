import { expect, test } from 'vitest';
import { runNode } from '../../../../test/support/run';
import { makeTable } from '../../../../test/support/tables';
import { XorShiftRandom } from '../../learn/random';

const random = new XorShiftRandom(1);
const column = (make) => Array.from({ length: 3000 }, (_, row) => make(row));
const y = column(() => Number(random.nextDouble() < 0.3));
const noise = column(() => random.nextDouble());

async function warnings(cells, formula = 'y ~ .') {
  const { table } = await runNode('formula', { formula }, makeTable({ noise, y, ...cells }));
  const { problems } = await runNode('decision-tree', { maxDepth: 1 }, table);
  return problems.map(({ code, message }) => `${code} ${/"(.*?)"/.exec(message)[1]}`);
}

test('an honest feature, however strong, draws no warning', async () => {
  const strong = column((row) => (row % 100 === 0 ? 1 - y[row] : y[row]));
  const distinct = column((row) => ((row * 7919) % 3001) * 1000);
  expect(await warnings({ strong, distinct })).toEqual([]);
});

test('a word or a cut that gives the class away is named', async () => {
  expect(await warnings({ outcome: y.map((value) => (value ? 'paid' : 'lost')) })).toEqual([
    'label-in-features outcome',
  ]);
  expect(await warnings({ refund: y.map((value, row) => noise[row] - 2 * value) })).toEqual([
    'label-in-features refund',
  ]);
});

test('a rare class does not make every column a give-away', async () => {
  const rare = column((row) => Number(row === 5 || row === 900));
  expect(await warnings({ y: rare, flag: column((row) => row % 2) })).toEqual([]);
});

test('a quantity in other units gives the label away', async () => {
  const price = column(() => random.nextDouble());
  expect(await warnings({ y: price, cents: price.map((value) => value * 100) })).toEqual([
    'label-in-features cents',
  ]);
});

test('the label itself is named', async () => {
  expect(await warnings({}, 'y ~ y + noise')).toEqual(['label-in-features y']);
});

test.each([
  ['ticket', (row) => 5000 + row],
  ['customer_id', (row) => row * 977],
  ['name', (row) => `n${row}`],
])('%s is an identifier', async (name, make) => {
  expect(await warnings({ [name]: column(make) })).toEqual([`id-in-features ${name}`]);
});

test('a curve, a price list and ranges for three classes give the label away', async () => {
  const amount = column(() => 1 + 1000 * random.nextDouble());
  expect(await warnings({ y: amount.map(Math.log), amount })).toEqual(['label-in-features amount']);
  const tier = amount.map((value) => ['low', 'middle', 'high'][Math.floor(value / 334)]);
  expect(await warnings({ y: tier, amount })).toEqual(['label-in-features amount']);
  const prices = column((row) => [9.5, 2.5, 30.5][row % 3]);
  const item = column((row) => 'abc'[row % 3]);
  expect(await warnings({ y: prices, item })).toEqual(['label-in-features item']);
  const rough = amount.map((value, row) => Math.log(value) + noise[row] / 2);
  expect(await warnings({ y: rough, amount, item })).toEqual([]);
});

test('consecutive years are no identifier', async () => {
  expect(await warnings({ year: column((row) => row - 1000) })).toEqual([]);
});

test('class weights are unused where the weight column does not come from them', async () => {
  const weighted = await runNode('class-weights', { label: 'y' }, makeTable({ y, noise }));
  const both = await runNode(
    'derive',
    { name: 'both', expression: 'weight * noise' },
    weighted.table,
  );
  const { table } = await runNode('formula', { formula: 'y ~ noise' }, both.table);
  const problemsWith = async (weight) =>
    (await runNode('decision-tree', { weight }, table)).problems;
  expect(await problemsWith('noise')).toMatchObject([{ code: 'unused-weights' }]);
  expect(await problemsWith('both')).toEqual([]);
});

import { expect, test } from 'vitest';
import { series } from '../../../../test/support/pipelines';
import { fitFormula, through, tryPredict } from '../../../../test/support/scoring';
import { makeTable } from '../../../../test/support/tables';
import { XorShiftRandom } from '../../learn/random';

function drawRows(count, random) {
  const normal = () =>
    Math.sqrt(-2 * Math.log(1 - random.nextDouble())) * Math.cos(2 * Math.PI * random.nextDouble());
  return {
    age: series(count, () => 18.5 + random.below(60)),
    income: series(count, () => Math.exp(10 + normal())),
    gain: series(count, () => (random.below(12) === 0 ? Math.exp(7 + normal()) : 0)),
    score: series(count, () => (random.below(10) === 0 ? null : normal())),
    town: series(count, () => `town ${Math.floor(-2 * Math.log(1 - random.nextDouble()))}`),
    y: series(count, normal),
  };
}

const toTable = (rows) => makeTable(rows, { gain: 'number', score: 'number' });

async function train(count, random) {
  const table = await through(toTable(drawRows(count, random)), ['impute', { columns: ['score'] }]);
  return fitFormula(table, 'y ~ .');
}

async function findDrift(model, rows) {
  const { said } = await tryPredict(model, toTable(rows));
  return said.split('\n').find((message) => message.includes('unlike the training rows'));
}

test.each([
  [
    'other units',
    2,
    ({ age }) => ({ age: age.map((years) => years * 365) }),
    /"age" holds [\d,]+ to [\d,]+ \(18.5 to 77.5 in training\)/,
  ],
  ['a shift', 50, ({ age }) => ({ age: age.map((years) => years + 40) }), /"age" holds/],
  [
    'shrunken values',
    30,
    ({ income }) => ({ income: income.map((value) => value / 1000) }),
    /"income" holds/,
  ],
  [
    'more gaps',
    50,
    ({ score }) => ({ score: score.map((value, row) => (row % 3 ? null : value)) }),
    /"score" is missing in \d\d% of the rows \(\d+% in training\)/,
  ],
  [
    'new values',
    20,
    ({ town }) => ({ town: town.map((name) => name.toUpperCase()) }),
    /"town" has new values in 100% of the rows \("TOWN/,
  ],
])('names the one column with %s', async (_, count, change, message) => {
  const random = new XorShiftRandom(1);
  const [model, rows] = [await train(500, random), drawRows(count, random)];
  const found = await findDrift(model, { ...rows, ...change(rows) });
  expect(found).toMatch(message);
  expect(found).not.toContain(';');
});

test('is silent on samples of the training population, however small', async () => {
  const random = new XorShiftRandom(2);
  const found = [];
  for (const trained of [30, 100, 400, 6000]) {
    const model = await train(trained, random);
    for (const count of [1, 2, 5, 20, 100, 2000].flatMap((size) => series(8, () => size)))
      found.push(await findDrift(model, drawRows(count, random)));
  }
  expect([found.length, found.filter(Boolean)]).toEqual([192, []]);
});

import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { createTestContext, runNode, scratchFolder, tryNode } from '../../../../test/support/run';
import { fitFormula, loadText, through, toCsv, tryPredict } from '../../../../test/support/scoring';
import { columnCells } from '../../../../test/support/tables';
import { openModel } from '../../../api';
import { silentReporter } from '../../../shared/problems';
import { formatModel } from '../model/model-file';
import { scoreFile } from '../scoring/score-file';

async function predictFile(model, text) {
  const [input, output] = ['in.csv', 'out.jsonl'].map((name) => join(scratchFolder(), name));
  writeFileSync(input, text);
  try {
    await scoreFile(model, input, output, {}, { ...createTestContext(), ...silentReporter });
  } catch (error) {
    return error.problem.code;
  }
  const lines = readFileSync(output, 'utf8').trim().split('\n');
  return lines.map((line) => Math.round(JSON.parse(line).prediction * 1e4) / 1e4);
}

const KM = 'km;y\n1.250;2,5\n12.500,5;25,001\n800;1,6\n3.000;6,0';
const MONTH = [['derive', { name: 'x', expression: 'month(day)' }]];
const HEADERLESS = '5,1,2,9\n4,2,1,3\n11,3,4,7\n6,4,1,8\n11,1,5,2';
const NUMBERED = 'column_1 ~ column_2 + column_3';

const CASES = {
  'a decimal comma': {
    training: KM,
    formula: 'y ~ km',
    fresh: 'km\n2.500\n3\n3.000',
    expected: [5, 0.006, 6],
  },
  'a decimal point that the new file proves': {
    training: KM,
    formula: 'y ~ km',
    fresh: 'km\n2.500\n1.5',
    expected: [0.005, 0.003],
  },
  'a decimal point': {
    training: 'x;y\n1.5;3\n2.25;4.5\n4;8',
    fresh: 'x;n\n1,250;a',
    expected: [2500],
  },
  'a type that was set': {
    training: 'x,y\n$10,20\n$25,50\n$40,80',
    params: { types: { x: 'number' } },
    fresh: 'x\n$12\n$0.50',
    expected: [24, 1],
  },
  'yes and no as a flag': {
    training: 'x,y\nyes,5\nno,2\nno,2',
    params: { types: { x: 'boolean' } },
    fresh: 'x\nno\nyes',
    expected: [2, 5],
  },
  'yes and no for true and false': {
    training: 'x,y\ntrue,5\nfalse,2\nfalse,2',
    fresh: 'x\nno\nYes',
    expected: [2, 5],
  },
  'a derived column that an export rounded': {
    training: 'a,y\n3,1\n6,2\n12,4',
    steps: [['derive', { name: 'x', expression: 'a / 3' }]],
    fresh: 'a,x\n10,3.33\n20,6.67',
    expected: [3.3333, 6.6667],
  },
  'dates as numbers': {
    training: 'day,y\n20240105,1\n20240205,2\n20240505,5',
    params: { types: { day: 'date' } },
    steps: MONTH,
    fresh: 'day\n20240304',
    expected: [3],
  },
  'a date pattern': {
    training: 'day,y\n01/25/2024,1\n02/05/2024,2\n05/05/2024,5',
    steps: MONTH,
    fresh: 'day\n03/04/2024',
    expected: [3],
  },
  'dates that became timestamps': {
    training: 'day,y\n2024-01-05,1\n2024-02-05,2',
    steps: MONTH,
    fresh: 'day\n2024-03-04 00:00:00',
    expected: [3],
  },
  'dates that have times': {
    training: 'day,y\n2024-01-05,1\n2024-02-05,2',
    steps: MONTH,
    fresh: 'day\n2024-03-04 10:30:00',
    expected: 'wrong-type',
  },
  'dates of unknown order': {
    training: 'day,y\n2024-01-05,1\n2024-02-05,2',
    steps: MONTH,
    fresh: 'day\n03/04/2024',
    expected: 'wrong-type',
  },
  'missing markers': {
    training: 'x,y\n1,2\n3,6\nunknown,4',
    params: { missing: ['unknown', '-9'] },
    steps: [['impute', { columns: ['x'] }]],
    fresh: 'x\nunknown\n5\n-9',
    expected: [4, 10, 4],
  },
  'codes that look like numbers': {
    training: 'x,y\n1.1,1\n1.10,2\nbeta,3',
    fresh: 'x\n1.10\n1.1',
    expected: [2, 1],
  },
  'names that were given': {
    training: HEADERLESS,
    params: { names: ['y', 'a', 'b', 'c'] },
    formula: 'y ~ a + b',
    fresh: '0,1,2,9\n0,2,1,3',
    expected: [5, 4],
  },
  'no header': {
    training: HEADERLESS,
    formula: NUMBERED,
    fresh: '0,1,2,9\n0,2,1,3',
    expected: [5, 4],
  },
  'no header and no label': {
    training: HEADERLESS,
    formula: NUMBERED,
    fresh: '1,2,9\n2,1,3',
    expected: 'shifted-columns',
  },
  'no header and one more column': {
    training: HEADERLESS,
    formula: NUMBERED,
    fresh: '7,0,1,2,9\n8,0,2,1,3',
    expected: 'shifted-columns',
  },
  'no header and no label at the end': {
    training: '1,2\n2,4\n4,8',
    formula: 'column_2 ~ column_1',
    fresh: '3\n5',
    expected: [6, 10],
  },
  'a header of numbers': {
    training: '10,20\n1,2\n2,4\n4,8',
    params: { header: true },
    formula: '`20` ~ `10`',
    fresh: '10,20\n3,0\n5,0',
    expected: [6, 10],
  },
  'words without a header': {
    training: 'cat,x,1\ndog,x,2\ncat,z,1',
    formula: 'column_3 ~ column_1',
    fresh: 'dog,x\ncat,z',
    expected: [2, 1],
  },
};

async function train({ training, params = {}, steps = [], formula = 'y ~ x' }) {
  return fitFormula(
    await through(await loadText(training, params, 'train.csv'), ...steps),
    formula,
  );
}

describe.each(Object.entries(CASES))('%s', (_, { fresh, expected, ...setup }) => {
  test('in a file', async () => {
    expect(await predictFile(await train(setup), fresh)).toEqual(expected);
  });

  test('through a new Load', async () => {
    const { values, error } = await tryPredict(await train(setup), await loadText(fresh));
    expect(values ?? error).toEqual(expected);
  });
});

test('a decimal comma holds after a filter or a query, and a step on the wrong number is refused', async () => {
  const model = await train({ training: KM, formula: 'y ~ km' });
  const table = await loadText('km\n2.500\n800\n1.250');
  const score = async (...steps) => tryPredict(model, await through(table, ...steps));
  expect((await score(['filter', { where: 'km < 100' }])).values).toEqual([5, 2.5]);
  expect((await score(['sql', { query: 'FROM t1 ORDER BY km' }])).values).toEqual([2.5, 5, 1.6]);
  const doubling = ['derive', { name: 'km', expression: 'km * 2' }];
  const doubled = await train({ training: KM, steps: [doubling], formula: 'y ~ km' });
  expect((await tryPredict(doubled, await through(table, doubling))).error).toBe('misread-column');
});

test('a decimal sign that is set in the new Load wins', async () => {
  const model = await train({ training: KM, formula: 'y ~ km' });
  expect((await tryPredict(model, await loadText('km\n2.500', { decimal: '.' }))).values).toEqual([
    0.005,
  ]);
});

test('the API reads text as the training file was read', async () => {
  const path = join(scratchFolder(), 'm.kindling-model');
  writeFileSync(path, formatModel(await train({ training: KM, formula: 'y ~ km' })));
  const model = await openModel(path);
  const { rows } = await model.score([{ km: '2.500' }, { km: 2.5 }]);
  expect(rows).toEqual([5, 0.005].map((value) => ({ prediction: expect.closeTo(value, 6) })));
  await expect(model.score([{ km: 1 }, { km: 'far' }])).rejects.toThrow(/Row 2 has "far"/);
});

describe('an indexed label', () => {
  async function trainTree() {
    const animals = await loadText(
      toCsv('x,kind', 20, (x) => [x, x < 12 ? 'cat' : 'dog']),
      {},
      'train.csv',
    );
    const table = await through(
      animals,
      ['string-indexer', { columns: ['kind'] }],
      ['assemble', { columns: ['x'] }],
    );
    return (await runNode('decision-tree', { label: 'kind_index' }, table)).model;
  }

  test('keeps an unseen class apart, and refuses a blank one', async () => {
    const model = await trainTree();
    const evaluate = async (text) =>
      tryNode('evaluate-classifier', {}, { model, table: await loadText(text) });
    expect((await evaluate('x,kind\n1,cat\n2,newt\n3,newt\n18,dog')).result.metrics.accuracy).toBe(
      0.5,
    );
    expect((await evaluate('x,kind\n1,cat\n2,')).problems[0].code).toBe('missing-values');
  });

  test('is predicted with its name', async () => {
    const { table } = await runNode(
      'predict',
      {},
      { model: await trainTree(), table: await loadText('x\n18\n1') },
    );
    expect(columnCells(table, 'prediction')).toEqual([1, 0]);
    expect(columnCells(table, 'prediction_text')).toEqual(['dog', 'cat']);
  });
});

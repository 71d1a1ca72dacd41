import { expect, it } from 'vitest';
import { portValues, runNode } from '../../../test/support/run';
import { makeTable } from '../../../test/support/tables';
import { planModel, planRows, trainOn } from '../../../test/support/trained';
import { answer } from './questions';

async function askEvaluator(model, table, name, args) {
  const type = 'evaluate-classifier';
  const { tables } = await runNode(type, {}, { model, table });
  const subject = {
    fingerprint: name,
    type,
    params: {},
    inputs: portValues({ model, table }),
    output: { tables },
  };
  return answer({ name, args, subject }, { signal: new AbortController().signal });
}

it('pages the rows of a cell, with the prediction at the asked threshold', async () => {
  const window = { firstRow: 0, rows: 10, firstColumn: 0, columns: 3, order: [2, 1, 0] };
  const cell = { actual: 0, predicted: 1, threshold: 0.3 };
  expect(
    await askEvaluator(await planModel(), planRows(), 'confusionRows', { ...window, ...cell }),
  ).toEqual({
    positions: [3, 7],
    cells: [
      ['yes', 'no', 'b'],
      ['yes', 'no', 'c'],
    ],
  });
});

it('draws the boundary in unscaled units, with other features at their mean', async () => {
  // Each point has its mirror image in the other class, so the boundary is x = 10 where z = 0.
  const [x, y, z] = [
    [1, 3, 12, 8, 5, 11],
    [4, 9, 2, 7, 1, 6],
    [3, -2, 1, 0, -4, 2],
  ];
  const table = makeTable({
    x: [...x, ...x.map((value) => 20 - value)],
    y: [...y, ...y],
    z: [...z, ...z.map((value) => -value)],
    side: [...'llllllrrrrrr'],
  });
  const assembled = await runNode('assemble', { columns: ['z', 'y', 'x'] }, table);
  const scaled = await runNode('standard-scaler', {}, assembled.table);
  const { model } = await runNode(
    'logistic-regression',
    { label: 'side', regParam: 0.1 },
    scaled.table,
  );
  const boundary = await askEvaluator(model, table, 'boundary', { features: ['gone', 'x', 'y'] });
  expect([boundary.x.name, boundary.y.name]).toEqual(['x', 'y']);
  expect(boundary.sample[0]).toEqual([1, 4, 0]);
  const unasked = await askEvaluator(model, table, 'boundary', { features: [] });
  expect(unasked.x.name).toBe('x');
  const { width, predicted } = boundary;
  expect(predicted).toEqual(predicted.map((_, cell) => Number(cell % width >= width / 2)));
});

it('says that a boundary takes two numeric features', async () => {
  const model = await trainOn('logistic-regression', { label: 'left' }, planRows(), ['plan']);
  await expect(askEvaluator(model, planRows(), 'boundary', { features: [] })).rejects.toThrow(
    'two numeric features',
  );
});

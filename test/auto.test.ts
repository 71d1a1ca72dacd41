import { readFileSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { assessGoal, buildStarter } from '../src/engine/starter/starter';
import { kindling, startEngine } from './support/engine';
import { folderWith, series } from './support/pipelines';

const ROWS = 300;
const size = series(ROWS, (row) => 30 + ((row * 37) % 101));

function createHouses() {
  return folderWith({
    ticket: series(ROWS, (row) => 1000 + row),
    size: size.map((each) => `${each} m²`),
    city: series(ROWS, (row) => ['Oslo', 'Rome', 'oslo'][row % 3]),
    sold: series(ROWS, (row) => (row === 5 ? 'open' : `${13 + (row % 15)}/03/2024`)),
    price: size.map((each, row) => (row === 9 ? 'on request' : `€${each * 3 + ((row * 7) % 40)}k`)),
  });
}

test('auto predicts a text amount, says what it assumed, and saves a model of all rows', () => {
  const cwd = createHouses();
  mkdirSync(join(cwd, 'out'));
  const files = ['-o', 'out/a.kindling', '--model', 'a.kindling-model'];
  const args = ['auto', 'data.csv', '--label', 'price', '--effort', 'quick', ...files, '--json'];
  const { status, stdout } = kindling(args, { cwd });
  const { nodes, assumptions, verdict, drivers } = JSON.parse(stdout);
  expect(status).toBe(0);
  expect(assumptions).toEqual(
    expect.arrayContaining([
      '"price" is a quantity, read from its text.',
      'Left out for having no "price": 1 row.',
      '"ticket" identifies rows, and is left out.',
      expect.stringContaining('--time: "sold"'),
    ]),
  );
  expect([verdict, drivers]).toEqual([
    expect.stringContaining('beats'),
    'It relies most on "size".',
  ]);
  expect(nodes.save.result.rows).toBe(ROWS - 1);
  const pipeline = JSON.parse(readFileSync(join(cwd, 'out/a.kindling'), 'utf8'));
  expect(pipeline.nodes[0].params.path).toBe('../data.csv');

  kindling(['predict', 'a.kindling-model', 'data.csv', '-o', 'scored.json'], { cwd });
  const scored = JSON.parse(readFileSync(join(cwd, 'scored.json'), 'utf8'));
  // The price is 3,000 a square metre, and from 0 to 39,000 more.
  const errors = scored.map(({ prediction }, row) =>
    Math.abs(prediction - size[row] * 3000 - 19_500),
  );
  expect(Math.max(...errors)).toBeLessThan(30_000);
});

test('auto names the nearest column to a misspelt label', () => {
  const { status, stdout } = kindling(['auto', 'data.csv', '--label', 'prise'], {
    cwd: createHouses(),
  });
  expect([status, stdout]).toEqual([1, expect.stringContaining('Did you mean "price"?')]);
});

test('a time that is text is read before the split, in at most eight nodes', async () => {
  const file = { folder: createHouses(), path: 'data.csv' };
  const { pipeline } = await buildStarter(startEngine(), file, { label: 'price', time: 'sold' });
  expect(pipeline.nodes).toHaveLength(8);
  expect(pipeline.nodes.slice(1, 4).map(({ params }) => params)).toEqual([
    { types: { price: 'number', sold: 'date' } },
    { columns: ['price', 'sold'] },
    { orderBy: 'sold' },
  ]);
});

test('patients with several visits are suggested as groups, and the spellings of a class are one', async () => {
  const patient = series(400, (row) => row % 100);
  const folder = folderWith({
    patient: patient.map((id) => `P${id}`),
    pulse: series(400, (row) => 60 + ((row * 7) % 31)),
    ill: patient.map((id, row) => ((id * id) % 7 < 2 ? ['Yes', 'yes'][row % 2] : 'No')),
  });
  expect(
    await assessGoal(startEngine(), { folder, path: 'data.csv' }, { label: 'ill' }),
  ).toMatchObject({
    task: 'classification',
    parsed: { ill: 'text' },
    likelyGroup: 'patient',
    likelyTimes: [],
  });
});

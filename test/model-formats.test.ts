// These models are what users have stored. Never rewrite them: add a migration. In their data,
// y = 2 · amount + limit / 10 and z = amount + 100 · ln(limit), and the limit is also called amount.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { openModel } from '../src/api';
import { registry } from '../src/engine/nodes/registry';
import { formatModel, parseModel, readModel } from '../src/engine/recipe/model/model-file';
import { runNode } from './support/run';
import { loadText, tryPredict } from './support/scoring';

const FOLDERS = ['test/fixtures/format-1/joined', 'test/fixtures/format-2'];
const read = (folder, name) => readModel(`${folder}/${name}.kindling-model`, { registry });

async function joinFiles(...names) {
  const [left, right] = await Promise.all(
    names.map(
      async (name) => (await runNode('load', { path: `${name}.csv` }, {}, FOLDERS[1])).table,
    ),
  );
  return (await runNode('join', { on: ['customer'] }, { left, right })).table;
}

test.each(FOLDERS)(
  '%s: a renamed namesake is a column of its own, also when saved again',
  async (folder) => {
    const model = await read(folder, 'renamed');
    for (const each of [model, parseModel(formatModel(model), { registry })]) {
      expect((await tryPredict(each, await loadText('amount,credit\n10,1000'))).values).toEqual([
        120,
      ]);
      expect((await tryPredict(each, await loadText('amount\n10'))).error).toBe('unknown-column');
    }
    const opened = await openModel(`${folder}/renamed.kindling-model`);
    expect(opened.columns.map(({ name }) => name)).toEqual(['amount', 'credit']);
    expect((await opened.score([{ amount: 10, credit: 1000 }])).rows[0].prediction).toBeCloseTo(
      120,
      6,
    );
  },
);

test('format 1 takes a column that Join renamed as it is, and says what it cannot know', async () => {
  const rows = await loadText(`amount,amount_right\n10,${Math.log(1000)}`);
  expect(await tryPredict(await read(FOLDERS[0], 'suffixed'), rows)).toMatchObject({
    values: [700.7755],
    warnings: ['step-not-replayed'],
  });
});

test('format 2 knows its loads in another folder, and how they were read', async () => {
  const scored = await tryPredict(
    await read(FOLDERS[1], 'suffixed'),
    await joinFiles('limits', 'orders'),
  );
  expect([scored.values[0], scored.said]).toEqual([700.7755, '']);
  const rows = await loadText('amount,credit\n10,2.500');
  expect((await tryPredict(await read(FOLDERS[1], 'renamed'), rows)).values).toEqual([270]);
});

test.each(FOLDERS)('%s: an edited file is refused, but the threshold may change', (folder) => {
  const text = readFileSync(`${folder}/renamed.kindling-model`, 'utf8');
  expect(() => parseModel(text.replace('"name":"y"', '"name":"z"'), { registry })).toThrow(
    /changed after/,
  );
  expect(
    parseModel(text.replace('"threshold": 0.5', '"threshold": 0.2'), { registry }).threshold,
  ).toBe(0.2);
});

import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { runNode, scratchFolder, tryNode } from '../../../../test/support/run';
import { columnCells, makeTable } from '../../../../test/support/tables';

const path = 'pets.kindling-model';

// y = 2 · size + 5 for a cat, and 2 · size for a dog.
async function saved() {
  const folder = scratchFolder();
  const pets = makeTable({
    kind: ['cat', 'dog', 'cat', 'dog', 'cat'],
    size: [1, 2, 3, 5, 8],
    y: [7, 4, 11, 10, 21],
  });
  const doubled = await runNode('derive', { name: 'size', expression: 'size * 2' }, pets);
  const { table } = await runNode('formula', { formula: 'y ~ .' }, doubled.table);
  const { model } = await runNode('linear-regression', {}, table);
  await runNode('save-model', { path }, { model }, folder);
  return { folder, prepared: table };
}

test('a loaded model scores raw rows, and knows rows that its steps have prepared', async () => {
  const { folder, prepared } = await saved();
  const { model } = await runNode('load-model', { path }, {}, folder);
  const predictions = async (table) =>
    columnCells((await runNode('predict', {}, { model, table })).table, 'prediction').map(
      Math.round,
    );
  expect(await predictions(makeTable({ size: [10, 20], kind: ['dog', 'cat'] }))).toEqual([20, 45]);
  expect(await predictions(prepared)).toEqual([7, 4, 11, 10, 21]);
});

test.each([
  ['cut short', (text) => text.slice(0, 200), 'damaged-file'],
  ['edited', (text) => text.replace('"cat"', '"rat"'), 'damaged-file'],
  ['newer', (text) => text.replace('"kindling-model": 2', '"kindling-model": 3'), 'newer-format'],
])('a model file that is %s is refused', async (_, change, code) => {
  const { folder } = await saved();
  writeFileSync(join(folder, path), change(readFileSync(join(folder, path), 'utf8')));
  expect((await tryNode('load-model', { path }, {}, folder)).problems).toMatchObject([{ code }]);
});

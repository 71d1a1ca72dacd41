// KINDLING_PIPELINES=3000 runs it long; KINDLING_SEED picks the first pipeline.
import { expect, test } from 'vitest';
import { registry } from '../src/engine/nodes/registry';
import { formatModel, parseModel } from '../src/engine/recipe/model/model-file';
import { findLineageRoots } from '../src/engine/table/lineage';
import { lookUpColumn } from '../src/engine/table/schema';
import { loadSources, RandomPipeline } from './support/random-pipelines';
import { scratchFolder, tryNode } from './support/run';
import { columnCells } from './support/tables';

const COUNT = Number(process.env.KINDLING_PIPELINES ?? 40);
const FIRST = Number(process.env.KINDLING_SEED ?? 0);
const NAMED_ERRORS = ['unknown-column', 'rewritten-column', 'ambiguous-columns'];

/** "right", or the code of the error, or "wrong". Rows are told apart by id, and customers by key. */
async function score(model, table, trained) {
  const { table: scored, problems } = await tryNode('predict', {}, { model, table });
  if (!scored) return { outcome: problems[0].code, problems };
  const by = lookUpColumn(table, 'id') ? 'id' : 'key';
  const [keys, expected] = [columnCells(trained, by), columnCells(trained, 'prediction')];
  const found = new Map(columnCells(scored, by).map((key, row) => [key, row]));
  const predictions = columnCells(scored, 'prediction');
  const isRight = keys.every(
    (key, row) => !found.has(key) || Math.abs(predictions[found.get(key)] - expected[row]) < 1e-9,
  );
  return { outcome: isRight ? 'right' : 'wrong', problems };
}

test(
  'every table on the way gives the training predictions or a named error',
  { timeout: 30_000 + 1000 * COUNT },
  async () => {
    const { known, copies } = await loadSources(scratchFolder());
    const faults = [];
    const tally = {};
    for (let seed = FIRST; seed < FIRST + COUNT; seed++) {
      const pipeline = new RandomPipeline(seed, known);
      const model = await pipeline.train();
      const saved = parseModel(formatModel(model), { registry });
      const { tables, lastMerge, merges } = pipeline;
      const trained = (await tryNode('predict', {}, { model, table: tables.at(-1) })).table;
      const isReplayable = findLineageRoots(model.features).every(({ kind }) => kind === 'loaded');
      const cases = [
        ...tables.map((table, at) => ({
          kind: 'on the way',
          name: `table ${at}`,
          table,
          isClear: at === tables.length - 1 || (isReplayable && at >= lastMerge),
        })),
        {
          kind: 'raw',
          name: 'raw',
          table: await pipeline.mergeRaw(known),
          isClear: isReplayable && merges.length === 0,
        },
        { kind: 'new files', name: 'new files', table: await pipeline.mergeRaw(copies) },
      ];
      for (const { kind, name, table, isClear } of cases) {
        const [direct, loaded] = [
          await score(model, table, trained),
          await score(saved, table, trained),
        ];
        const { outcome, problems } = direct;
        const isAllowed = outcome === 'right' || (!isClear && NAMED_ERRORS.includes(outcome));
        const counts = (tally[isReplayable ? kind : `${kind}, behind a query`] ??= {});
        counts[outcome] = (counts[outcome] ?? 0) + 1;
        if (isAllowed && loaded.outcome === outcome) continue;
        const said = problems.map(({ severity, message }) => `${severity}: ${message}`);
        faults.push(
          [
            `seed ${seed}, ${name}: ${outcome}, saved ${loaded.outcome}`,
            ...said,
            ...pipeline.log,
          ].join('\n'),
        );
      }
    }
    if (process.env.KINDLING_PIPELINES) console.log(tally);
    expect(faults.length, faults.slice(0, 8).join('\n\n')).toBe(0);
    for (const kind of ['raw', 'new files']) {
      const total = Object.values(tally[kind]).reduce((sum, count) => sum + count);
      expect(tally[kind].right / total, kind).toBeGreaterThan(0.6);
    }
  },
);

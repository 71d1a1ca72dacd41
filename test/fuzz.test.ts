import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseFormula } from '../src/engine/kit/formula-syntax';
import { registry } from '../src/engine/nodes/registry';
import { checkPlan } from '../src/engine/pipeline/check';
import { compile } from '../src/engine/pipeline/compile';
import { formatPipeline, parsePipeline } from '../src/engine/pipeline/format';
import { layOut } from '../src/engine/pipeline/layout';
import { formatModel, parseModel } from '../src/engine/recipe/model/model-file';
import { ProblemError } from '../src/shared/problems';
import { EXAMPLES } from './support/engine';
import { runNode, tryNode } from './support/run';
import { makeTable } from './support/tables';

const ODD_VALUES = [
  null,
  '',
  '__proto__',
  'constructor',
  'load',
  'split.test',
  'model',
  -1,
  1e308,
  0.5,
  [],
  {},
  [[]],
  true,
];

function placesIn(value, path = []) {
  if (typeof value !== 'object' || value === null) return [path];
  return [path, ...Object.keys(value).flatMap((key) => placesIn(value[key], [...path, key]))];
}

/** A valid file with a few of its values replaced or removed, or a stretch of its text cut out. */
function damage(text) {
  const change = fc.tuple(
    fc.constantFrom(...placesIn(JSON.parse(text)).slice(1)),
    fc.oneof(fc.constantFrom(undefined, ...ODD_VALUES), fc.jsonValue({ maxDepth: 2 })),
  );
  const changed = fc.array(change, { minLength: 1, maxLength: 3 }).map((changes) => {
    const file = JSON.parse(text);
    for (const [path, value] of changes) {
      const parent = path.slice(0, -1).reduce((item, key) => item?.[key], file);
      if (typeof parent === 'object' && parent !== null)
        parent[path.at(-1)] = structuredClone(value);
    }
    return JSON.stringify(file);
  });
  const cut = fc
    .tuple(fc.nat(text.length), fc.nat(40))
    .map(([start, length]) => text.slice(0, start) + text.slice(start + length));
  return fc.oneof({ arbitrary: changed, weight: 4 }, { arbitrary: cut, weight: 1 });
}

/** Undefined where the input is refused by name; any other failure fails the test. */
function tryParse(parse) {
  try {
    return parse();
  } catch (error) {
    if (error instanceof ProblemError) return undefined;
    throw error;
  }
}

const unnamed = (problems) => problems.filter(({ code }) => code === 'internal-error');

test('a damaged pipeline is refused by name, or can be checked, laid out and saved', async () => {
  let opened = 0;
  const property = fc.asyncProperty(
    damage(readFileSync(join(EXAMPLES, 'iris-virginica.kindling'), 'utf8')),
    async (text) => {
      const pipeline = tryParse(() => parsePipeline(text));
      if (!pipeline) return;
      opened++;
      const { nodes } = await checkPlan(compile(pipeline, EXAMPLES, registry), registry);
      expect(unnamed(Object.values(nodes).flatMap(({ problems }) => problems))).toEqual([]);
      const saved = formatPipeline(await layOut(pipeline, true));
      expect(formatPipeline(parsePipeline(saved))).toBe(saved);
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 400 });
  expect(opened).toBeGreaterThan(100);
});

test('a damaged model is refused by name, or scores', async () => {
  const table = makeTable({ y: [0, 1, 0, 1, 1], k: ['a', 'b', 'b', 'a', 'c'], x: [1, 2, 3, 4, 5] });
  const { model } = await runNode(
    'decision-tree',
    {},
    (await runNode('formula', { formula: 'y ~ .' }, table)).table,
  );
  const property = fc.asyncProperty(damage(formatModel(model)), async (text) => {
    const loaded = tryParse(() => parseModel(text, { registry }));
    if (loaded)
      expect(unnamed((await tryNode('predict', {}, { model: loaded, table })).problems)).toEqual(
        [],
      );
  });
  await fc.assert(property, { seed: 1, numRuns: 500 });
});

test('any formula gives distinct terms over known columns, or a named problem', () => {
  const columns = ['y', 'a', 'b', 'c d'];
  const piece = fc.oneof(
    { arbitrary: fc.constantFrom(...'ab.+-:*^()012 `"~', '`c d`', '99999999999'), weight: 9 },
    { arbitrary: fc.string({ unit: 'binary', maxLength: 2 }), weight: 1 },
  );
  const property = fc.property(fc.array(piece, { maxLength: 12 }), (pieces) => {
    const { terms = [] } = tryParse(() => parseFormula(`y ~ ${pieces.join('')}`, columns)) ?? {};
    expect(columns).toEqual(expect.arrayContaining(terms.flat()));
    expect(new Set(terms.map((term) => term.toSorted().join())).size).toBe(terms.length);
  });
  fc.assert(property, { seed: 1, numRuns: 3000 });
});

test('a formula that would expand without end is refused', () => {
  const columns = Array.from({ length: 60 }, (_, i) => `x${i}`);
  expect(() => parseFormula('~ .^50', columns)).toThrow(/more than 20,000 terms/);
});

import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { formatPipeline, parsePipeline } from '../src/engine/pipeline/format';
import { EXAMPLES, kindling, startEngine } from './support/engine';
import { scratchFolder } from './support/run';

const warningsIn = ({ nodes }) =>
  Object.values(nodes).flatMap(({ problems }) =>
    problems.filter(({ severity }) => severity !== 'note'),
  );
const metric = (node, name) => node.result.metrics[name];

/** The exact figures come from NumPy and statsmodels on the rows that PySpark's split picks. */
const EXPECTATIONS = {
  census({ split, test: tested }) {
    expect([split.tables.train.rows, split.tables.test.rows]).toEqual([21_174, 8_988]);
    expect(metric(tested, 'areaUnderROC')).toBeCloseTo(0.8527, 4);
  },
  'census-tuned': ({ test: tested }) =>
    expect(metric(tested, 'areaUnderROC')).toBeGreaterThan(0.88),
  diamonds: ({ test: tested }) => expect(metric(tested, 'r2')).toBeCloseTo(0.9142, 4),
  'iris-species': ({ test: tested }) => expect(metric(tested, 'accuracy')).toBeGreaterThan(0.85),
  'iris-virginica'({ tune }) {
    expect(tune.result.candidates).toHaveLength(165);
    expect(tune.result.score).toBeGreaterThan(0.98);
  },
  loans({ test: tested, 'test-auto': auto }) {
    expect(metric(tested, 'recall')).toBeGreaterThan(0.6);
    expect(metric(auto, 'areaUnderROC')).toBeGreaterThan(metric(tested, 'areaUnderROC'));
  },
  wrangling: ({ unique, ranked }) =>
    expect([unique.tables.table.rows, ranked.tables.table.rows]).toEqual([600, 4 * 3]),
};

test.each(readdirSync(EXAMPLES).filter((name) => name.endsWith('.kindling')))(
  '%s runs without a warning',
  async (name) => {
    const text = readFileSync(join(EXAMPLES, name), 'utf8');
    const pipeline = parsePipeline(text);
    expect(formatPipeline(pipeline)).toBe(text);
    const engine = startEngine();
    const report = await engine.run(pipeline, EXAMPLES, { views: true });
    expect([...warningsIn(report), ...warningsIn(await engine.check(pipeline, EXAMPLES))]).toEqual(
      [],
    );
    EXPECTATIONS[name.replace('.kindling', '')](report.nodes);
  },
);

test('the loans example exports without its Auto model, unless a file is written from that', () => {
  const cwd = scratchFolder();
  const args = ['export', 'a.kindling', '-o', 'a.py'];
  const pipeline = parsePipeline(readFileSync(join(EXAMPLES, 'loans.kindling'), 'utf8'));
  pipeline.nodes[0].params.path = join(EXAMPLES, pipeline.nodes[0].params.path);
  writeFileSync(join(cwd, 'a.kindling'), formatPipeline(pipeline));
  const { status, stderr } = kindling(args, { cwd });
  expect([status, stderr]).toEqual([0, expect.stringContaining('leaves out "auto", "test-auto"')]);

  const params = { path: 'a.kindling-model' };
  pipeline.nodes.push({ id: 'keep', type: 'save-model', inputs: { model: 'auto' }, params });
  writeFileSync(join(cwd, 'a.kindling'), formatPipeline(pipeline));
  expect(kindling(args, { cwd }).status).toBe(1);
});

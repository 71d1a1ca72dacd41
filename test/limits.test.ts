import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { zipSync } from 'fflate';
import { expect, test } from 'vitest';
import { LIMITS } from '../src/shared/limits';
import { kindling } from './support/engine';
import { chain, folderWith, LOAD, series } from './support/pipelines';
import { scratchFolder } from './support/run';

// `kindling` also ends a process that takes over a minute, and then there is no report.
const CAPPED = {
  NODE_OPTIONS: '--max-old-space-size=400',
  KINDLING_MEMORY_MB: '200',
  KINDLING_THREADS: '1',
};

function run(cwd, nodes, env = {}) {
  writeFileSync(join(cwd, 'a.kindling'), JSON.stringify({ kindling: 1, nodes }));
  return JSON.parse(
    kindling(['run', 'a.kindling', '--json'], { cwd, env: { ...CAPPED, ...env } }).stdout,
  );
}

test('each node refuses input past its limit, naming the limit', () => {
  const rows = 10_500;
  const cwd = folderWith({
    name: series(rows, (row) => `n${row}`),
    k: series(rows, (row) => `k${row % 300}`),
    j: series(rows, (row) => `j${row % 301}`),
    same: series(rows, () => 1),
    x: series(rows, (row) => row % 7),
  });
  writeFileSync(
    join(cwd, 'wide.csv'),
    `${series(LIMITS.columns + 1, (i) => `c${i}`)}\n${series(LIMITS.columns + 1, () => 1)}\n`,
  );
  writeFileSync(join(cwd, 'long.csv'), `a,b\n1,x\n2,${'y'.repeat(LIMITS.cellBytes + 1)}\n`);
  const table = { table: 'load' };
  const grid = ['regParam', 'tol'].map((param) => ({
    node: 'model',
    param,
    values: series(100, (i) => i + 1),
  }));
  const { nodes } = run(
    cwd,
    chain(
      LOAD,
      ['columns', 'load', { path: 'wide.csv' }],
      ['cell', 'load', { path: 'long.csv' }],
      ['levels', 'one-hot', { columns: ['name'] }, table],
      ['slots', 'formula', { formula: 'x ~ k:j' }, table],
      ['depth', 'filter', { where: `${'('.repeat(5000)}x > 1${')'.repeat(5000)}` }, table],
      ['growth', 'join', { on: ['same'] }, { left: 'load', right: 'load' }],
      ['assemble', 'assemble', { columns: ['same'] }, table],
      ['classes', 'logistic-regression', { label: 'k' }],
      ['model', 'linear-regression', { label: 'x' }, { table: 'assemble' }],
      ['grid', 'tune', { grid }, { model: 'model' }],
    ),
  );
  const expected = {
    columns: '20,000',
    cell: '2 MB',
    levels: '10,000',
    slots: '50,000',
    depth: '200',
    growth: '100,000,000',
    classes: '200',
    grid: '5,000',
  };
  for (const [id, limit] of Object.entries(expected)) {
    expect(nodes[id].problems[0], id).toMatchObject({
      severity: 'error',
      message: expect.stringContaining(limit),
    });
  }
});

test('a table past the memory limit is refused with the way to Spark', () => {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, 'data.csv'), `a,b,c,d\n${'1,2,3,4\n'.repeat(1_000_000)}`);
  const { nodes } = run(cwd, chain(LOAD), { KINDLING_MEMORY_MB: '8' });
  expect(nodes.load.problems).toMatchObject([
    { code: 'too-large', message: expect.stringMatching(/limit is 8 MB.*Spark/) },
  ]);
});

test('too many nodes, and an archive of too many files, are refused as a whole', () => {
  const cwd = scratchFolder();
  expect(
    run(
      cwd,
      series(LIMITS.nodes + 1, (i) => ({ id: `n${i}`, type: 'load' })),
    ).problems,
  ).toMatchObject([{ code: 'too-many-nodes' }]);
  const files = series(LIMITS.archiveEntries + 1, (i) => [`f${i}`, new Uint8Array(0)]);
  writeFileSync(join(cwd, 'a.zip'), zipSync(Object.fromEntries(files), { level: 0 }));
  const { problems } = JSON.parse(
    kindling(['run', 'a.zip', '--json'], { cwd, env: CAPPED }).stdout,
  );
  expect(problems[0].message).toContain('10,000');
});

test('a chain of as many nodes as are allowed runs, unless one column passes through too many', () => {
  const filters = series(LIMITS.nodes - 300, (i) => [`f${i}`, 'drop-missing']);
  const renames = series(299, (i) => [
    `r${i + 1}`,
    'rename',
    { names: { [`c${i}`]: `c${i + 1}` } },
  ]);
  const { nodes } = run(folderWith({ c0: [1, 2] }), chain(LOAD, ...filters, ...renames));
  expect(nodes.r250.tables.table.head).toEqual([[1], [2]]);
  expect(nodes.r251.problems).toMatchObject([{ code: 'too-many-steps' }]);
});

test('the manual names every limit', () => {
  const manual = readFileSync('docs/limits.md', 'utf8');
  expect(Object.keys(LIMITS).filter((name) => !manual.includes(`\`${name}\``))).toEqual([]);
});

import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { kindling } from './support/engine';
import { chain, folderWith, LOAD } from './support/pipelines';

// Least squares by hand: salary = 0.56 · age - 6.6.
function salaryFolder() {
  const cwd = folderWith({ age: [20, 30, 40, 50], salary: [5, 10, 15, 22] });
  const nodes = chain(
    LOAD,
    ['assemble', 'assemble', { columns: ['age'] }],
    ['model', 'linear-regression', { label: 'salary' }],
  );
  writeFileSync(join(cwd, 'a.kindling'), JSON.stringify({ kindling: 1, nodes }));
  return cwd;
}

test('run prints the report on stdout and progress on stderr', () => {
  const { status, stdout, stderr } = kindling(['run', 'a.kindling', '--json', '--head', '1'], {
    cwd: salaryFolder(),
  });
  const report = JSON.parse(stdout);
  expect([status, report.kindling, report.engine, report.status]).toEqual([0, 1, 'local', 'done']);
  expect(report.nodes.assemble.tables.table).toEqual({
    rows: 4,
    columns: [
      { name: 'age', type: 'integer' },
      { name: 'salary', type: 'integer' },
      { name: 'features', type: 'vector' },
    ],
    head: [[20, 5, [20]]],
  });
  expect(report.nodes.model.result).toMatchObject({
    intercept: expect.closeTo(-6.6, 9),
    coefficients: { age: expect.closeTo(0.56, 9) },
  });
  expect(stderr).toContain('model: done');
});

test('--set takes JSON or text, and a path from the working folder', () => {
  const cwd = join(salaryFolder(), 'elsewhere');
  mkdirSync(cwd);
  writeFileSync(join(cwd, 'other.csv'), 'x,2024\n1,3\n2,5\n4,9\n');
  const sets = [
    'load.path=other.csv',
    'load.header=true',
    'assemble.columns=["x"]',
    'model.label=2024',
  ].flatMap((set) => ['--set', set]);
  const { stdout } = kindling(['run', '../a.kindling', '--json', ...sets], { cwd });
  expect(JSON.parse(stdout).nodes.model.result.coefficients.x).toBeCloseTo(2, 9);
});

test('a failing node gives status 1, its problem, and skips the nodes below', () => {
  const { status, stdout } = kindling(
    ['run', 'a.kindling', '--set', 'assemble.columns=["aeg\\u001b[2J"]'],
    { cwd: salaryFolder() },
  );
  expect(status).toBe(1);
  expect(stdout).toMatch(/no column "aeg\\u001b\[2J".*\nmodel +skipped/);
});

test.each(['run', 'check'])('%s reports a missing file as JSON too', (command) => {
  const { status, stdout } = kindling([command, 'gone.kindling', '--json']);
  expect([status, JSON.parse(stdout)]).toMatchObject([
    1,
    { status: 'failed', problems: [{ code: 'file-not-found' }] },
  ]);
});

test('check gives the columns of every node without running', () => {
  const { status, stdout } = kindling(['check', 'a.kindling', '--json'], { cwd: salaryFolder() });
  expect([status, JSON.parse(stdout).nodes.assemble.tables.table.columns[2]]).toEqual([
    0,
    { name: 'features', type: 'vector' },
  ]);
});

test.each([
  [[]],
  [['run']],
  [['run', 'a.kindling', '--head', 'x']],
  [['run', 'a.kindling', '--set', 'lod.path=b']],
])('%j is wrong usage', (args) => {
  expect(kindling(args, { cwd: salaryFolder() })).toMatchObject({ status: 2, stdout: '' });
});

import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, ROOT, test } from '../support';

const QUIETLY = ['--loglevel=error', '--no-audit', '--no-fund', '--prefer-offline'];

function npm(cwd: string, ...args: string[]): void {
  execFileSync('npm', [...args, ...QUIETLY], { cwd });
}

/** Trains on an installed example's data, scores with the saved model, and serves the editor. */
async function expectWorking(command: string, installed: string, cwd: string): Promise<void> {
  const example = join(installed, 'resources/examples/census.kindling');
  const data = join(installed, 'resources/examples/data/census.csv');
  const pipeline = JSON.parse(readFileSync(example, 'utf8'));
  const keep = { id: 'keep', type: 'save-model', inputs: { model: 'model' } };
  pipeline.nodes.push({ ...keep, params: { path: 'census.kindling-model' } });
  writeFileSync(join(cwd, 'census.kindling'), JSON.stringify(pipeline));
  const kindling = (...args: string[]) =>
    String(execFileSync(command, args, { cwd, stdio: 'pipe' }));

  const report = JSON.parse(
    kindling('run', 'census.kindling', '--json', `--set=load.path=${data}`),
  );
  expect(report.nodes.test.result.metrics.areaUnderROC).toBeCloseTo(0.8527, 3);
  kindling('predict', 'census.kindling-model', data, '-o', 'scored.csv');
  expect(readFileSync(join(cwd, 'scored.csv'), 'utf8').slice(0, 1000)).toContain('prediction');

  const server = spawn(command, ['serve'], { cwd, env: { ...process.env, KINDLING_DATA: cwd } });
  try {
    const [printed] = await once(server.stdout, 'data');
    const page = await fetch(/http:\S+/.exec(String(printed))?.[0] ?? '');
    expect(await page.text()).toContain('id="root"');
  } finally {
    server.kill();
  }
}

/** Runs the manual's example of the API, and checks its types against the installed package. */
function expectApiWorking(cwd: string): void {
  const manual = readFileSync(join(ROOT, 'docs/command-line.md'), 'utf8');
  const [, example] = /## API.*?```js\n(.*?)```/s.exec(manual);
  for (const name of ['example.mjs', 'example.mts']) writeFileSync(join(cwd, name), example);
  const node = (...args: string[]) => spawnSync(process.execPath, args, { cwd, encoding: 'utf8' });
  expect(node('example.mjs').stdout).toMatch(/^done\n.*setosa\n$/s);

  const nodeTypes = ['--types', 'node', '--typeRoots', join(ROOT, 'node_modules/@types')];
  const options = ['--noEmit', '--strict', '--module', 'nodenext', ...nodeTypes];
  const checked = node(join(ROOT, 'node_modules/typescript/bin/tsc'), ...options, 'example.mts');
  expect(checked).toMatchObject({ stdout: '', status: 0 });
}

test.skip(process.platform === 'win32', 'The commands are laid out differently there.');

test('a global install of the tarball works outside the checkout', async ({ folder }) => {
  npm(ROOT, 'pack', `--pack-destination=${folder}`);
  npm(folder, 'install', '--global', `--prefix=${folder}`, `./${readdirSync(folder)[0]}`);
  const installed = join(folder, 'lib/node_modules/kindling');
  await expectWorking(join(folder, 'bin/kindling'), installed, folder);
  expectApiWorking(join(folder, 'lib'));
});

test('an install from a git URL builds itself and works', async ({ folder }) => {
  writeFileSync(join(folder, 'package.json'), '{}');
  npm(folder, 'install', `git+${pathToFileURL(ROOT)}`);
  const installed = join(folder, 'node_modules/kindling');
  await expectWorking(join(folder, 'node_modules/.bin/kindling'), installed, folder);
});

import { existsSync, mkdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { onPath, systemBrowser } from './browser.js';
import { nodeSucceeds, ROOT, succeeds, Unavailable } from './commands.js';
import { startDatabases } from './databases.js';
import { electronForTests, hasDisplay } from './electron.js';
import { pythonWith } from './python.js';

const PYTHON_LINTERS = ['ruff==0.17.8', 'mypy==2.5.0'];
const REPORT = join(ROOT, '.cache/test-report.json');
const PLAYWRIGHT = 'node_modules/@playwright/test/cli.js';

const tally = (outcomes) => ({
  passed: outcomes.filter(Boolean).length,
  failed: outcomes.filter((outcome) => !outcome).length,
});

/** A runner that fails, or runs no test, counts as a failure even if no test did. */
function runAndCount(runTests, readCounts) {
  mkdirSync(join(ROOT, '.cache'), { recursive: true });
  rmSync(REPORT, { force: true });
  const hasSucceeded = runTests();
  if (!existsSync(REPORT)) return tally([false]);
  const counts = readCounts(JSON.parse(readFileSync(REPORT, 'utf8')));
  return hasSucceeded && counts.passed > 0 ? counts : { ...counts, failed: counts.failed || 1 };
}

function vitest(args) {
  const reporters = ['--reporter=default', '--reporter=json', `--outputFile.json=${REPORT}`];
  return runAndCount(
    () => nodeSucceeds(['node_modules/vitest/vitest.mjs', 'run', ...reporters, ...args]),
    (report) => ({
      passed: report.numPassedTests,
      failed: report.numFailedTests,
      skipped: report.numPendingTests,
    }),
  );
}

function prepareSpark() {
  if (!onPath('java') && !process.env.JAVA_HOME) throw new Unavailable('Install Java 17 or 21.');
  if (!process.env.KINDLING_PYTHON && !nodeSucceeds(['bin/kindling.js', 'spark', 'setup']))
    throw new Unavailable('PySpark could not be installed; see above.');
  // The tests' JVMs are short-lived, so optimising their code would cost more than it saves.
  process.env.JAVA_TOOL_OPTIONS ??=
    '-XX:TieredStopAtLevel=1 -XX:+UseSerialGC -XX:ReservedCodeCacheSize=256m';
}

function playwright(project, args, command = [process.execPath]) {
  const [program, ...start] = command;
  const test = [PLAYWRIGHT, 'test', `--project=${project}`, '--reporter=list,json', ...args];
  const env = { ...process.env, PLAYWRIGHT_JSON_OUTPUT_FILE: REPORT };
  return runAndCount(
    () => succeeds(program, [...start, ...test], { env }),
    ({ stats }) => ({ passed: stats.expected, failed: stats.unexpected, skipped: stats.skipped }),
  );
}

export async function playwrightWithElectron(project, args) {
  if (!hasDisplay() && !onPath('xvfb-run'))
    throw new Unavailable('There is no display. Install xvfb and xauth.');
  const electron = await electronForTests();
  const asNode = { env: { ...process.env, ELECTRON_RUN_AS_NODE: '1' }, stdio: 'ignore' };
  if (!succeeds(electron, ['--version'], asNode))
    throw new Unavailable('Electron does not start. Installing chromium brings its libraries.');
  const onVirtualScreen = ['xvfb-run', '-a', '-s', '-screen 0 1920x1200x24', process.execPath];
  return playwright(project, args, hasDisplay() ? undefined : onVirtualScreen);
}

/** Each takes arguments for its runner, and gives its counts or throws `Unavailable`. */
export const SUITES = {
  lint: () =>
    tally([
      nodeSucceeds(['node_modules/eslint/bin/eslint.js', '.']),
      nodeSucceeds(['scripts/check-layers.js']),
      nodeSucceeds(['node_modules/knip/bin/knip.js', '--no-progress']),
      nodeSucceeds(['node_modules/prettier/bin/prettier.cjs', '--check', '.']),
    ]),

  python() {
    const python = pythonWith(PYTHON_LINTERS);
    const tools = [['ruff', 'check'], ['ruff', 'format', '--check'], ['mypy']];
    return tally(tools.map((tool) => succeeds(python, ['-m', ...tool])));
  },

  types: () => tally([nodeSucceeds(['node_modules/typescript/bin/tsc'])]),

  unit: vitest,

  desktop: (args) => playwrightWithElectron('desktop', args),

  async browser(args) {
    const { chromium } = await import('@playwright/test');
    const hasBrowser = systemBrowser() || existsSync(chromium.executablePath());
    if (!hasBrowser && !nodeSucceeds([PLAYWRIGHT, 'install', 'chromium']))
      throw new Unavailable('Install Chromium, Chrome or Edge.');
    return playwright('browser', args);
  },

  spark(args) {
    prepareSpark();
    return vitest(['--config', 'vitest.spark.config.ts', ...args]);
  },

  'spark-app'(args) {
    prepareSpark();
    return playwrightWithElectron('spark', args);
  },

  async databases(args) {
    prepareSpark();
    await startDatabases();
    return vitest(['--config', 'vitest.databases.config.ts', ...args]);
  },

  async 'databases-app'(args) {
    await startDatabases();
    return playwrightWithElectron('databases', args);
  },

  install: (args) => playwrightWithElectron('install', args),

  screenshots: (args) => playwrightWithElectron('screenshots', args),
};

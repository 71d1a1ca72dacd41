import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { npmSucceeds, ROOT } from './commands.js';

function readJson(path) {
  const file = join(ROOT, path);
  return existsSync(file) ? JSON.parse(readFileSync(file, 'utf8')) : undefined;
}

function hasDependencies() {
  const { packages } = readJson('package-lock.json');
  const { dependencies, devDependencies } = packages[''];
  return Object.keys({ ...dependencies, ...devDependencies })
    .map((name) => `node_modules/${name}`)
    .every((folder) => readJson(`${folder}/package.json`)?.version === packages[folder].version);
}

function stop(message) {
  console.error(message);
  process.exit(1);
}

function requireNode() {
  const least = readJson('package.json').engines.node.replace('>=', '');
  if (process.versions.node.localeCompare(least, 'en', { numeric: true }) < 0)
    stop(`Kindling needs Node ${least} or newer, and this is ${process.versions.node}.`);
}

/** Takes a fresh or updated clone to a built one, or ends the process saying why not. */
export function installAndBuild() {
  requireNode();
  if (!hasDependencies()) {
    console.error('Installing the dependencies…');
    const flags = ['--include=dev', '--ignore-scripts', '--no-audit', '--no-fund'];
    if (!npmSucceeds(['ci', '--loglevel=error', ...flags]))
      stop('The dependencies could not be installed. Check that you are online.');
  }
  console.error('Building…');
  if (!npmSucceeds(['run', '--silent', 'build'])) stop('The build failed.');
}

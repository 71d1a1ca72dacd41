// `npm start [FILE]`: sets up what is missing and opens the app, or else serves the editor.
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { nodeSucceeds, ROOT } from './lib/commands.js';
import { appElectron, appEnvironment, hasDisplay, SANDBOX_FLAGS } from './lib/electron.js';
import { installAndBuild } from './lib/set-up.js';

const START_UP_MS = 10_000;
const files = process.argv.slice(2);
const cwd = process.env.INIT_CWD ?? process.cwd();

/** Waits until the app has ended. Gives the reason if it never opened. */
function runApp() {
  if (!hasDisplay()) return 'There is no display';
  const electron = appElectron();
  if (!electron) return 'Electron could not be downloaded';
  const started = Date.now();
  const options = { cwd, env: appEnvironment(), stdio: 'inherit' };
  const { status, signal } = spawnSync(electron, [...SANDBOX_FLAGS, ROOT, ...files], options);
  process.exitCode = status ?? 1;
  const hasFailed = status !== 0 && signal !== 'SIGINT' && Date.now() - started < START_UP_MS;
  return hasFailed ? 'Electron could not start' : undefined;
}

installAndBuild();
const obstacle = runApp();
if (obstacle) {
  console.log(`${obstacle}, so the editor is served to your browser instead.`);
  const serve = [join(ROOT, 'bin/kindling.js'), 'serve', ...files.slice(0, 1)];
  process.exitCode = nodeSucceeds(serve, { cwd }) ? 0 : 1;
}

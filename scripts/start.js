// `npm start [FILE]`: sets up what is missing and opens the app, or else serves the editor.
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { nodeSucceeds, ROOT } from './lib/commands.js';
import { hasDisplay, officialElectron, SANDBOX_FLAGS } from './lib/electron.js';
import { installAndBuild } from './lib/set-up.js';

const START_UP_MS = 10_000;
const files = process.argv.slice(2);
const cwd = process.env.INIT_CWD ?? process.cwd();

/** Waits until the app has ended. Gives the reason if it never opened. */
function runApp() {
  if (!hasDisplay()) return 'There is no display';
  // The electron package reads this variable too, for a runtime that was obtained some other way.
  const own = process.env.ELECTRON_OVERRIDE_DIST_PATH;
  const electron = own ? join(own, 'electron') : officialElectron();
  if (!electron) return 'Electron could not be downloaded';
  // Some editors' terminals set this, and it would turn Electron into plain Node.
  const { ELECTRON_RUN_AS_NODE, ...env } = process.env;
  const started = Date.now();
  const options = { cwd, env, stdio: 'inherit' };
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

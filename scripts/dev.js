// `npm run dev [FILE]`: opens the app. The window reloads as you edit, and the rest is rebuilt.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { ROOT } from './lib/commands.js';
import { appElectron, appEnvironment, hasDisplay, SANDBOX_FLAGS } from './lib/electron.js';
import { installAndBuild } from './lib/set-up.js';

// One edit may rebuild several bundles, and should restart the app once.
const RESTART_DELAY_MS = 1000;

installAndBuild();
const electron = hasDisplay() && appElectron();
if (!electron) {
  console.error('This needs a display and Electron. `npm start` serves the editor without them.');
  process.exit(1);
}
process.chdir(ROOT);
const { build, createServer, mergeConfig } = await import('vite');
const { resolveConfig } = await import('electron-vite');
const { config } = await resolveConfig({}, 'serve', 'development');
const server = await (await createServer(config.renderer)).listen();

let app;
let restartTimer;

function startApp() {
  app = spawn(electron, [...SANDBOX_FLAGS, ROOT, ...process.argv.slice(2)], {
    cwd: process.env.INIT_CWD,
    env: { ...appEnvironment(), KINDLING_DEV_SERVER: server.resolvedUrls.local[0] },
    stdio: 'inherit',
  });
  app.on('exit', (status) => process.exit(status ?? 1));
}

async function restartApp() {
  if (app) {
    console.log('Rebuilt. Restarting the app; unsaved work is offered on the start screen.');
    // A normal quit would wait at the question about unsaved changes.
    app.removeAllListeners('exit').kill('SIGKILL');
    await once(app, 'exit');
  }
  startApp();
}

let building = 0;

/** Resolves after the first build. */
async function watch(settings) {
  const watcher = await build(mergeConfig(settings, { logLevel: 'warn', build: { watch: {} } }));
  await new Promise((resolve) => {
    watcher.on('event', ({ code }) => {
      if (code === 'START') {
        building++;
        clearTimeout(restartTimer);
      }
      if (code !== 'END') return;
      building = Math.max(0, building - 1);
      clearTimeout(restartTimer);
      if (app && building === 0) restartTimer = setTimeout(restartApp, RESTART_DELAY_MS);
      resolve();
    });
  });
}

await Promise.all(
  [{ configFile: 'vite.engine.config.ts' }, config.main, config.preload].map(watch),
);
process.on('exit', () => app.kill('SIGKILL'));
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit());
startApp();

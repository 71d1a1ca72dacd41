import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import {
  _electron,
  chromium,
  expect,
  test as base,
  type ElectronApplication,
  type Page,
} from '@playwright/test';
import { systemBrowser } from '../../scripts/lib/browser.js';
import { ROOT } from '../../scripts/lib/commands.js';
import { presentElectron, SANDBOX_FLAGS } from '../../scripts/lib/electron.js';
import { stubDialogs, type Dialogs } from './dialogs';

export { expect, ROOT };
export const EXAMPLES = join(ROOT, 'resources/examples');
const CLI = join(ROOT, 'bin/kindling.js');

export interface LaunchOptions {
  /** A pipeline or archive to give as the argument. */
  file?: string;
  /** Of the page; 1280 × 800 unless given. */
  size?: [width: number, height: number];
}

export interface Launched {
  app: ElectronApplication;
  page: Page;
  dialogs: Dialogs;
  /** Clicks an item of the native menus, by the start of its label. */
  menu(label: string): Promise<void>;
  /** Starts the program a second time, as a double click on a file does. */
  startAgain(file: string): Promise<unknown>;
  /** Ends the app at once, as a power cut would. */
  kill(): Promise<void>;
}

interface Fixtures {
  scratch: string;
  /** An empty folder for the test's own files. */
  folder: string;
  /** Starts the desktop app. The launches of one test share a private user-data folder. */
  launch(options?: LaunchOptions): Promise<Launched>;
  /** Starts `kindling serve` in `folder` and opens it in Chromium. */
  serve(file?: string): Promise<Page>;
}

const DEFAULT_SIZE: [number, number] = [1280, 800];

async function clickMenu(app: ElectronApplication, label: string): Promise<void> {
  const click = (): Promise<boolean> =>
    app.evaluate(({ Menu }, start) => {
      const items = Menu.getApplicationMenu()?.items.flatMap((menu) => menu.submenu?.items ?? []);
      const item =
        items?.find((each) => each.label === start) ??
        items?.find((each) => each.label.startsWith(start));
      if (item?.enabled) item.click();
      return item?.enabled === true;
    }, label);
  await expect.poll(click, { message: `an enabled menu item "${label}"` }).toBe(true);
}

async function launchApp(dataFolder: string, options: LaunchOptions): Promise<Launched> {
  const { file, size = DEFAULT_SIZE } = options;
  const args = [...SANDBOX_FLAGS, '--disable-gpu', ROOT];
  const env = { ...process.env, KINDLING_DATA: dataFolder };
  const app = await _electron.launch({
    executablePath: presentElectron(),
    args: file ? [...args, file] : args,
    env,
  });
  const child = app.process();
  const exited = once(child, 'exit');
  const dialogs = await stubDialogs(app);
  const page = await app.firstWindow();
  await page.setViewportSize({ width: size[0], height: size[1] });
  return {
    app,
    page,
    dialogs,
    menu: (label) => clickMenu(app, label),
    startAgain: (other) =>
      once(spawn(presentElectron(), [...args, other], { env, stdio: 'ignore' }), 'exit'),
    async kill() {
      child.kill('SIGKILL');
      await exited;
    },
  };
}

export const test = base.extend<Fixtures>({
  // eslint-disable-next-line no-empty-pattern -- Playwright reads the dependencies from the pattern.
  async scratch({}, use) {
    const scratch = realpathSync(mkdtempSync(join(tmpdir(), 'kindling-')));
    await use(scratch);
    // The children of a killed app may write for a moment longer.
    await expect(() => rmSync(scratch, { recursive: true, force: true })).toPass();
  },

  async folder({ scratch }, use) {
    mkdirSync(join(scratch, 'work'));
    await use(join(scratch, 'work'));
  },

  async launch({ scratch }, use) {
    const all: Launched[] = [];
    await use(async (options = {}) => {
      const launched = await launchApp(join(scratch, 'user-data'), options);
      all.push(launched);
      return launched;
    });
    await Promise.all(all.map((launched) => launched.kill()));
  },

  async serve({ scratch, folder }, use) {
    const browser = await chromium.launch({ executablePath: systemBrowser() });
    const stops: (() => unknown)[] = [() => browser.close()];
    await use(async (file) => {
      const server = spawn(process.execPath, [CLI, 'serve', ...(file ? [file] : [])], {
        cwd: folder,
        env: { ...process.env, KINDLING_DATA: join(scratch, 'user-data') },
        stdio: ['ignore', 'pipe', 'inherit'],
      });
      stops.push(() => server.kill());
      const [printed] = await once(server.stdout, 'data');
      const [width, height] = DEFAULT_SIZE;
      const page = await (await browser.newContext({ viewport: { width, height } })).newPage();
      await page.goto(/http:\S+/.exec(String(printed))?.[0] ?? '');
      return page;
    });
    for (const stop of stops) await stop();
  },
});

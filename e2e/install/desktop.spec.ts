import { execFileSync, spawn } from 'node:child_process';
import { dirname, join } from 'node:path';
import { createInterface } from 'node:readline';
import { chromium } from '@playwright/test';
import sqlite from 'node-sqlite3-wasm';
import { presentElectron, SANDBOX_FLAGS, STAND_IN } from '../../scripts/lib/electron.js';
import { expect, ROOT, test } from '../support';
import { loadCard, loading, press, put } from '../support/files';

function packageInto(folder: string): string {
  const electron = presentElectron();
  const version =
    electron === STAND_IN.executable ? [`-c.electronVersion=${STAND_IN.version}`] : [];
  const settings = [`-c.directories.output=${folder}`, `-c.electronDist=${dirname(electron)}`];
  const builder = 'node_modules/electron-builder/cli.js';
  execFileSync(process.execPath, [builder, '--linux', 'dir', ...settings, ...version], {
    cwd: ROOT,
  });
  return join(folder, 'linux-unpacked/kindling');
}

test('the packaged app runs the census example and reads SQLite away from the checkout', async ({
  folder,
}) => {
  test.skip(process.platform !== 'linux', 'Only the Linux folder can be run without installing.');
  // The fuses shut out Playwright's Electron driver, which needs Node's inspector.
  const flags = [...SANDBOX_FLAGS, '--disable-gpu', '--remote-debugging-port=0'];
  const program = packageInto(folder);
  const env = { ...process.env, KINDLING_DATA: join(folder, 'data'), ELECTRON_RUN_AS_NODE: '1' };
  const app = spawn(program, flags, { cwd: folder, env });
  try {
    let address = '';
    for await (const line of createInterface(app.stderr)) {
      address = /ws:\S+/.exec(line)?.[0] ?? '';
      if (address) break;
    }
    app.stderr.resume();
    const [context] = (await chromium.connectOverCDP(address)).contexts();
    const page = context.pages()[0] ?? (await context.waitForEvent('page'));
    await page.getByRole('button', { name: /^Census income Who/ }).click();
    await expect(page.getByText('AUC 0.853').first()).toBeVisible({ timeout: 60_000 });

    const database = new sqlite.Database(join(folder, 'a.db'));
    database.exec('CREATE TABLE t AS VALUES (1), (2)');
    database.close();
    const file = put(join(folder, 'a.kindling'), loading('a.db'));
    spawn(program, [...SANDBOX_FLAGS, file], { cwd: folder, env, stdio: 'ignore' });
    const second = await context.waitForEvent('page');
    await press(second, 'Run');
    await expect(loadCard(second)).toContainText('2 rows');
  } finally {
    app.kill('SIGKILL');
  }
});

import { spawnSync } from 'node:child_process';
import { mkdirSync, readdirSync, utimesSync, writeFileSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { scratchFolder } from '../../../test/support/run';
import { writeAtomically } from './atomic';
import { namePartialFile } from './partial-files';

test('a save removes what killed saves left, and spares those under way', async () => {
  const [here, elsewhere, cache] = [scratchFolder(), scratchFolder(), scratchFolder()];
  vi.stubEnv('KINDLING_CACHE_DIR', cache);
  onTestFinished(() => void vi.unstubAllEnvs());
  const { pid: ended } = spawnSync(process.execPath, ['--version']);
  const leave = (folder: string, pid: number) => {
    const path = namePartialFile(join(folder, 'a.csv')).replace(`-${process.pid}-`, `-${pid}-`);
    writeFileSync(path, 'half');
    return path;
  };
  leave(here, ended);
  utimesSync(leave(here, process.pid), 0, 0);
  const underWay = leave(here, process.pid);
  const far = leave(elsewhere, ended);
  mkdirSync(join(cache, 'partial'));
  writeFileSync(join(cache, 'partial', basename(far)), far);

  await writeAtomically(join(here, 'b.csv'), (path) => writeFile(path, 'whole'));
  expect(readdirSync(here).sort()).toEqual([basename(underWay), 'b.csv']);
  expect([readdirSync(elsewhere), readdirSync(join(cache, 'partial'))]).toEqual([[], []]);
});

import { statSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scratchFolder } from '../../../test/support/run';
import {
  mergeSettings,
  readSettings,
  toConnection,
  withoutSecrets,
  writeSettings,
} from './spark-settings';

const typed = {
  kind: 'remote',
  master: '',
  remote: 'sc://here:443/;token=t0ken',
  token: '',
  python: '',
  properties: 'a.secret.key = k3y\nb 2',
} as const;

test('secrets are stored for the owner alone, never shown again, and survive an edit', async () => {
  const folder = scratchFolder();
  await writeSettings(folder, mergeSettings(typed, await readSettings(folder)));
  if (process.platform !== 'win32')
    expect(statSync(join(folder, 'spark.json')).mode & 0o077).toBe(0);
  const saved = await readSettings(folder);
  const shown = withoutSecrets(saved);
  expect(JSON.stringify(shown)).not.toMatch(/t0ken|k3y/);
  expect(toConnection(mergeSettings(shown, saved))).toEqual({
    remote: 'sc://here:443/;token=t0ken',
    properties: { 'a.secret.key': 'k3y', b: '2' },
  });
  expect(toConnection(mergeSettings({ ...shown, remote: 'sc://elsewhere' }, saved)).remote).toBe(
    'sc://elsewhere',
  );
});

test('a faulty setting is refused with its cause', () => {
  expect(() => mergeSettings({ ...typed, properties: 'a=1\nnonsense' }, typed)).toThrow('Line 2');
  expect(() => mergeSettings({ ...typed, kind: 'master' }, typed)).toThrow('Give the address');
  expect(() => mergeSettings({ ...typed, remote: 'https://here' }, typed)).toThrow('sc://HOST');
});

import { once } from 'node:events';
import { readFileSync, statSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { scratchFolder } from '../../../test/support/run';
import { folderWith, windowOpener } from '../../../test/support/workspace';
import { findConnection } from '../../engine/databases/connection';
import { ConnectionStore } from './connection-store';

const openWindow = windowOpener();
const address = {
  kind: 'postgresql',
  host: '127.0.0.1',
  port: 5432,
  database: 'sales',
  user: 'ann',
  tls: 'verify-full',
  caFile: '',
};
const DRAFT = { name: 'My shop', address, password: 'open sesame' };
const allow = async () => true;
const flip = (bytes) => Buffer.from(bytes).map((byte) => ~byte);
const createKeyStore = (isAvailable = true) => ({
  isAvailable: () => isAvailable,
  encrypt: flip,
  decrypt: (bytes) => flip(bytes).toString(),
});
const findPassword = async (store, name = 'my-shop') =>
  findConnection(name, await store.unlock([name])).password;

test('a password is stored encrypted, for its owner only, and is never listed', async () => {
  const folder = scratchFolder();
  await new ConnectionStore(folder, createKeyStore()).save(DRAFT, allow);
  const later = new ConnectionStore(folder, createKeyStore());
  expect(await findPassword(later)).toBe('open sesame');
  expect(await later.list()).toEqual([{ name: 'My shop', address, hasPassword: true }]);
  const file = join(folder, 'connections.json');
  expect(readFileSync(file, 'utf8')).not.toMatch(new RegExp(`sesame|${btoa('open sesame')}`));
  if (process.platform !== 'win32') expect(statSync(file).mode & 0o077).toBe(0);
});

test('without a key store a password lasts until the app ends', async () => {
  const folder = scratchFolder();
  const store = new ConnectionStore(folder, createKeyStore(false));
  await store.save(DRAFT, allow);
  expect(await findPassword(store)).toBe('open sesame');
  const later = new ConnectionStore(folder, createKeyStore(false));
  await expect(findPassword(later)).rejects.toThrow('type it again');
});

test('an edit keeps the password, but not for another server or less protection', async () => {
  const store = new ConnectionStore(scratchFolder(), createKeyStore());
  expect(await store.save(DRAFT, async () => false)).toBe(false);
  expect(await store.list()).toEqual([]);
  await store.save(DRAFT, allow);
  await expect(store.save({ ...DRAFT, name: 'MY_SHOP' }, allow)).rejects.toThrow('already');
  const edit = (changes) =>
    store.save({ name: 'Shop', replaces: 'My shop', address: { ...address, ...changes } }, allow);
  await expect(edit({ port: 5433 })).rejects.toThrow('Type the password again');
  await expect(edit({ tls: 'disable' })).rejects.toThrow('Type the password again');
  await edit({ database: 'other' });
  expect(await findPassword(store, 'shop')).toBe('open sesame');
  await store.remove('Shop');
  expect(await store.list()).toEqual([]);
});

test('opening, checking and automatic runs connect to nothing, and Run does', async () => {
  let visits = 0;
  const server = createServer((socket) => void (visits++, socket.destroy())).listen(0, '127.0.0.1');
  await once(server, 'listening');
  vi.stubEnv('KINDLING_DB_SHOP', `postgres://ann:secret@127.0.0.1:${server.address().port}/x`);
  onTestFinished(() => void (server.close(), vi.unstubAllEnvs()));
  const node = { id: 'db', type: 'database', params: { connection: 'shop', table: 'orders' } };
  const pipeline = { kindling: 1, nodes: [node] };
  const { at } = folderWith({ 'a.kindling': pipeline });
  const { request, run } = await openWindow(at(), at('a.kindling'));

  const { nodes } = await request('check', { pipeline });
  expect(nodes.db.problems).toMatchObject([{ code: 'not-connected' }]);
  await expect(request('sparkCode', { pipeline })).rejects.toThrow('pressed Run');
  await request('allow', { pipeline });
  expect((await run(pipeline, false)).nodes.db.status).toBe('skipped');
  expect(visits).toBe(0);
  expect((await run(pipeline)).nodes.db.problems).toMatchObject([{ code: 'database-unreachable' }]);
  expect(visits).toBe(1);
});

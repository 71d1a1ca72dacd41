import { once } from 'node:events';
import { symlinkSync } from 'node:fs';
import { get } from 'node:http';
import { expect, onTestFinished, test } from 'vitest';
import { WebSocket } from 'ws';
import { folderWith } from '../../../test/support/workspace';
import { BrowserShell } from '../../host/editor/browser-shell';
import { startServer } from './server';

async function serving() {
  const { at } = folderWith({ 'page/index.html': 'page', 'page/assets/a.js': '', 'own.js': '' });
  const server = await startServer({ port: 0, pageFolder: at('page'), onConnection() {} });
  onTestFinished(server.close);
  const { hostname, port, search, origin } = new URL(server.address);
  return {
    hostname,
    port: Number(port),
    search,
    origin,
    async fetch(path, headers = {}) {
      const [response] = await once(get({ hostname, port, path, headers }), 'response');
      return response.resume();
    },
    connect(query, options) {
      const socket = new WebSocket(`ws://${hostname}:${port}/${query}`, options);
      return once(socket, 'open').then(() => 'open', String);
    },
  };
}

test('the page needs the token and the loopback name', async () => {
  const { fetch, search, hostname } = await serving();
  expect(hostname).toBe('127.0.0.1');
  const page = await fetch(`/${search}`);
  expect(page.statusCode).toBe(200);
  expect(page.headers['content-security-policy']).toContain("script-src 'self';");
  const refused = [
    fetch('/'),
    fetch(`/?token=${'0'.repeat(48)}`),
    fetch(`/${search}`, { host: 'other.test' }),
    fetch(`/${search}`, { origin: 'http://other.test' }),
  ];
  for (const response of refused) expect((await response).statusCode).toBe(403);
});

test('only the files of the page are served', async () => {
  const { fetch } = await serving();
  expect((await fetch('/assets/a.js')).statusCode).toBe(200);
  for (const path of ['../../own.js', '%2e%2e/%2e%2e/own.js', '..\\..\\own.js', '../index.html'])
    expect((await fetch(`/assets/${path}`)).statusCode, path).toBe(404);
});

test('the socket needs the token and its own origin', async () => {
  const { connect, search, origin } = await serving();
  expect(await connect(search, { origin })).toBe('open');
  expect(await connect('', { origin })).toContain('403');
  expect(await connect(search, { origin: 'http://other.test' })).toContain('403');
  expect(await connect(search, {})).toContain('403');
});

test('a port in use is named', async () => {
  const { port } = await serving();
  await expect(startServer({ port, pageFolder: '', onConnection() {} })).rejects.toThrow(
    `Port ${port} is in use`,
  );
});

test('the file picker stays in the served folder', async () => {
  const { at } = folderWith({ 'private/a.csv': '', 'served/b.csv': '', 'served/.git/HEAD': '' });
  symlinkSync(at('private'), at('served/way-out'), 'junction');
  const answers = [];
  const shell = new BrowserShell(at('served'), () => shell.answer(answers.shift()));
  expect((await shell.list('.')).entries.map(({ name }) => name)).toEqual(['b.csv']);

  const question = { title: '', access: 'write', extensions: [], folder: at('served') };
  for (const path of ['..', 'way-out', at('private')]) {
    await expect(shell.list(path)).rejects.toThrow('outside the folder');
    answers.push(`${path}/a.csv`);
    await expect(shell.pickFile(question)).rejects.toThrow('outside the folder');
  }
  answers.push('b.csv');
  expect(await shell.pickFile(question)).toBe(at('served/b.csv'));
});

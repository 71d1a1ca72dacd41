import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { resolve } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { WebSocket } from 'ws';
import { copyPipeline, folderWith } from '../../test/support/workspace';

// A cap on the size of files makes a write fail part of the way through, as a full disk does.
const CAPPED = 'ulimit -f 16; exec "$0" "$1" serve a.kindling';

test.skipIf(process.platform === 'win32')(
  'a save that fills the disk leaves the file whole, and the next one works',
  async () => {
    const { at, read } = folderWith({ 'work/a.kindling': copyPipeline('a.csv') });
    const before = read('work/a.kindling');
    const server = spawn('sh', ['-c', CAPPED, process.execPath, resolve('bin/kindling.js')], {
      cwd: at('work'),
      env: { ...process.env, KINDLING_DATA: at('user-data') },
    });
    onTestFinished(() => void server.kill('SIGKILL'));
    const address = new URL(/http:\S+/.exec(String(await once(server.stdout, 'data')))[0]);
    const socket = new WebSocket(address, { origin: address.origin });
    await once(socket, 'open');
    const request = (name, args) =>
      new Promise((answer) => {
        socket.on('message', (text) => 'id' in JSON.parse(text) && answer(JSON.parse(text)));
        socket.send(JSON.stringify({ id: 1, name, args }));
      });

    const { id, pipeline } = (await request('resume', null)).reply.document;
    const saveNamed = (name) => request('save', { id, pipeline: { ...pipeline, name }, as: false });
    expect((await saveNamed('x'.repeat(100_000))).error).toContain('the disk is full');
    expect(read('work/a.kindling')).toBe(before);
    expect(readdirSync(at('work'))).toEqual(['a.kindling']);
    await saveNamed('Short');
    expect(JSON.parse(read('work/a.kindling')).name).toBe('Short');

    server.kill('SIGTERM');
    expect(await once(server, 'exit')).toEqual([0, null]);
  },
);

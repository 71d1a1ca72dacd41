import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { onPath } from './browser.js';
import { Unavailable } from './commands.js';

const HOST = '127.0.0.1';
const USER = 'tester';
/** It has the characters that a URL must encode. */
const PASSWORD = 'tr0ub/le@#%:é horse';
const START_TIMEOUT_MS = 60_000;
const DEBIAN_POSTGRES = '/usr/lib/postgresql';
/** Neither server runs as root, so root starts them as "nobody". */
const OWNER = process.getuid?.() === 0 ? { uid: 65534, gid: 65534 } : {};

function findProgram(name) {
  const versions = fs.existsSync(DEBIAN_POSTGRES) ? fs.readdirSync(DEBIAN_POSTGRES) : [];
  const folders = [
    ...versions.map((version) => join(DEBIAN_POSTGRES, version, 'bin')),
    '/usr/sbin',
  ];
  const found = onPath(name) ?? folders.map((folder) => join(folder, name)).find(fs.existsSync);
  if (!found) throw new Unavailable('Install postgresql, mariadb-server and openssl.');
  return found;
}

function run(folder, program, args) {
  execFileSync(findProgram(program), args, { cwd: folder, stdio: 'pipe', ...OWNER });
}

async function findFreePort() {
  const server = createServer().listen(0, HOST);
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

/** An authority, the servers' certificate from it, and an authority that signed nothing. */
function createCertificates(folder) {
  const create = (name, ...more) =>
    run(folder, 'openssl', [
      ...'req -x509 -nodes -days 2 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1'.split(' '),
      ...['-subj', `/CN=${name}`, '-keyout', `${name}.key`, '-out', `${name}.pem`, ...more],
    ]);
  create('authority');
  create('stranger');
  create(
    'server',
    ...['-CA', 'authority.pem', '-CAkey', 'authority.key'],
    ...['-addext', `subjectAltName=IP:${HOST}`, '-addext', 'basicConstraints=CA:FALSE'],
  );
}

async function serve(folder, program, args, { ready, stopSignal }) {
  const log = join(folder, `${program}.log`);
  const output = fs.openSync(log, 'w');
  const options = { cwd: folder, stdio: ['ignore', output, output], ...OWNER };
  const child = spawn(findProgram(program), args, options);
  process.prependListener('exit', () => child.kill(stopSignal));
  child.unref();
  const deadline = Date.now() + START_TIMEOUT_MS;
  while (!fs.readFileSync(log, 'utf8').includes(ready)) {
    if (child.exitCode !== null || Date.now() > deadline)
      throw new Error(`${program} did not start:\n${fs.readFileSync(log, 'utf8')}`);
    await sleep(100);
  }
}

/** Its defaults for times and floats are unusual, so that the tests notice if Kindling relies on them. */
async function startPostgres(folder) {
  const [data, passwordFile] = [join(folder, 'postgres'), join(folder, 'password')];
  fs.writeFileSync(passwordFile, PASSWORD, { mode: 0o644 });
  run(folder, 'initdb', [
    ...['-D', data, '-U', USER, `--pwfile=${passwordFile}`],
    ...['--auth=scram-sha-256', '--encoding=UTF8', '--no-locale', '--no-sync'],
  ]);
  const port = await findFreePort();
  const settings = Object.entries({
    listen_addresses: HOST,
    port,
    unix_socket_directories: '',
    fsync: 'off',
    ssl: 'on',
    ssl_cert_file: join(folder, 'server.pem'),
    ssl_key_file: join(folder, 'server.key'),
    TimeZone: 'Asia/Kolkata',
    DateStyle: 'German',
    extra_float_digits: -3,
  }).map(([name, value]) => `--${name}=${value}`);
  const ready = 'ready to accept connections';
  await serve(folder, 'postgres', ['-D', data, ...settings], { ready, stopSignal: 'SIGQUIT' });
  return port;
}

async function startMariadb(folder) {
  const common = [
    '--no-defaults',
    `--datadir=${join(folder, 'mariadb')}`,
    '--innodb-log-file-size=8M',
  ];
  run(folder, 'mariadb-install-db', [...common, '--skip-test-db', '--skip-name-resolve']);
  const start = join(folder, 'start.sql');
  const statements = [
    'SET NAMES utf8mb4;',
    'CREATE DATABASE shop CHARACTER SET utf8mb4;',
    `GRANT ALL ON *.* TO ${USER} IDENTIFIED BY '${PASSWORD}';`,
  ];
  fs.writeFileSync(start, statements.join('\n'), { mode: 0o644 });
  const port = await findFreePort();
  const settings = Object.entries({
    'bind-address': HOST,
    port,
    socket: join(folder, 'mariadb.sock'),
    'init-file': start,
    'skip-name-resolve': 1,
    'character-set-server': 'utf8mb4',
    'ssl-cert': join(folder, 'server.pem'),
    'ssl-key': join(folder, 'server.key'),
    'default-time-zone': '+05:30',
  }).map(([name, value]) => `--${name}=${value}`);
  const ready = 'ready for connections';
  await serve(folder, 'mariadbd', [...common, ...settings], { ready, stopSignal: 'SIGKILL' });
  return port;
}

/** Starts both servers on loopback until this process ends, and tells the tests where they are. */
export async function startDatabases() {
  if (process.env.KINDLING_TEST_DATABASES) return;
  const folder = fs.mkdtempSync(join(tmpdir(), 'kindling-databases-'));
  process.on('exit', () => fs.rmSync(folder, { recursive: true, force: true, maxRetries: 10 }));
  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(1));
  if (OWNER.uid) fs.chownSync(folder, OWNER.uid, OWNER.gid);
  createCertificates(folder);
  const ports = { postgresql: await startPostgres(folder), mysql: await startMariadb(folder) };
  const servers = { folder, host: HOST, ports, user: USER, password: PASSWORD };
  process.env.KINDLING_TEST_DATABASES = JSON.stringify(servers);
}

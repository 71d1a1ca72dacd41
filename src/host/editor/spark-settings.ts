import { join } from 'node:path';
import { z } from 'zod';
import { findConnectionError, isSecretName, type Connection } from '../../engine/spark/connection';
import { fail } from '../../shared/problems';
import { StoredJson } from '../files/stored-json';
import type { SparkSettings } from '../spark-protocol';

const HIDDEN = '••••••••';

const text = z
  .string()
  .max(20_000)
  .transform((value) => value.trim());

export const settingsSchema = z.object({
  kind: z.enum(['local', 'master', 'remote']),
  master: text,
  remote: text,
  token: text,
  python: text,
  properties: text,
});

const DEFAULTS: SparkSettings = {
  kind: 'local',
  master: '',
  remote: '',
  token: '',
  python: '',
  properties: '',
};
const OWNER_ONLY = 0o600;
const TOKEN_IN_ADDRESS = /;token=([^;]*)/;

const stored = new StoredJson(
  { noun: 'Spark settings', field: 'kindlingSpark', migrations: [], deepestNesting: 4 },
  settingsSchema,
);

function parseProperties({ properties }: SparkSettings): [name: string, value: string][] {
  return properties.split('\n').flatMap((line, position): [string, string][] => {
    if (line.trim() === '') return [];
    const [, name, value] = /^\s*([^\s=]+)\s*[=\s]\s*(.*?)\s*$/.exec(line) ?? [];
    if (!name) fail('bad-connection', `Line ${position + 1} of the properties is not NAME=VALUE.`);
    return [[name, value]];
  });
}

function formatProperties(properties: [string, string][]): string {
  return properties.map(([name, value]) => `${name}=${value}`).join('\n');
}

export function toConnection(settings: SparkSettings): Connection {
  const { kind, master, remote, token, python } = settings;
  const common = {
    python: python || undefined,
    properties: Object.fromEntries(parseProperties(settings)),
  };
  if (kind !== 'remote') return { ...common, master: kind === 'master' ? master : undefined };
  const base = /^sc:\/\/[^/]*$/.test(remote) ? `${remote}/` : remote;
  return { ...common, remote: token ? `${base};token=${token}` : remote };
}

export function withoutSecrets(settings: SparkSettings): SparkSettings {
  const properties = parseProperties(settings).map(([name, value]): [string, string] => [
    name,
    isSecretName(name) ? HIDDEN : value,
  ]);
  return { ...settings, token: settings.token && HIDDEN, properties: formatProperties(properties) };
}

/** What a window sent, checked and with the secrets that it left as dots. */
export function mergeSettings(sent: SparkSettings, saved: SparkSettings): SparkSettings {
  const remote = sent.remote.replace(TOKEN_IN_ADDRESS, '');
  // A token is for one server, and is not handed to another.
  const keptToken = remote === saved.remote ? saved.token : '';
  const token =
    TOKEN_IN_ADDRESS.exec(sent.remote)?.[1] ?? (sent.token === HIDDEN ? keptToken : sent.token);
  const earlier = new Map(parseProperties(saved));
  const properties = parseProperties(sent).map(([name, value]): [string, string] => [
    name,
    value === HIDDEN ? (earlier.get(name) ?? '') : value,
  ]);
  const settings = { ...sent, remote, token, properties: formatProperties(properties) };
  if (sent.kind !== 'local' && settings[sent.kind] === '')
    fail('bad-connection', 'Give the address.');
  const fault = findConnectionError(toConnection(settings));
  return fault ? fail('bad-connection', fault) : settings;
}

export async function readSettings(dataFolder: string): Promise<SparkSettings> {
  return (await stored.read(join(dataFolder, 'spark.json'))) ?? DEFAULTS;
}

export async function writeSettings(dataFolder: string, settings: SparkSettings): Promise<void> {
  await stored.write(join(dataFolder, 'spark.json'), settings, OWNER_ONLY);
}

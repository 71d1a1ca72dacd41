import { connect } from 'node:net';
import { fail } from '../../shared/problems';

/** Where Spark runs. It is a setting of the app or an option of a run, never part of a pipeline. */
export interface Connection {
  /** `local[*]`, `spark://HOST:PORT`, `yarn` or `k8s://...`. */
  master?: string;
  /** A Spark Connect address, `sc://HOST:PORT/;token=...`. */
  remote?: string;
  /** The Python that has PySpark. */
  python?: string;
  /** Spark properties, such as credentials for storage. */
  properties?: Record<string, string>;
  /** The URLs of the databases that a run reads, by the name of their variable. */
  environment?: Record<string, string>;
}

const CONNECT_PORT = 15002;
const MASTER_PORT = 7077;
const CONNECT_TIMEOUT_MILLISECONDS = 8000;
const MIN_SECRET_LENGTH = 4;
const MASTER_PATTERN = /^(local(\[(\*|\d+)(,\s*\d+)?\])?|spark:\/\/[^\s@]+|yarn|k8s:\/\/[^\s@]+)$/;

export function isSecretName(name: string): boolean {
  return /secret|password|passwd|token|credential|authorization|[._-]key\b|sas\b/i.test(name);
}

/** Removes the connection's secrets from text that is about to be shown. */
export function redactSecrets(text: string, connection: Connection): string {
  const { remote = '', properties = {}, environment = {} } = connection;
  const passwords = Object.values(environment)
    .map((url) => new URL(url).password)
    .flatMap((encoded) => [encoded, decodeURIComponent(encoded)]);
  const remoteSecrets = remote
    .split(';')
    .slice(1)
    .filter((pair) => !/^(use_ssl|user_agent)=/.test(pair))
    .map((pair) => pair.slice(pair.indexOf('=') + 1));
  const propertySecrets = Object.entries(properties).flatMap(([name, value]) =>
    isSecretName(name) ? [value] : [],
  );
  return [...remoteSecrets, ...propertySecrets, ...passwords]
    .filter((secret) => secret.length >= MIN_SECRET_LENGTH)
    .reduce((clean, secret) => clean.replaceAll(secret, '***'), text);
}

/** Returns what is wrong, if anything. It never repeats the address, which may hold a token. */
export function findConnectionError({ master, remote }: Connection): string | undefined {
  if (master && remote) return 'Give a master or a Spark Connect address, not both.';
  if (remote && !/^sc:\/\/[^\s/;@]+(\/(;.*)?)?$/.test(remote)) {
    return 'A Spark Connect address looks like sc://HOST:15002 or sc://HOST:443/;token=TOKEN.';
  }
  if (master && !MASTER_PATTERN.test(master)) {
    return 'A master is local[*], spark://HOST:7077, yarn or k8s://https://HOST:PORT.';
  }
  return undefined;
}

function isListening(address: string, defaultPort: number): Promise<boolean> {
  const [, host, port] = /^\[?(.*?)\]?(?::(\d+))?$/.exec(address) ?? [];
  if (Number(port) > 65_535) return Promise.resolve(false);
  return new Promise((resolve) => {
    const socket = connect({
      host,
      port: Number(port ?? defaultPort),
      timeout: CONNECT_TIMEOUT_MILLISECONDS,
    });
    const finish = (isOpen: boolean) => (): void => {
      socket.destroy();
      resolve(isOpen);
    };
    socket.on('connect', finish(true)).on('error', finish(false)).on('timeout', finish(false));
  });
}

/** Spark itself retries for minutes before it says that it cannot connect. */
export async function requireReachable({ master, remote }: Connection): Promise<void> {
  const [, scheme, hosts] = /^(sc|spark):\/\/([^/;]+)/.exec(remote ?? master ?? '') ?? [];
  if (!scheme) return;
  const port = scheme === 'sc' ? CONNECT_PORT : MASTER_PORT;
  const replies = await Promise.all(hosts.split(',').map((address) => isListening(address, port)));
  if (replies.includes(true)) return;
  const what = scheme === 'sc' ? 'Spark Connect server' : 'Spark master';
  fail(
    'spark-unreachable',
    `No ${what} answers at ${hosts}. Check the address and the port, that it is running, and ` +
      'that no firewall or VPN blocks it.',
  );
}

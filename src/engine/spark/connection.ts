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
}

const CONNECT_PORT = 15002;
const MASTER_PORT = 7077;
const REACH_MILLISECONDS = 8000;
const SHORTEST_SECRET = 4;
const MASTER_FORM = /^(local(\[(\*|\d+)(,\s*\d+)?\])?|spark:\/\/[^\s@]+|yarn|k8s:\/\/[^\s@]+)$/;

export function isSecretName(name: string): boolean {
  return /secret|password|passwd|token|credential|authorization|[._-]key\b|sas\b/i.test(name);
}

/** Takes the connection's secrets out of text that is about to be shown. */
export function redacted(text: string, { remote = '', properties = {} }: Connection): string {
  const ofRemote = remote
    .split(';')
    .slice(1)
    .filter((pair) => !/^(use_ssl|user_agent)=/.test(pair))
    .map((pair) => pair.slice(pair.indexOf('=') + 1));
  const ofProperties = Object.entries(properties).flatMap(([name, value]) =>
    isSecretName(name) ? [value] : [],
  );
  return [...ofRemote, ...ofProperties]
    .filter((secret) => secret.length >= SHORTEST_SECRET)
    .reduce((clean, secret) => clean.replaceAll(secret, '***'), text);
}

/** Why this is not a connection, if it is not. It never repeats the address, which may hold a token. */
export function faultOfConnection({ master, remote }: Connection): string | undefined {
  if (master && remote) return 'Give a master or a Spark Connect address, not both.';
  if (remote && !/^sc:\/\/[^\s/;@]+(\/(;.*)?)?$/.test(remote)) {
    return 'A Spark Connect address looks like sc://HOST:15002 or sc://HOST:443/;token=TOKEN.';
  }
  if (master && !MASTER_FORM.test(master)) {
    return 'A master is local[*], spark://HOST:7077, yarn or k8s://https://HOST:PORT.';
  }
  return undefined;
}

function answers(address: string, usualPort: number): Promise<boolean> {
  const [, host, port] = /^\[?(.*?)\]?(?::(\d+))?$/.exec(address) ?? [];
  if (Number(port) > 65_535) return Promise.resolve(false);
  return new Promise((resolve) => {
    const socket = connect({ host, port: Number(port ?? usualPort), timeout: REACH_MILLISECONDS });
    const finish = (isOpen: boolean) => (): void => {
      socket.destroy();
      resolve(isOpen);
    };
    socket.on('connect', finish(true)).on('error', finish(false)).on('timeout', finish(false));
  });
}

/** Spark itself retries for minutes before it says that nobody is listening. */
export async function requireReachable({ master, remote }: Connection): Promise<void> {
  const [, scheme, hosts] = /^(sc|spark):\/\/([^/;]+)/.exec(remote ?? master ?? '') ?? [];
  if (!scheme) return;
  const port = scheme === 'sc' ? CONNECT_PORT : MASTER_PORT;
  const replies = await Promise.all(hosts.split(',').map((address) => answers(address, port)));
  if (replies.includes(true)) return;
  const what = scheme === 'sc' ? 'Spark Connect server' : 'Spark master';
  fail(
    'spark-unreachable',
    `No ${what} answers at ${hosts}. Check the address and the port, that it is running, and ` +
      'that no firewall or VPN is in the way.',
  );
}

import { randomBytes, timingSafeEqual } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type IncomingMessage } from 'node:http';
import type { AddressInfo } from 'node:net';
import { WebSocketServer, type WebSocket } from 'ws';
import { readAsset } from '../../host/assets';
import { fail } from '../../shared/problems';

const LOOPBACK = '127.0.0.1';
const MAX_MESSAGE_BYTES = 2 ** 26;

export interface ServerOptions {
  /** 0 takes a free one. */
  port: number;
  pageFolder: string;
  onConnection(socket: WebSocket, query: URLSearchParams): void;
}

export interface Server {
  /** Holds the token. */
  address: string;
  close(): void;
}

function parseTarget({ url = '' }: IncomingMessage): { path: string; query: URLSearchParams } {
  const [path, query] = url.split('?');
  return { path, query: new URLSearchParams(query) };
}

/** Why a request is refused, if it is. The page's scripts are public and need no token. */
function findRefusal(
  request: IncomingMessage,
  token: string,
  isSocket: boolean,
): string | undefined {
  const { host = '', origin } = request.headers;
  // Any port will do, so that an SSH tunnel works. Another name is a DNS rebinding.
  if (!/^(127\.0\.0\.1|localhost)(:\d+)?$/.test(host)) return 'This is not the address served.';
  if ((isSocket || origin) && origin !== `http://${host}`) return 'Other sites have no access.';
  const { path, query } = parseTarget(request);
  if (!isSocket && path.startsWith('/assets/')) return undefined;
  const given = Buffer.from(query.get('token') ?? '');
  return given.length === token.length && timingSafeEqual(given, Buffer.from(token))
    ? undefined
    : 'Open the full address that "kindling serve" printed, with its token.';
}

/** Serves the editor's page and its WebSocket to this machine alone. */
export async function startServer(options: ServerOptions): Promise<Server> {
  const token = randomBytes(24).toString('hex');
  const sockets = new WebSocketServer({ noServer: true, maxPayload: MAX_MESSAGE_BYTES });

  const server = createServer(async (request, response) => {
    const refusal = findRefusal(request, token, false);
    const asset = !refusal && (await readAsset(options.pageFolder, parseTarget(request).path));
    if (asset) response.writeHead(200, asset.headers).end(asset.body);
    else {
      response.writeHead(refusal ? 403 : 404, { 'Content-Type': 'text/plain' });
      response.end(refusal ?? 'There is no such page.');
    }
  });

  server.on('upgrade', (request, stream, head) => {
    stream.on('error', () => stream.destroy());
    if (findRefusal(request, token, true)) {
      stream.end('HTTP/1.1 403 Forbidden\r\nConnection: close\r\n\r\n');
      return;
    }
    sockets.handleUpgrade(request, stream, head, (socket) => {
      socket.on('error', () => socket.terminate());
      options.onConnection(socket, parseTarget(request).query);
    });
  });

  await once(server.listen(options.port, LOOPBACK), 'listening').catch(() =>
    fail('port-taken', `Port ${options.port} is in use or not allowed. Give another with --port.`),
  );
  return {
    address: `http://${LOOPBACK}:${(server.address() as AddressInfo).port}/?token=${token}`,
    close() {
      for (const socket of sockets.clients) socket.terminate();
      server.close().closeAllConnections();
    },
  };
}

/** The browser panel's server. */
import { once } from 'node:events';
import { createServer, STATUS_CODES, type IncomingMessage, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { hostname } from 'node:os';
import type { Duplex } from 'node:stream';
import type { WebSocketServer } from 'ws';
import { InputError, messageOf } from '../../hal/errors.js';
import { checkBinding, denial } from './access.js';
import { Client, type ClientOptions } from './client.js';
import { pageServer, targetOf } from './pages.js';
import { SOCKET_PATH } from './protocol.js';

const DEFAULT_PORT = 8737;
export const MAX_CLIENTS = 8;
const MAX_CONNECTIONS = 64;
const MAX_MESSAGE_BYTES = 1024;
const REQUEST_TIMEOUT_MS = 10_000;

const LISTEN_PROBLEMS: Record<string, string> = {
  EADDRINUSE: 'another program uses that port: stop it, or choose another port',
  EACCES: 'permission denied: choose a port above 1023',
  EADDRNOTAVAIL: 'this machine has no such address',
  ENOTFOUND: 'no such host name',
};

export interface PanelOptions extends ClientOptions {
  /** Anything but loopback needs a `token`. */
  host?: string;
  /** Without one, it takes the default port, or any free port if that is busy. */
  port?: number;
  token?: string;
}

export interface PanelServer {
  /** Without the token, so that it can be logged. */
  readonly url: string;
  close(): Promise<void>;
}

async function listen(server: Server, host: string, port?: number): Promise<void> {
  try {
    await once(server.listen(port ?? DEFAULT_PORT, host), 'listening');
  } catch (cause) {
    const { code = '' } = cause as NodeJS.ErrnoException;
    if (code === 'EADDRINUSE' && port === undefined) return listen(server, host, 0);
    const problem = LISTEN_PROBLEMS[code] ?? messageOf(cause);
    throw new InputError(`cannot serve the panel on ${host}:${port ?? DEFAULT_PORT}: ${problem}`, { cause });
  }
}

function urlOf({ address, port }: AddressInfo): string {
  const everywhere = address === '0.0.0.0' || address === '::';
  return `http://${everywhere ? hostname() : address.includes(':') ? `[${address}]` : address}:${port}/`;
}

function refuse(socket: Duplex, status: number, reason: string): void {
  socket.end(`HTTP/1.1 ${status} ${STATUS_CODES[status]}\r\nConnection: close\r\n\r\n${reason}`, () =>
    socket.destroy(),
  );
}

export async function servePanel(options: PanelOptions): Promise<PanelServer> {
  const { host = '127.0.0.1', port, token, radio, log } = options;
  checkBinding(host, token);
  let sockets: WebSocketServer | undefined;

  async function upgrade(request: IncomingMessage, socket: Duplex, head: Buffer): Promise<void> {
    socket.on('error', () => socket.destroy());
    const { path, query } = targetOf(request);
    const denied = denial(request, query, token);
    if (denied) return refuse(socket, denied.status, denied.reason);
    if (path !== SOCKET_PATH) return refuse(socket, 404, `The socket is at ${SOCKET_PATH}.`);
    // Most radios never see a browser, and need not spend memory on the library.
    const ws = await import('ws');
    sockets ??= new ws.WebSocketServer({ noServer: true, maxPayload: MAX_MESSAGE_BYTES, autoPong: false });
    if (!server.listening) return refuse(socket, 503, 'The radio is stopping.');
    if (sockets.clients.size >= MAX_CLIENTS) return refuse(socket, 503, `${MAX_CLIENTS} panels are open already.`);
    sockets.handleUpgrade(request, socket, head, (opened) => new Client(opened, options));
  }

  const server = createServer(
    { requestTimeout: REQUEST_TIMEOUT_MS, connectionsCheckingInterval: REQUEST_TIMEOUT_MS },
    pageServer(radio, token),
  );
  server.maxConnections = MAX_CONNECTIONS;
  server.maxRequestsPerSocket = 1;
  server.setTimeout(REQUEST_TIMEOUT_MS).on('upgrade', upgrade);
  await listen(server, host, port);
  server.on('error', (error) => log.warn({ problem: error.message }, 'the panel could not accept a connection'));

  return {
    url: urlOf(server.address() as AddressInfo),
    async close() {
      const closed = once(server.close(), 'close');
      sockets?.clients.forEach((client) => client.terminate());
      server.closeAllConnections();
      await closed;
    },
  };
}

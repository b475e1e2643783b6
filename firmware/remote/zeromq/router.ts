/** The listening end of a ZeroMQ link: a ROUTER that never waits for a client, and holds little for each. */
import { once } from 'node:events';
import { existsSync, statSync } from 'node:fs';
import { createConnection } from 'node:net';
import type { Reply, Router } from 'zeromq';
import { InputError, messageOf } from '../../../hal/errors.js';
import type { Log } from '../../../hal/log.js';
import { answer } from '../answer.js';
import { encodeHeader, type Header, type Message } from '../message.js';
import { toZ85, type KeyPair } from './curve.js';
import { parseEndpoint } from './endpoint.js';
import { loadZeromq } from './native.js';

/** A longer frame is not even read: its sender is disconnected. */
export const MAX_FRAME_BYTES = 2 ** 20;
/** Messages held for each client. */
const QUEUE = { receiveHighWaterMark: 4, sendHighWaterMark: 64 };

export interface Peer {
  id: string;
  send(message: Message): Promise<'sent' | 'full' | 'gone'>;
}

export interface RouterOptions {
  endpoint: string;
  curve?: { keys: KeyPair; admits(publicKey: string): boolean };
  /** May throw a `Refusal`. */
  handle(request: Header, peer: Peer): Message;
  /** Awaited after each reply. Meanwhile requests wait in their senders' queues, and are then taken in turn. */
  pause?(): Promise<void>;
  log: Log;
}

export interface Listening {
  /** With the port that was chosen, if it was left open. */
  endpoint: string;
  close(): void;
}

/** ZeroMQ would delete whatever is at the path. */
async function refuseIfTaken(path: string): Promise<void> {
  if (!existsSync(path)) return;
  if (!statSync(path).isSocket()) throw new InputError(`cannot listen at ${path}: a file of that name is in the way`);
  const probe = createConnection(path);
  const isLive = await once(probe, 'connect').then(Boolean, () => false);
  probe.destroy();
  if (isLive) throw new InputError(`cannot listen at ${path}: another program is listening there`);
}

/** Decides on each connection (ZeroMQ RFC 27). */
async function keepGate(gate: Reply, { curve }: RouterOptions): Promise<void> {
  for await (const [version, id, , , , , key] of gate) {
    const isAdmitted = !curve || (key?.length === 32 && curve.admits(toZ85(key)));
    await gate.send([version, id, isAdmitted ? '200' : '400', '', '', '']);
  }
}

/** `route` is the client's identity, and the empty frame after it if the client is a REQ socket. */
function peerAt(router: Router, route: Buffer[]): Peer {
  return {
    id: route[0].toString('hex'),
    async send({ header, body }) {
      try {
        await router.send([...route, encodeHeader(header), ...(body ? [body] : [])]);
        return 'sent';
      } catch (error) {
        return (error as NodeJS.ErrnoException).code === 'EAGAIN' ? 'full' : 'gone';
      }
    },
  };
}

async function serve(router: Router, { handle, pause, log }: RouterOptions): Promise<void> {
  for await (const frames of router) {
    const peer = peerAt(router, frames.splice(0, frames.length > 2 && frames[1].length === 0 ? 2 : 1));
    const request = frames.length === 1 ? frames[0] : Buffer.alloc(0);
    await peer.send(answer(request, (header) => handle(header, peer), log));
    await pause?.();
  }
}

export async function listen(options: RouterOptions): Promise<Listening> {
  const { curve, log } = options;
  const { address, isLocal, isIpv6, path } = parseEndpoint(options.endpoint);
  if (!isLocal && !curve)
    throw new InputError(`${address} would be open to the network: give keyFile and allowedClients, or use 127.0.0.1`);
  if (path) await refuseIfTaken(path);
  const zeromq = await loadZeromq();
  // A context has one gate, so each link has a context of its own.
  const context = new zeromq.Context({ blocky: false });
  const gate = new zeromq.Reply({ context });
  const router = new zeromq.Router({
    ...{ context, ...QUEUE, maxMessageSize: MAX_FRAME_BYTES, mandatory: true, sendTimeout: 0 },
    ...{ ipv6: isIpv6, tcpKeepalive: 1, tcpKeepaliveIdle: 60, backlog: 512 },
    // A domain also turns away the oldest wire format, which a web page could imitate with an HTTP request.
    zapDomain: 'skywave',
    ...(curve && { curveServer: true, curveSecretKey: curve.keys.secretKey }),
  });
  const close = (): void => [router, gate].forEach((socket) => socket.close());
  try {
    await gate.bind('inproc://zeromq.zap.01');
    await router.bind(address);
  } catch (error) {
    close();
    throw new InputError(`cannot listen at ${address}: ${messageOf(error).toLowerCase()}`);
  }
  Promise.all([keepGate(gate, options), serve(router, options)]).catch(
    (error: unknown) => router.closed || log.error({ err: error, endpoint: address }, 'a ZeroMQ link has failed'),
  );
  return { endpoint: router.lastEndpoint ?? address, close };
}

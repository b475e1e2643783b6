import { createSocket, type Socket } from 'node:dgram';
import { on, once } from 'node:events';
import { InputError, messageOf } from '../../../hal/errors.js';
import type { FeedPiece } from './from-feed.js';

const isMulticast = (host: string): boolean => /^2(2[4-9]|3\d)\./.test(host);

/** Without a host, the address is on loopback. */
function parseAddress(address: string): { socket: Socket; host: string; port: number } {
  const [, six, four, port] = /^udp:\/\/(?:\[([\da-f:]+)\]|([\w.-]*)):(\d+)$/i.exec(address) ?? [];
  if (!(Number(port) >= 1 && Number(port) <= 65_535))
    throw new InputError(`"${address}" is not like udp://127.0.0.1:9998`);
  return { socket: createSocket(six ? 'udp6' : 'udp4'), host: six ?? (four || '127.0.0.1'), port: Number(port) };
}

/** The datagrams that arrive at an address, until `signal` ends them. */
export async function* datagramsAt(address: string, signal?: AbortSignal): AsyncGenerator<FeedPiece> {
  const { socket, host, port } = parseAddress(address);
  try {
    await once(socket.bind(port, host), 'listening');
    if (isMulticast(host)) socket.addMembership(host);
    for await (const [bytes] of on(socket, 'message', { signal })) yield { bytes: bytes as Buffer };
  } catch (error) {
    if (!signal?.aborted) throw new InputError(`cannot listen on ${address}: ${messageOf(error)}`);
  } finally {
    socket.close();
  }
}

export class DatagramSender {
  private readonly target: ReturnType<typeof parseAddress>;

  constructor(private readonly address: string) {
    this.target = parseAddress(address);
  }

  write(bytes: Uint8Array): Promise<void> {
    const { socket, host, port } = this.target;
    return new Promise((resolve, reject) =>
      socket.send(bytes, port, host, (error) =>
        error ? reject(new Error(`cannot send to ${this.address}: ${error.message}`)) : resolve(),
      ),
    );
  }

  close(): void {
    this.target.socket.close();
  }
}

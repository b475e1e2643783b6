import { once } from 'node:events';
import { connect, type Socket } from 'node:net';
import type { ByteStream, StreamListener, TcpAddress } from '../stream.js';
import { byteStreamOf } from './byte-stream.js';

const CONNECT_MS = 3000;
const READ_BYTES = 65_536;

const PROBLEMS: Record<string, string> = {
  ECONNREFUSED: 'connection refused',
  ENOTFOUND: 'no such host',
  ABORT_ERR: 'no answer',
};

export async function connectTcp({ host, port }: TcpAddress, listener: StreamListener): Promise<ByteStream> {
  // A new buffer for each read would leave tens of megabytes waiting for the garbage collector.
  const buffer = Buffer.alloc(READ_BYTES);
  const callback = (length: number): boolean => socket.emit('data', buffer.subarray(0, length)) || true;
  const socket: Socket = connect({ host, port, noDelay: true, onread: { buffer, callback } });
  try {
    await once(socket, 'connect', { signal: AbortSignal.timeout(CONNECT_MS) });
  } catch (error) {
    socket.destroy();
    const { code = '', message } = error as NodeJS.ErrnoException;
    throw new Error(PROBLEMS[code] ?? message, { cause: error });
  }
  return byteStreamOf(socket, listener, async () => hangUp(socket));
}

/** Closing with unread data sends a bare reset, after which `rtl_tcp` takes no client for five seconds. */
function hangUp(socket: Socket): void {
  if (socket.writableLength > 0) socket.destroy();
  else socket.destroySoon();
}

import { InputError } from '../../../hal/errors.js';

/** Linux has 108 bytes for a socket's path, with its final zero. */
const MAX_PATH_BYTES = 107;
const TCP = /^tcp:\/\/(\*|\[[\da-f:.]+\]|\w[\w.-]*):(\*|\d{1,5})$/i;
const LOOPBACK = /^(127(\.\d{1,3}){3}|\[::1\])$/;

export interface Endpoint {
  /** As ZeroMQ wants it. */
  address: string;
  /** Whether only this machine can reach it. */
  isLocal: boolean;
  isIpv6: boolean;
  /** The socket file of an `ipc://` endpoint. */
  path?: string;
}

export function parseEndpoint(written: string): Endpoint {
  const text = written.trim();
  const [, path] = /^ipc:\/\/(.+)$/i.exec(text) ?? [];
  if (path && Buffer.byteLength(path) > MAX_PATH_BYTES)
    throw new InputError(`the path of ${text} is too long for a socket: keep it to ${MAX_PATH_BYTES} bytes`);
  if (path) return { address: `ipc://${path}`, isLocal: true, isIpv6: false, path };
  const [, name, port] = TCP.exec(text) ?? [];
  if (!name || Number(port) > 65_535)
    throw new InputError(`"${written}" is not an endpoint: write it like tcp://127.0.0.1:5555 or ipc:///tmp/radio`);
  const host = name.toLowerCase() === 'localhost' ? '127.0.0.1' : name;
  return { address: `tcp://${host}:${port}`, isLocal: LOOPBACK.test(host), isIpv6: host.startsWith('[') };
}

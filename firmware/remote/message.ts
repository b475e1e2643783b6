/** The envelope that every link uses: a JSON header with the protocol's version, and perhaps some bytes. */

export const PROTOCOL_VERSION = 1;
export const MAX_REQUEST_BYTES = 4096;

export type Header = Record<string, unknown>;

export interface Message {
  header: Header;
  body?: Uint8Array;
}

/** The other end understood a request, and will not carry it out. The message says why. */
export class RemoteRefusal extends Error {
  override name = 'RemoteRefusal';
}

export function encodeHeader(header: Header): Buffer {
  return Buffer.from(JSON.stringify({ v: PROTOCOL_VERSION, ...header }));
}

/** Undefined for anything but a JSON object in UTF-8. */
export function decodeHeader(bytes: Uint8Array): Header | undefined {
  try {
    const value: unknown = JSON.parse(new TextDecoder('utf-8', { fatal: true }).decode(bytes));
    return typeof value === 'object' && value && !Array.isArray(value) ? (value as Header) : undefined;
  } catch {
    return undefined;
  }
}

export function refusalIn({ ok, error }: Header): RemoteRefusal | undefined {
  return ok === true ? undefined : new RemoteRefusal(typeof error === 'string' ? error.slice(0, 500) : 'refused');
}

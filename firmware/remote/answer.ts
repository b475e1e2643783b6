/** The serving side of the envelope: whatever bytes come in, one reply goes out. */
import type { z } from 'zod';
import { messageOf } from '../../hal/errors.js';
import type { Log } from '../../hal/log.js';
import { Refusal } from '../radio/commands.js';
import { decodeHeader, MAX_REQUEST_BYTES, PROTOCOL_VERSION, type Header, type Message } from './message.js';

export function refuse(reason: string): never {
  throw new Refusal(reason);
}

export function fieldsOf<Fields>(request: Header, schema: z.ZodType<Fields>): Fields {
  const { data, error } = schema.safeParse(request);
  return error ? refuse(`${error.issues[0].path.join('.')}: ${error.issues[0].message}`) : data;
}

/** `handle` may throw a `Refusal`. */
export function answer(bytes: Uint8Array, handle: (request: Header) => Message, log: Log): Message {
  let id: string | number | undefined;
  try {
    if (bytes.length > MAX_REQUEST_BYTES) refuse(`a request may have ${MAX_REQUEST_BYTES} bytes at most`);
    const request = decodeHeader(bytes) ?? refuse('a request is one JSON object, such as {"v":1,"type":"status"}');
    if (typeof request.id === 'number' || typeof request.id === 'string') id = request.id;
    if (request.v !== PROTOCOL_VERSION) refuse(`v: this end speaks version ${PROTOCOL_VERSION} of the protocol`);
    const { header, body } = handle(request);
    return { header: { id, ok: true, ...header }, body };
  } catch (error) {
    if (!(error instanceof Refusal)) log.error({ err: error }, 'a request failed');
    return { header: { id, ok: false, error: messageOf(error) } };
  }
}

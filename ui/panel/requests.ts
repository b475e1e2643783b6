import * as z from 'zod';
import { KEYS } from '../../drivers/inputs/input.js';
import { parseCommand, Refusal } from '../../firmware/radio/commands.js';
import type { Request } from './protocol.js';

const EVENT = z.union([
  z.object({ type: z.enum(['press', 'hold']), key: z.enum(KEYS) }),
  z.object({ type: z.literal('turn'), detents: z.int().min(-100).max(100) }),
]);

const REQUEST = z.discriminatedUnion('type', [
  z.object({ type: z.literal('command'), command: z.unknown() }),
  z.object({ type: z.literal('input'), event: EVENT }),
  z.object({ type: z.literal('want'), audio: z.boolean(), scope: z.boolean(), page: z.int().min(0).max(0xffff) }),
]);

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    throw new Refusal('a message must be JSON');
  }
}

export function parseRequest(text: string): Request {
  const { data, error } = REQUEST.safeParse(parseJson(text));
  if (error) throw new Refusal(`${error.issues[0].path.join('.') || 'message'}: ${error.issues[0].message}`);
  return data.type === 'command' ? { type: 'command', command: parseCommand(data.command) } : data;
}

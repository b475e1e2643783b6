/** The one command set that buttons, the browser, the serial link and ZeroMQ all send. */
import * as z from 'zod';
import { MAX_VOLUME, PRESET_COUNT, type RadioView } from './state.js';

const command = <Type extends string, Shape extends z.ZodRawShape>(
  type: Type,
  shape: Shape,
): z.ZodObject<{ type: z.ZodLiteral<Type> } & Shape> => z.object({ type: z.literal(type), ...shape });

const direction = z.enum(['up', 'down']);
const slot = z.int().min(1).max(PRESET_COUNT);
const bearer = z.enum(['drm', 'am', 'fm', 'dab', 'hd']);
const setting = z.enum(['following', 'followRelated', 'traffic', 'news', 'weather', 'testAlarms', 'speedVolume']);

const COMMAND = z.discriminatedUnion('type', [
  command('power', { on: z.boolean() }),
  /** Without a bearer, the radio tries each that is used at that frequency. */
  command('tune', { hz: z.number().positive().max(3e9), bearer: bearer.optional() }),
  /** A station's key, service id or label. */
  command('select', { id: z.string().min(1).max(128) }),
  /** The neighbour in the station list. */
  command('step', { direction }),
  /** The next signal on the dial. */
  command('seek', { direction }),
  command('scan', { bearer: bearer.optional() }),
  /** Ends a scan, a seek or an announcement. */
  command('cancel', {}),
  command('preset', { slot }),
  command('store', { slot }),
  command('volume', { level: z.int().min(0).max(MAX_VOLUME) }),
  command('mute', { on: z.boolean() }),
  command('set', { setting, on: z.boolean() }),
  /** Lowers the sound for a navigation prompt or a call; 0 restores it. */
  command('duck', { db: z.number().min(0).max(96) }),
  command('speed', { kmh: z.number().min(0).max(500) }),
  command('position', { latitude: z.number().min(-90).max(90), longitude: z.number().min(-180).max(180) }),
  /** The listener agrees to restart into a downloaded update. */
  command('install', {}),
]);

export type Command = z.infer<typeof COMMAND>;

/** A command that the radio will not carry out. Its message is meant for whoever sent it. */
export class Refusal extends Error {
  override name = 'Refusal';
}

/** Checks a command that came from outside. */
export function parseCommand(message: unknown): Command {
  const result = COMMAND.safeParse(message);
  if (result.success) return result.data;
  const [{ path, message: problem }] = result.error.issues;
  if (path[0] !== 'type') throw new Refusal(`${path.join('.') || 'command'}: ${problem}`);
  throw new Refusal(`unknown command: use one of ${COMMAND.options.map(({ shape }) => shape.type.value).join(', ')}`);
}

export interface RadioControl extends RadioView {
  /** Returns once the command is accepted, which may be long before its work is done. Throws a `Refusal`. */
  send(command: Command): void;
}

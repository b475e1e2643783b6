import * as z from 'zod';
import { parseCommand, type Command, type RadioControl } from '../radio/commands.js';
import { MAX_VOLUME, type RadioState } from '../radio/state.js';
import { fieldsOf, refuse } from './answer.js';
import type { Header } from './message.js';
import { statusOf, TOPICS, WHEEL_KEYS, type Topic, type WheelKey } from './protocol.js';

const VOLUME_STEP = 4;

const STATIONS = z.object({ from: z.int().min(0).default(0), count: z.int().min(0).default(Infinity) });
const PAGE = z.object({ page: z.int().min(0).max(0xffff) });
const SUBSCRIBE = z.object({ topics: z.array(z.enum(TOPICS)) });
const KEY = z.object({ key: z.enum(WHEEL_KEYS), held: z.boolean().default(false) });
const IGNITION = z.object({ on: z.boolean() });

function commandFor(key: WheelKey, held: boolean, { volume, muted, power }: RadioState): Command {
  switch (key) {
    case 'volume-up':
      return { type: 'volume', level: Math.min(MAX_VOLUME, volume + VOLUME_STEP) };
    case 'volume-down':
      return { type: 'volume', level: Math.max(0, volume - VOLUME_STEP) };
    case 'mute':
      return { type: 'mute', on: !muted };
    case 'next':
    case 'previous':
      return { type: held ? 'seek' : 'step', direction: key === 'next' ? 'up' : 'down' };
    case 'power':
      return { type: 'power', on: power === 'standby' };
    case 'cancel':
      return { type: 'cancel' };
  }
}

/** Answers the requests of one link. */
export class Desk {
  private ignition: { is: 'unknown' | 'on' } | { is: 'off'; wasPlaying: boolean } = { is: 'unknown' };

  /** A `brief` desk does not add the state to its reply to a command, since a slow line has no time for it. */
  constructor(
    private readonly radio: RadioControl,
    private readonly replies: 'full' | 'brief',
  ) {}

  /** Returns the fields of the reply, or throws a `Refusal`. */
  handle(request: Header, subscribe: (topics: Topic[]) => void): Header {
    const { radio } = this;
    switch (request.type) {
      case 'ping':
        return {};
      case 'status':
        return { state: statusOf(radio.state) };
      case 'stations': {
        const { from, count } = fieldsOf(request, STATIONS);
        return { total: radio.state.stations.length, stations: radio.state.stations.slice(from, from + count) };
      }
      case 'page':
        return { page: radio.journalinePage(fieldsOf(request, PAGE).page) ?? refuse('that page has not arrived') };
      case 'subscribe':
        subscribe(fieldsOf(request, SUBSCRIBE).topics);
        return {};
      default:
        this.carryOut(request);
        return this.replies === 'full' ? { state: statusOf(radio.state) } : {};
    }
  }

  private carryOut(request: Header): void {
    if (request.type === 'ignition') return this.setIgnition(fieldsOf(request, IGNITION).on);
    if (request.type !== 'key') return this.radio.send(parseCommand(request));
    const { key, held } = fieldsOf(request, KEY);
    this.radio.send(commandFor(key, held, this.radio.state));
  }

  /** Only a change counts, so a car may repeat itself. A radio that the driver had switched off stays off. */
  private setIgnition(on: boolean): void {
    const { ignition, radio } = this;
    if (ignition.is === (on ? 'on' : 'off')) return;
    this.ignition = on ? { is: 'on' } : { is: 'off', wasPlaying: radio.state.power === 'on' };
    if (ignition.is !== 'off' || ignition.wasPlaying) radio.send({ type: 'power', on });
  }
}

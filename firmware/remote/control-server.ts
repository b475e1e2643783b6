/** The radio's ZeroMQ link: requests, replies and events, all on one socket. */
import { every, sleep, type Clock } from '../../hal/clock.js';
import { InputError } from '../../hal/errors.js';
import type { Log } from '../../hal/log.js';
import type { RadioControl } from '../radio/commands.js';
import type { RadioEvent, RadioView } from '../radio/state.js';
import { refuse } from './answer.js';
import { Desk } from './desk.js';
import type { Message } from './message.js';
import type { Topic } from './protocol.js';
import { Subscription } from './subscription.js';
import { checkKey, readKeyPair } from './zeromq/curve.js';
import { listen, type Listening, type Peer, type RouterOptions } from './zeromq/router.js';

export const MAX_SUBSCRIBERS = 32;
/** The pause after each request, which keeps a flood from starving the audio. */
const REQUEST_PAUSE_MS = 4;
const ALIVE_MS = 1000;

export interface ControlSettings {
  endpoint: string;
  keyFile?: string;
  allowedClients?: string[];
}

interface Subscriber {
  peer: Peer;
  subscription: Subscription;
  /** One whose queue is full costs nothing until it reads again. */
  is: 'reading' | 'stalled';
}

class Audience {
  private readonly subscribers = new Map<string, Subscriber>();

  constructor(private readonly radio: RadioView) {}

  subscribe(peer: Peer, topics: Topic[]): void {
    this.subscribers.delete(peer.id);
    if (topics.length === 0) return;
    if (this.subscribers.size >= MAX_SUBSCRIBERS) this.dropStalled();
    if (this.subscribers.size >= MAX_SUBSCRIBERS) refuse(`${MAX_SUBSCRIBERS} clients are subscribed: close one`);
    const subscriber: Subscriber = { peer, subscription: new Subscription(this.radio, topics), is: 'reading' };
    this.subscribers.set(peer.id, subscriber);
    // After the reply.
    queueMicrotask(() => this.send(subscriber, subscriber.subscription.changes()));
  }

  tell(event: RadioEvent): void {
    for (const one of this.subscribers.values()) if (one.is === 'reading') this.send(one, one.subscription.news(event));
  }

  /** Shows clients that the radio is there, and the radio which of them have gone or have caught up. */
  callRoll(): void {
    this.subscribers.forEach(async (one) => {
      if (!(await this.deliver(one, { header: { event: 'alive' } })) || one.is === 'reading') return;
      one.is = 'reading';
      one.subscription.missed();
      this.send(one, one.subscription.changes());
    });
  }

  private dropStalled(): void {
    for (const [id, { is }] of this.subscribers) if (is === 'stalled') this.subscribers.delete(id);
  }

  private send(subscriber: Subscriber, messages: Message[]): void {
    for (const message of messages) void this.deliver(subscriber, message);
  }

  private async deliver(subscriber: Subscriber, message: Message): Promise<boolean> {
    const outcome = await subscriber.peer.send(message);
    if (outcome === 'full') subscriber.is = 'stalled';
    if (outcome === 'gone') this.subscribers.delete(subscriber.peer.id);
    return outcome === 'sent';
  }
}

function curveOf({ keyFile, allowedClients = [] }: ControlSettings): RouterOptions['curve'] {
  if (!keyFile && allowedClients.length === 0) return undefined;
  if (!keyFile || allowedClients.length === 0)
    throw new InputError('[control] needs both keyFile and allowedClients, or neither: see "skywave ctl keygen"');
  const allowed = new Set(allowedClients.map(checkKey));
  return { keys: readKeyPair(keyFile), admits: (key) => allowed.has(key) };
}

export async function serveControl(
  radio: RadioControl,
  settings: ControlSettings,
  { clock, log }: { clock: Clock; log: Log },
): Promise<Listening> {
  const [desk, audience] = [new Desk(radio, 'full'), new Audience(radio)];
  const { endpoint, close } = await listen({
    endpoint: settings.endpoint,
    curve: curveOf(settings),
    handle: (request, peer) => ({ header: desk.handle(request, (topics) => audience.subscribe(peer, topics)) }),
    pause: () => sleep(clock, REQUEST_PAUSE_MS),
    log,
  });
  const stops = [radio.subscribe((event) => audience.tell(event)), every(clock, ALIVE_MS, () => audience.callRoll())];
  return { endpoint, close: () => [...stops, close].forEach((stop) => stop()) };
}

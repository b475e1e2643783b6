/** The radio's end of the serial link to a head unit. */
import { every, type Cancel, type Clock } from '../../../hal/clock.js';
import type { Log } from '../../../hal/log.js';
import type { RadioControl } from '../../radio/commands.js';
import { answer, refuse } from '../answer.js';
import { Desk } from '../desk.js';
import { encodeHeader, MAX_REQUEST_BYTES, type Header, type Message } from '../message.js';
import type { Topic } from '../protocol.js';
import { Subscription } from '../subscription.js';
import { Deframer, encodeFrame, lineMs, MAX_PAYLOAD_BYTES, type Frame } from './framing.js';
import type { Wire } from './wire.js';

const SERIAL_TOPICS: readonly Topic[] = ['state', 'text', 'quality', 'switch'];
/** After this long without a request, the head unit's ducking and speed no longer hold. */
const HEAD_UNIT_SILENCE_MS = 10_000;
/** While the line has this much left to send, requests go unanswered, and are repeated by their sender. */
const MAX_BACKLOG_MS = 1000;
/** What a frame counts for at least, so that a flood is bounded on a USB port too, which ignores the baud rate. */
const MIN_FRAME_MS = 10;
const EVENT_PACE_MS = 100;

export class RadioEnd {
  private readonly deframer = new Deframer(MAX_REQUEST_BYTES);
  private readonly desk: Desk;
  private readonly stops: Cancel[];
  private subscription?: Subscription;
  private last?: { request: Frame; reply: Uint8Array };
  /** Which of the commands that must not outlive the head unit it has used. */
  private readonly holds = new Set<'duck' | 'speed'>();
  private heardAtMs = 0;
  private idleAtMs = 0;

  constructor(
    private readonly radio: RadioControl,
    private readonly wire: Wire,
    private readonly clock: Clock,
    private readonly log: Log,
  ) {
    this.desk = new Desk(radio, 'brief');
    this.stops = [
      every(clock, EVENT_PACE_MS, () => this.tick()),
      radio.subscribe((event) => event.type === 'switch' && this.publish(this.subscription?.news(event))),
    ];
  }

  /** Returns whether a request was among the bytes. */
  receive(bytes: Uint8Array): boolean {
    const requests = this.deframer.push(bytes).filter(({ kind }) => kind === 'request');
    for (const request of requests) {
      this.heardAtMs = this.clock.nowMs();
      if (this.backlogMs < MAX_BACKLOG_MS) this.send(this.replyTo(request));
    }
    return requests.length > 0;
  }

  close(): void {
    for (const stop of this.stops) stop();
  }

  private get backlogMs(): number {
    return Math.max(this.idleAtMs - this.clock.nowMs(), lineMs(this.wire.queuedBytes, this.wire.baud));
  }

  /** A request that comes again, because its reply was lost, gets that reply and is not carried out twice. */
  private replyTo(request: Frame): Uint8Array {
    const { sequence, payload } = request;
    const { last } = this;
    if (last?.request.sequence === sequence && Buffer.compare(last.request.payload, payload) === 0) return last.reply;
    const { header } = answer(payload, (fields) => this.handle(fields), this.log);
    let json = encodeHeader(header);
    if (json.length > MAX_PAYLOAD_BYTES)
      json = encodeHeader({ ok: false, error: `the reply would exceed ${MAX_PAYLOAD_BYTES} bytes: ask for less` });
    this.last = { request, reply: encodeFrame({ kind: 'reply', sequence, payload: json }) };
    return this.last.reply;
  }

  private handle(request: Header): Message {
    const header = this.desk.handle(request, (topics) => {
      if (!topics.every((topic) => SERIAL_TOPICS.includes(topic)))
        refuse(`topics: the serial link carries ${SERIAL_TOPICS.join(', ')}`);
      this.subscription = new Subscription(this.radio, topics);
    });
    if (request.type === 'duck' || request.type === 'speed') this.holds.add(request.type);
    // A radio that has restarted has forgotten the subscription, and this is how a head unit finds out.
    return { header: request.type === 'ping' ? { subscribed: this.subscription !== undefined } : header };
  }

  private tick(): void {
    if (this.backlogMs <= 0) this.publish(this.subscription?.changes());
    if (this.clock.nowMs() - this.heardAtMs < HEAD_UNIT_SILENCE_MS) return;
    if (this.holds.delete('duck')) this.radio.send({ type: 'duck', db: 0 });
    if (this.holds.delete('speed')) this.radio.send({ type: 'speed', kmh: 0 });
    this.subscription = undefined;
  }

  private publish(events: Message[] = []): void {
    if (this.backlogMs >= MAX_BACKLOG_MS) return this.subscription?.missed();
    for (const { header } of events) {
      const payload = encodeHeader(header);
      if (payload.length <= MAX_PAYLOAD_BYTES)
        this.send(encodeFrame({ kind: 'event', sequence: Number(header.seq) % 0x10000, payload }));
    }
  }

  private send(frame: Uint8Array): void {
    const busyMs = Math.max(MIN_FRAME_MS, lineMs(frame.length, this.wire.baud));
    this.idleAtMs = Math.max(this.idleAtMs, this.clock.nowMs()) + busyMs;
    this.wire.write(frame);
  }
}

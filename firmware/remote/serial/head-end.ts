/** The head unit's end of the serial link: the model for one written in another language. */
import { randomInt } from 'node:crypto';
import type { Clock } from '../../../hal/clock.js';
import { Turns } from '../../../hal/turns.js';
import { decodeHeader, encodeHeader, refusalIn, type Header } from '../message.js';
import type { Query, RemoteCommand, RemoteEvent } from '../protocol.js';
import { Deframer, encodeFrame, lineMs, MAX_PAYLOAD_BYTES } from './framing.js';
import type { Wire } from './wire.js';

const ATTEMPTS = 10;
/** A reply may have to wait behind a state event of about this size. */
const BYTES_AHEAD = 4096;
const THINKING_MS = 250;

export class HeadEnd {
  private readonly deframer = new Deframer(MAX_PAYLOAD_BYTES);
  private readonly turns = new Turns();
  /** Random, so that a first request is not taken for a repeat of the last one before a restart. */
  private sequence = randomInt(0x10000);
  private onReply?: (reply: Header) => void;

  constructor(
    private readonly wire: Wire,
    private readonly clock: Clock,
    private readonly onEvent: (event: RemoteEvent) => void,
  ) {}

  /** Returns whether a frame from the radio was among the bytes. */
  receive(bytes: Uint8Array): boolean {
    const frames = this.deframer.push(bytes).filter(({ kind }) => kind !== 'request');
    for (const { kind, sequence, payload } of frames) {
      const header = decodeHeader(payload);
      if (header && kind === 'event') this.onEvent(header as unknown as RemoteEvent);
      else if (header && sequence === this.sequence) this.onReply?.(header);
    }
    return frames.length > 0;
  }

  /** One request is on the line at a time. It is sent again, unchanged, until its reply comes. */
  request(request: RemoteCommand | Query): Promise<Header> {
    return this.turns.take(async () => {
      this.sequence = (this.sequence + 1) % 0x10000;
      const frame = encodeFrame({ kind: 'request', sequence: this.sequence, payload: encodeHeader(request) });
      for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
        const reply = await this.exchange(frame);
        if (!reply) continue;
        const refusal = refusalIn(reply);
        if (refusal) throw refusal;
        return reply;
      }
      throw new Error('no answer from the radio: check the cable, and the baud rate');
    });
  }

  private exchange(frame: Uint8Array): Promise<Header | undefined> {
    return new Promise((resolve) => {
      const waitMs = THINKING_MS + lineMs(frame.length + BYTES_AHEAD, this.wire.baud);
      const stopTimer = this.clock.after(waitMs, () => resolve(undefined));
      this.onReply = (reply) => {
        stopTimer();
        resolve(reply);
      };
      this.wire.write(frame);
    });
  }
}

/**
 * One open page. Nothing is queued for it: it is marked as owed the state, the display and so on, and is sent the
 * latest of each when its socket has room. Sound that finds no room is dropped.
 */
import type { WebSocket } from 'ws';
import type { InputEvent } from '../../drivers/inputs/input.js';
import { Refusal, type RadioControl } from '../../firmware/radio/commands.js';
import type { RadioEvent, RadioState, Scope } from '../../firmware/radio/state.js';
import { every, type Cancel, type Clock } from '../../hal/clock.js';
import { messageOf } from '../../hal/errors.js';
import type { Log } from '../../hal/log.js';
import type { DisplaySource } from '../display-source.js';
import { audioMessage, displayMessage } from './binary.js';
import type { Report, Request } from './protocol.js';
import { parseRequest } from './requests.js';

/** Two thirds of a second of sound. */
const MAX_BUFFERED_BYTES = 128 * 1024;
export const MAX_MESSAGES_PER_SECOND = 200;
export const PING_MS = 15_000;
const FLUSH_MS = 30;

export interface ClientOptions {
  radio: RadioControl;
  display: DisplaySource;
  input(event: InputEvent): void;
  /** Paces the messages and times silent clients out, so it should be the wall clock. */
  clock: Clock;
  log: Log;
}

type Topic = 'state' | 'display' | 'scope' | 'page' | 'refusal';

export class Client {
  private readonly owed = new Set<Topic>();
  private readonly cancels: Cancel[];
  private wants = { audio: false, page: 0 };
  private known: Partial<RadioState> = {};
  private scope: Scope = {};
  private refusal = '';
  private answeredPing = true;
  private rate = { sinceMs: -Infinity, messages: 0 };
  private cancelScope?: Cancel;
  private cancelFlush?: Cancel;

  constructor(
    private readonly socket: WebSocket,
    private readonly options: ClientOptions,
  ) {
    this.cancels = [
      options.radio.subscribe((event) => this.radioEvent(event)),
      options.display.watch(() => this.owe('display')),
      every(options.clock, PING_MS, () => this.ping()),
    ];
    socket.on('message', (data) => this.withinRate() && this.receive(String(data)));
    socket.on('ping', () => this.withinRate() && this.hasRoom() && socket.pong());
    socket.on('pong', () => (this.answeredPing = this.withinRate()));
    socket.on('error', (error) => options.log.debug({ problem: error.message }, 'a panel client broke the protocol'));
    socket.on('close', () => [...this.cancels, this.cancelScope, this.cancelFlush].forEach((cancel) => cancel?.()));
    this.owe('state');
    this.owe('display');
  }

  private radioEvent(event: RadioEvent): void {
    if (event.type === 'state') this.owe('state');
    if (event.type === 'audio' && this.wants.audio && this.hasRoom()) this.socket.send(audioMessage(event.samples));
  }

  private receive(text: string): void {
    try {
      this.obey(parseRequest(text));
    } catch (error) {
      if (!(error instanceof Refusal)) this.options.log.error({ err: error }, 'a request from the panel failed');
      this.refusal = messageOf(error);
      this.owe('refusal');
    }
  }

  private obey(request: Request): void {
    const { radio, input } = this.options;
    if (request.type === 'command') return radio.send(request.command);
    if (request.type === 'input') return input(request.event);
    this.wants = request;
    this.owe('page');
    if (request.scope) {
      this.cancelScope ??= radio.watchScope((scope) => {
        this.scope = scope;
        this.owe('scope');
      });
    } else {
      this.cancelScope?.();
      this.cancelScope = undefined;
    }
  }

  private owe(topic: Topic): void {
    this.owed.add(topic);
    this.cancelFlush ??= this.options.clock.after(FLUSH_MS, () => {
      this.cancelFlush = undefined;
      for (const owed of [...this.owed]) {
        if (this.hasRoom()) this.pay(owed);
        else this.owe(owed);
      }
    });
  }

  private pay(topic: Topic): void {
    const { radio, display } = this.options;
    const { page: id } = this.wants;
    this.owed.delete(topic);
    if (topic === 'state') this.reportChanges(radio.state);
    else if (topic === 'scope') this.report({ type: 'scope', scope: this.scope });
    else if (topic === 'page') this.report({ type: 'page', id, page: radio.journalinePage(id) });
    else if (topic === 'refusal') this.report({ type: 'refusal', message: this.refusal });
    else {
      const image = display.image();
      if (image) this.socket.send(displayMessage(image));
    }
  }

  private reportChanges(state: RadioState): void {
    const parts = Object.keys({ ...this.known, ...state }) as (keyof RadioState)[];
    const changed = parts.filter((part) => state[part] !== this.known[part]);
    this.known = state;
    this.report({ type: 'state', changes: Object.fromEntries(changed.map((part) => [part, state[part] ?? null])) });
    if (changed.includes('journalineSerial')) this.owe('page');
  }

  private report(report: Report): void {
    this.socket.send(JSON.stringify(report));
  }

  private hasRoom(): boolean {
    return this.socket.bufferedAmount < MAX_BUFFERED_BYTES;
  }

  private withinRate(): boolean {
    const nowMs = this.options.clock.nowMs();
    if (nowMs - this.rate.sinceMs >= 1000) this.rate = { sinceMs: nowMs, messages: 0 };
    if (++this.rate.messages <= MAX_MESSAGES_PER_SECOND) return true;
    // The reason goes out first if the socket has room. Waiting for an answer would let the flood go on.
    this.socket.close(1008, `more than ${MAX_MESSAGES_PER_SECOND} messages a second`);
    this.socket.terminate();
    return false;
  }

  private ping(): void {
    if (this.answeredPing) this.socket.ping();
    else this.socket.terminate();
    this.answeredPing = false;
  }
}

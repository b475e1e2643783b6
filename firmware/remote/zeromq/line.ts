/** The calling end of a ZeroMQ link: a DEALER that matches replies to requests, and says why there is none. */
import type { Dealer } from 'zeromq';
import type { Cancel, Clock } from '../../../hal/clock.js';
import { InputError, messageOf } from '../../../hal/errors.js';
import { decodeHeader, encodeHeader, refusalIn, type Header, type Message } from '../message.js';
import { checkKey, type KeyPair } from './curve.js';
import { parseEndpoint } from './endpoint.js';
import { loadZeromq } from './native.js';

/** One handshake may fail because the other end was just stopping. This many mean that the keys do not fit. */
const FAILED_HANDSHAKES = 3;

export interface LineOptions {
  endpoint: string;
  curve?: KeyPair & { serverKey: string };
  clock: Clock;
  timeoutMs: number;
  maxFrameBytes: number;
  /** Whether a request may be sent again when the link was lost before its reply. */
  repeats: boolean;
  /** What to tell a user whose key the other end does not know. */
  cureForStranger: string;
  onEvent?(message: Message): void;
  onReconnect?(): void;
}

interface Pending {
  frame: Buffer;
  resolve(reply: Message): void;
  reject(reason: Error): void;
  stopTimer: Cancel;
}

type LineState = { is: 'calling'; failures: number } | { is: 'up' | 'down' } | { is: 'ended'; reason: Error };

export class Line {
  /** Of all messages, without ZeroMQ's own framing. */
  receivedBytes = 0;
  private state: LineState = { is: 'calling', failures: 0 };
  private readonly pending = new Map<unknown, Pending>();
  private nextId = 1;

  /** Returns at once: requests wait for the other end to be there. */
  static async open(options: LineOptions): Promise<Line> {
    const { address, isIpv6 } = parseEndpoint(options.endpoint);
    const { curve } = options;
    const socket = new (await loadZeromq()).Dealer({
      ...{ linger: 0, sendTimeout: 0, receiveHighWaterMark: 64, maxMessageSize: options.maxFrameBytes },
      ...{ ipv6: isIpv6, tcpKeepalive: 1, tcpKeepaliveIdle: 60, reconnectMaxInterval: 1000 },
      ...(curve && {
        curveServerKey: checkKey(curve.serverKey),
        curvePublicKey: checkKey(curve.publicKey),
        curveSecretKey: curve.secretKey,
      }),
    });
    const line = new Line(socket, options);
    try {
      socket.connect(address);
    } catch (error) {
      line.close();
      throw new InputError(`cannot call ${address}: ${messageOf(error).toLowerCase()}`);
    }
    return line;
  }

  private constructor(
    private readonly socket: Dealer,
    private readonly options: LineOptions,
  ) {
    const { endpoint, cureForStranger } = options;
    const stranger = (): void => this.close(new Error(`${endpoint} does not know this client: ${cureForStranger}`));
    socket.events.on('handshake', () => this.connected());
    socket.events.on('disconnect', () => this.disconnected());
    socket.events.on('handshake:error:auth', stranger);
    socket.events.on('handshake:error:protocol', () => this.handshakeFailed(FAILED_HANDSHAKES));
    socket.events.on('handshake:error:other', () => this.handshakeFailed(1));
    void this.receive();
  }

  /** Rejects with a `RemoteRefusal` if the other end says no. */
  request(header: Header): Promise<Message> {
    const { clock, timeoutMs, endpoint } = this.options;
    if (this.state.is === 'ended') return Promise.reject(this.state.reason);
    const id = this.nextId++;
    const frame = encodeHeader({ ...header, id });
    return new Promise((resolve, reject) => {
      const stopTimer = clock.after(timeoutMs, () => {
        const cure = this.state.is === 'calling' ? 'check that it is running, and the address' : 'try again';
        this.take(id)?.reject(new Error(`no answer from ${endpoint} in ${timeoutMs / 1000} s: ${cure}`));
      });
      this.pending.set(id, { frame, resolve, reject, stopTimer });
      if (this.state.is === 'up') this.send(frame);
    });
  }

  close(reason = new Error(`the link to ${this.options.endpoint} is closed`)): void {
    if (this.state.is === 'ended') return;
    this.state = { is: 'ended', reason };
    this.socket.close();
    this.rejectAll(reason);
  }

  private async receive(): Promise<void> {
    try {
      for await (const [first, body] of this.socket) {
        this.receivedBytes += first.length + (body?.length ?? 0);
        const header = decodeHeader(first);
        if (header) this.dispatch({ header, body });
      }
    } catch (error) {
      this.close(new Error(`the link to ${this.options.endpoint} has failed: ${messageOf(error)}`));
    }
  }

  private dispatch(message: Message): void {
    // Apart from this loop, so that what a listener throws is not taken for a fault of the link.
    if ('event' in message.header) return queueMicrotask(() => this.options.onEvent?.(message));
    const [pending, refusal] = [this.take(message.header.id), refusalIn(message.header)];
    if (refusal) pending?.reject(refusal);
    else pending?.resolve(message);
  }

  /** A frame that cannot be queued ends as a request without an answer. */
  private send(frame: Buffer): void {
    this.socket.send(frame).catch(() => undefined);
  }

  private connected(): void {
    const before = this.state.is;
    if (before === 'ended') return;
    this.state = { is: 'up' };
    for (const { frame } of this.pending.values()) this.send(frame);
    if (before === 'down') this.options.onReconnect?.();
  }

  private disconnected(): void {
    if (this.state.is !== 'up') return;
    this.state = { is: 'down' };
    if (!this.options.repeats) this.rejectAll(new Error(`lost the link to ${this.options.endpoint} before its reply`));
  }

  private handshakeFailed(weight: number): void {
    if (this.state.is !== 'calling' || (this.state.failures += weight) < FAILED_HANDSHAKES) return;
    const { endpoint, curve } = this.options;
    const cause = curve ? 'its key is not the one that this client trusts' : 'it wants a key, or is another service';
    this.close(new Error(`${endpoint} broke off the handshake: ${cause}`));
  }

  private take(id: unknown): Pending | undefined {
    const pending = this.pending.get(id);
    this.pending.delete(id);
    pending?.stopTimer();
    return pending;
  }

  private rejectAll(reason: Error): void {
    for (const id of this.pending.keys()) this.take(id)?.reject(reason);
  }
}

import type { ByteStream, StreamListener } from '../../../hal/stream.js';

/** The device at the far end of a serial port or a TCP address. */
export interface Peer {
  connected?(): void;
  received?(bytes: Uint8Array): void;
}

/** Where a driver's byte stream meets a model. It takes one client at a time. */
export class Socket {
  private client: StreamListener | undefined;
  private plugged = true;

  constructor(private readonly peer: Peer = {}) {}

  get isConnected(): boolean {
    return this.client !== undefined;
  }

  /** Undefined while it is unplugged or taken. */
  connect(client: StreamListener): ByteStream | undefined {
    if (!this.plugged || this.client) return undefined;
    this.client = client;
    this.peer.connected?.();
    return {
      queuedBytes: 0,
      write: (bytes) => void (this.client === client && this.peer.received?.(bytes)),
      close: async () => void (this.client === client && (this.client = undefined)),
    };
  }

  send(bytes: Uint8Array): void {
    this.client?.data(bytes);
  }

  setPlugged(plugged: boolean): void {
    const { client } = this;
    this.plugged = plugged;
    if (plugged) return;
    this.client = undefined;
    client?.lost(new Error('the other end has gone'));
  }
}

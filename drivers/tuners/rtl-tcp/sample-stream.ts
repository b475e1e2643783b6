import type { SampleRing } from '../../../hal/ring.js';
import { GREETING_BYTES, MAGIC } from './protocol.js';

/** One connection's bytes, which TCP may split anywhere: inside the greeting, or between an I and its Q. */
export class SampleStream {
  private greeting = '';
  /** Whether an I waits in `pair` for its Q. */
  private half: 'none' | 'stale' | 'fresh' = 'none';
  private readonly pair = new Uint8Array(2);

  constructor(private readonly ring: SampleRing) {}

  /** Returns the sample bytes among `bytes`, or undefined if the other end is not `rtl_tcp`. */
  afterGreeting(bytes: Uint8Array): Uint8Array | undefined {
    const missing = GREETING_BYTES - this.greeting.length;
    if (missing > 0) this.greeting += String.fromCharCode(...bytes.subarray(0, missing));
    return MAGIC.startsWith(this.greeting.slice(0, MAGIC.length)) ? bytes.subarray(missing) : undefined;
  }

  /** Puts the samples into the ring, all but the first `staleBytes`. */
  take(bytes: Uint8Array, staleBytes: number): void {
    if (bytes.length === 0) return;
    const start = this.half === 'none' ? 0 : 1;
    const end = bytes.length - ((bytes.length - start) % 2);
    this.pair[1] = bytes[0];
    if (this.half === 'fresh' && staleBytes === 0) this.write(this.pair);
    this.pair[0] = bytes[bytes.length - 1];
    this.half = end === bytes.length ? 'none' : staleBytes > end ? 'stale' : 'fresh';
    this.write(bytes.subarray(staleBytes + ((staleBytes + start) % 2), end));
  }

  private write(pairs: Uint8Array): void {
    for (let at = 0; at < pairs.length;) {
      const room = this.ring.writable();
      const count = Math.min(room.length, pairs.length - at);
      if (count === 0) return this.ring.overrun((pairs.length - at) / 2);
      widen(pairs, at, room, count);
      this.ring.commit(count / 2);
      at += count;
    }
  }
}

/** From unsigned bytes centred on 127.5 to 16 bits. */
function widen(from: Uint8Array, start: number, to: Int16Array, count: number): void {
  for (let i = 0; i < count; i++) to[i] = (from[start + i] << 8) - 32_640;
}

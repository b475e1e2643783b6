import { AudioDecoder } from '../../audio/audio-decoder.js';
import { OutputConverter } from '../../audio/output-converter.js';
import type { BearerEvent } from '../../bearers/bearer.js';
import type { ReceiverListener } from '../../radio/receiver.js';

/** A copy that the bearer cannot change. Arrays are copied by hand, since a clone would take their whole arena along. */
export function detach(event: BearerEvent): BearerEvent {
  switch (event.type) {
    case 'audio':
      // It stays in this thread, so it may come from Node's pool.
      return { ...event, bytes: event.bytes && Buffer.from(event.bytes) };
    case 'quality':
      return { ...event, quality: { ...event.quality } };
    case 'pcm':
      return { ...event, pcm: { ...event.pcm, samples: event.pcm.samples.slice() } };
    case 'frame':
      return { ...event, bytes: new Uint8Array(event.bytes) };
    case 'soft':
      return { ...event, block: new Uint8Array(event.block) };
    case 'monitor':
      return { ...event, packet: new Uint8Array(event.packet) };
    default:
      return structuredClone(event);
  }
}

/** The codec stage: takes a bearer's events, and passes them on in order with their audio turned into sound. */
export class SoundStage {
  private readonly queue: { event: BearerEvent; seconds: number }[] = [];
  private readonly decoder = new AudioDecoder((message) => this.listener({ type: 'notice', message }, this.seconds));
  private analogue?: OutputConverter;
  private seconds = 0;

  constructor(private readonly listener: ReceiverListener) {}

  get pending(): boolean {
    return this.queue.length > 0;
  }

  reset(): void {
    this.queue.length = 0;
    this.decoder.reset();
    this.analogue?.reset();
  }

  /** The event must be detached. */
  push(event: BearerEvent, seconds: number): void {
    this.queue.push({ event, seconds });
  }

  /** Separate from `push` because a bearer cannot wait while a codec is being loaded. */
  async drain(): Promise<void> {
    for (const { event, seconds } of this.queue.splice(0)) {
      this.seconds = seconds;
      if (event.type === 'audio') {
        const sound = await this.decoder.decode(event.format, event.bytes);
        if (sound) this.listener({ type: 'sound', ...sound }, seconds);
      } else if (event.type === 'pcm') {
        const samples = (this.analogue ??= new OutputConverter()).convert(event.pcm);
        this.listener({ type: 'sound', samples, state: 'analogue', host: event.host }, seconds);
      } else this.listener(event, seconds);
    }
  }
}

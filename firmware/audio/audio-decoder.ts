import { messageOf } from '../../hal/errors.js';
import { OUTPUT_RATE_HZ } from '../../hal/pcm.js';
import type { FrameCodec } from './codec.js';
import type { AudioFormat } from './format.js';
import { OutputConverter } from './output-converter.js';

export interface Sound {
  /** Stereo at the output rate. */
  samples: Int16Array;
  state: 'good' | 'concealed';
}

async function openCodec(format: AudioFormat): Promise<FrameCodec> {
  if (format.transport === 'mpeg1') return (await import('./mp2-codec.js')).Mp2Codec.open();
  if (format.transport === 'hdc') return (await import('./hdc/codec.js')).HdcCodec.open(format);
  const [{ AacCodec }, { loadFdk }] = await Promise.all([import('./aac-codec.js'), import('./fdk-library.js')]);
  return new AacCodec(await loadFdk(), format);
}

const sameCodec = (a: AudioFormat, b: AudioFormat): boolean =>
  a === b || (a.transport === b.transport && Buffer.compare(a.config, b.config) === 0);

/** Turns a bearer's audio frames into sound. From the first good frame on, every frame gives its length in time. */
export class AudioDecoder {
  private readonly converter = new OutputConverter();
  private format?: AudioFormat;
  private codec?: FrameCodec;
  private started = false;

  /** `notify` is told why a format cannot be played. */
  constructor(private readonly notify: (message: string) => void) {}

  /** Forgets the programme so far. */
  reset(): void {
    this.codec?.close();
    this.codec = this.format = undefined;
    this.started = false;
    this.converter.reset();
  }

  async decode(format: AudioFormat, bytes?: Uint8Array): Promise<Sound | undefined> {
    if (!this.format || !sameCodec(format, this.format)) await this.change(format);
    const { pcm, good = false } = this.codec?.decode(bytes) ?? {};
    this.started ||= good;
    if (!this.started) return undefined;

    // A damaged frame can make a codec believe in another rate, so its concealment counts only if it fits the timeline.
    const fits = pcm && Math.abs(pcm.samples.length / pcm.channels / pcm.rateHz / format.frameSeconds - 1) < 0.01;
    if (pcm && (good || fits)) return { samples: this.converter.convert(pcm), state: good ? 'good' : 'concealed' };
    return { samples: new Int16Array(2 * Math.round(format.frameSeconds * OUTPUT_RATE_HZ)), state: 'concealed' };
  }

  private async change(format: AudioFormat): Promise<void> {
    this.codec?.close();
    this.codec = undefined;
    this.format = format;
    try {
      this.codec = await openCodec(format);
    } catch (error) {
      this.notify(messageOf(error));
    }
  }
}

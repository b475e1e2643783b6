import { isAu, openAu } from './au.js';
import { ByteSource } from './byte-source.js';
import { isFlac, openFlac } from './flac.js';
import { openRaw, type RawFormat, rawFormatOf } from './raw.js';
import { type SampleStream, unreadable } from './sample-stream.js';
import { isSigmf, openSigmf, samplesPath } from './sigmf.js';
import { type Converter, isReadable, sixteenBitConverter } from './to-sixteen-bits.js';
import { isWav, openWav } from './wav.js';

const MIN_RATE_HZ = 8000;
const MAX_RATE_HZ = 10e6;
const MAX_CHANNELS = 8;
const PACKERS: [string, RegExp][] = [
  ['xz', /^\xfd7zXZ/],
  ['bzip2', /^BZh\d1AY/],
];

export interface RecordingOptions {
  /** Says that the input is raw samples. */
  format?: RawFormat;
  /** Overrides what the file says. */
  rateHz?: number;
  /** For sound, whose level matters. */
  keepLevel?: boolean;
}

function openStream(source: ByteSource, { format, rateHz }: RecordingOptions): SampleStream {
  const start = source.peekText(8);
  if (start === '') throw unreadable(source, 'it is empty');
  const packer = start.startsWith('\x1f\x8b\x08') ? 'gzip' : PACKERS.find(([, magic]) => magic.test(start))?.[0];
  if (packer) throw unreadable(source, `it is packed with ${packer}: unpack it first, or pipe it from ${packer} -dc`);
  if (format) return openRaw(source, format, rateHz);
  if (isSigmf(source)) return openSigmf(source, rateHz);
  if (isWav(source)) return openWav(source);
  if (isAu(source)) return openAu(source);
  if (isFlac(source)) return openFlac(source);
  const named = rawFormatOf(source.name);
  if (named) return openRaw(source, named, rateHz);
  throw unreadable(source, 'unknown format, not WAV, AU, FLAC or SigMF: for raw I/Q, give --format and --rate');
}

/** A recording in any container, streamed as frames of two 16-bit samples. A single channel gets a silent second one. */
export class Recording {
  readonly rateHz: number;
  readonly channels: number;
  /** Such as `WAV, 16-bit`. */
  readonly description: string;
  private readonly stream: SampleStream;
  private readonly convert: Converter;
  private bytes = new Uint8Array(0);
  private samples = new Int16Array(0);

  /** `-` is standard input. */
  static open(path: string, options: RecordingOptions = {}): Recording {
    const source = new ByteSource(samplesPath(path));
    try {
      return new Recording(source, options);
    } catch (error) {
      source.close();
      throw error;
    }
  }

  constructor(
    private readonly source: ByteSource,
    options: RecordingOptions = {},
  ) {
    this.stream = openStream(source, options);
    const { container, channels, format } = this.stream;
    const sampleName = `${8 * format.bytes}-bit${format.type === 'float' ? ' float' : ''}`;
    this.rateHz = options.rateHz ?? this.stream.rateHz;
    this.channels = channels;
    this.description = `${container}, ${sampleName}`;
    if (!isReadable(format)) throw unreadable(source, `${sampleName} samples are not supported`);
    if (!Number.isInteger(channels) || channels < 1 || channels > MAX_CHANNELS) {
      throw unreadable(source, `it has ${channels} channels, not 1 to ${MAX_CHANNELS}`);
    }
    if (!(this.rateHz >= MIN_RATE_HZ && this.rateHz <= MAX_RATE_HZ)) {
      throw unreadable(
        source,
        `its rate of ${this.rateHz} Hz is not within ${MIN_RATE_HZ} Hz to ${MAX_RATE_HZ / 1e6} MHz`,
      );
    }
    this.convert = sixteenBitConverter(format, options.keepLevel ?? false);
  }

  /** Fills `pairs`, and returns the number of frames. It falls short only at the end. */
  read(pairs: Int16Array): number {
    const { channels } = this;
    const frameBytes = channels * this.stream.format.bytes;
    const frames = Math.floor(this.gather((pairs.length / 2) * frameBytes) / frameBytes);
    if (frames === 0) return 0;
    const input = this.bytes.subarray(0, frames * frameBytes);
    if (channels === 2) {
      this.convert(input, pairs.subarray(0, 2 * frames));
      return frames;
    }
    if (this.samples.length !== frames * channels) this.samples = new Int16Array(frames * channels);
    this.convert(input, this.samples);
    for (let frame = 0; frame < frames; frame++) {
      pairs[2 * frame] = this.samples[frame * channels];
      pairs[2 * frame + 1] = channels > 1 ? this.samples[frame * channels + 1] : 0;
    }
    return frames;
  }

  close(): void {
    this.source.close();
  }

  private gather(wanted: number): number {
    if (this.bytes.length < wanted) this.bytes = new Uint8Array(wanted);
    let length = 0;
    while (length < wanted) {
      const piece = this.stream.read(wanted - length);
      if (piece.length === 0) break;
      this.bytes.set(piece, length);
      length += piece.length;
    }
    return length;
  }
}

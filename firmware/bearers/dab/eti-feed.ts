/** Ensemble transport interface files (ETS 300 799): raw 6144-byte frames, or frames with any framing between them. */
import { concatenate } from '../../data/fields.js';
import { BitReader } from '../../fec/bits.js';
import { CRC16 } from '../../fec/crc.js';
import type { BearerSettings, Emit, FeedModule, FeedReader } from '../bearer.js';

import { CIF_COUNT_LOW } from './fic/ensemble.js';
import { FIB_BYTES, repeat } from './fic/fig.js';
import { Multiplex } from './multiplex.js';
import { CIF_SECONDS, MODES } from './ofdm/modes.js';
import { Reporter } from './reporter.js';

/** The frame sync, which follows the status byte and is inverted in every other frame. */
const SYNC_WORDS = [0x073ab6, 0xf8c549];
const SYNC_BYTES = 4;
const MAX_FRAME_BYTES = 6144;
/** The sync and the frame characterisation, which tells how much follows. */
const OPENING_BYTES = 8;
/** Frames are kept until the FIC has shown which stream is the chosen service's. Its label may take a second or two. */
const MAX_UNPLAYED_FRAMES = 100;
/** By the mode identity. */
const MODE_ORDER = [MODES.IV, MODES.I, MODES.II, MODES.III];

interface EtiFrame {
  count: number;
  mode: string;
  fibs: Uint8Array;
  streams: Map<number, Uint8Array>;
  bytes: number;
}

/** Reads the frame at the start of `data`. Damage in the streams is left to their own checks. */
function readFrame(data: Uint8Array): EtiFrame | 'no frame' | 'incomplete' {
  const bits = new BitReader(data, 8 * SYNC_BYTES);
  const [count, hasFic, streamCount] = [bits.read(8), bits.flag(), bits.read(7)];
  const mode = MODE_ORDER[bits.read(5) & 3];
  const bytes = OPENING_BYTES + 4 * bits.read(11);
  let at = OPENING_BYTES + 4 * streamCount + 4;
  if (bytes > MAX_FRAME_BYTES || at > bytes) return 'no frame';
  if (data.length < at) return 'incomplete';
  if (!CRC16.holds(data.subarray(SYNC_BYTES, at))) return 'no frame';
  if (data.length < bytes) return 'incomplete';

  const take = (length: number): Uint8Array => data.subarray(at, Math.min((at += length), bytes));
  const fibs = take(hasFic ? mode.fibsPerCif * FIB_BYTES : 0);
  const streams = repeat(streamCount, (): [number, Uint8Array] => {
    const id = bits.read(6);
    bits.skip(16);
    return [id, take(8 * bits.read(10))];
  });
  return { count, mode: mode.name, fibs, streams: new Map(streams.filter(([, stream]) => stream.length > 0)), bytes };
}

class EtiReader implements FeedReader {
  private readonly multiplex: Multiplex;
  private readonly reporter: Reporter;
  private rest: Uint8Array = new Uint8Array(0);
  private readonly unplayed: EtiFrame['streams'][] = [];
  private cifs = 0;
  private lastCount?: number;

  constructor(emit: Emit) {
    this.multiplex = new Multiplex(emit);
    this.reporter = new Reporter(emit, []);
  }

  get seconds(): number {
    return this.cifs * CIF_SECONDS;
  }

  configure({ service }: BearerSettings): void {
    this.multiplex.select(service);
  }

  push(bytes: Uint8Array): void {
    const data = concatenate([this.rest, bytes]);
    let at = 0;
    while (at + OPENING_BYTES <= data.length) {
      const hasSync = SYNC_WORDS.includes((data[at + 1] << 16) | (data[at + 2] << 8) | data[at + 3]);
      const frame = hasSync ? readFrame(data.subarray(at)) : 'no frame';
      if (frame === 'incomplete') break;
      if (frame !== 'no frame') this.take(frame);
      at += frame === 'no frame' ? 1 : frame.bytes;
    }
    this.rest = data.slice(at);
  }

  flush(): void {
    this.rest = new Uint8Array(0);
  }

  private take({ count, mode, fibs, streams }: EtiFrame): void {
    // A count that stands still or steps back is a splice, not six seconds of loss.
    const missing = (count - (this.lastCount ?? count - 1) - 1 + 2 * CIF_COUNT_LOW) % CIF_COUNT_LOW;
    if (missing < CIF_COUNT_LOW / 2) for (let lost = 0; lost < missing; lost++) this.play(new Map());
    this.lastCount = count;
    this.reporter.state({ type: 'sync', state: 'locked' });
    this.reporter.state({ type: 'signal', details: { mode } });
    this.multiplex.readFibs(fibs, 0);
    this.play(streams);
  }

  private play(streams: EtiFrame['streams']): void {
    this.cifs++;
    this.multiplex.beginCif();
    const { subchannels } = this.multiplex;
    if (this.unplayed.push(streams) > MAX_UNPLAYED_FRAMES) this.unplayed.shift();
    if (subchannels.length === 0) return;
    for (const frame of this.unplayed.splice(0)) {
      for (const subchannel of subchannels) this.multiplex.push(subchannel, frame.get(subchannel.id));
    }
  }
}

export default { create: (emit) => new EtiReader(emit) } satisfies FeedModule;

/** Reports what is received as RSCI (TS 102 349), a packet for each frame, so that monitoring tools can follow it. */
import { BitWriter } from '../../../fec/bits.js';
import type { Quality } from '../../bearer.js';
import type { StreamFrames } from '../multiplex/configuration.js';
import type { Fac } from '../multiplex/fac.js';
import type { MultiplexEntity, Sdc } from '../multiplex/sdc.js';
import { writeAf } from './af.js';
import { facToTag, MEASUREMENT_SCALE, ROBUSTNESS_MODES, STREAM_TAGS, type MdiFrame } from './mdi.js';

/** Major revision 3, minor 0. */
const PROTOCOL = Uint8Array.of(...Buffer.from('RSCI'), 0, 3, 0, 0);
/** The share of the echoes' energy that the delay window is said to hold. */
const DELAY_WINDOW_PERCENT = 95;

/** Multiplex frames straddle transmission frames, so this many of those may pass without one. */
const FRAME_PATIENCE = 2;

/** What the demodulator knows. */
export interface Reception {
  mode?: MdiFrame['mode'];
  quality?: Partial<Quality>;
}

/** How the selected service has fared in one frame. */
export interface Listening {
  shortId: number;
  /** Whether its audio super frame was sound, as far as can be told without decoding it. */
  intact: boolean;
}

function writeMeasurement(value: number | undefined, bits = new BitWriter()): Uint8Array | undefined {
  if (value === undefined) return undefined;
  return bits.write(Math.max(-0x8000, Math.min(0x7fff, Math.round(value * MEASUREMENT_SCALE))), 16).toBytes();
}

function writeDescription({ protectionA, protectionB, streams }: MultiplexEntity): Uint8Array {
  const bits = new BitWriter().write(0, 4).write(protectionA, 2).write(protectionB, 2);
  for (const { partABytes, partBBytes } of streams) bits.write(partABytes, 12).write(partBBytes, 12);
  return bits.toBytes();
}

export class RsciMonitor {
  private counter = 0;
  private reception?: Reception;
  /** The blocks that have not been sent. A FAC block waits for a frame of its index, so mode E's pairs stay true. */
  private readonly facs = new Map<number, Uint8Array | undefined>();
  private sdcBlock?: Uint8Array;
  private sdcGood = false;
  private statusesSinceFrame = 0;

  constructor(private readonly send: (packet: Uint8Array) => void) {}

  fac({ frameIndex, block }: Fac): void {
    this.facs.delete(frameIndex);
    this.facs.set(frameIndex, block);
  }

  sdc({ block }: Sdc): void {
    this.sdcBlock = block;
  }

  /** Called for every transmission frame, with nothing if there is no signal. It sends a packet if no frames flow. */
  status(reception?: Reception): void {
    this.reception = reception;
    if (++this.statusesSinceFrame > FRAME_PATIENCE) this.report([...this.facs.keys()].at(-1) ?? 0);
  }

  frame(frames: StreamFrames, listening?: Listening): void {
    this.statusesSinceFrame = 0;
    this.report(frames.index, frames, listening);
  }

  private report(index: number, frames?: StreamFrames, listening?: Listening): void {
    const { mode, quality = {} } = this.reception ?? {};
    const fac = this.facs.get(index);
    const sdc = index === 0 ? this.sdcBlock : undefined;
    this.facs.delete(index);
    if (index === 0) [this.sdcGood, this.sdcBlock] = [sdc !== undefined, undefined];
    const description = frames?.configuration.description;
    const tags = {
      '*ptr': PROTOCOL,
      dlfc: new BitWriter().write(this.counter, 32).toBytes(),
      rdmo: Buffer.from('drm_'),
      // Synchronisation, FAC, SDC and audio; 0 is good.
      rsta: Uint8Array.from([mode, fac, this.sdcGood, listening?.intact], (good) => (good ? 0 : 1)),
      rser: listening && Uint8Array.of(listening.shortId),
      rmer: writeMeasurement(quality.merDb),
      rwmm: writeMeasurement(quality.snrDb),
      rdop: writeMeasurement(quality.dopplerHz),
      rdel: writeMeasurement(quality.delayMs, new BitWriter().write(DELAY_WINDOW_PERCENT, 8)),
      robm: mode && Uint8Array.of(ROBUSTNESS_MODES.indexOf(mode)),
      fac_: fac && facToTag(fac),
      sdc_: sdc,
      sdci: description && writeDescription(description),
      ...Object.fromEntries(STREAM_TAGS.map((name, streamId) => [name, frames?.streams.at(streamId)?.bytes])),
    };
    this.send(writeAf(this.counter, tags));
    this.counter = (this.counter + 1) >>> 0;
  }
}

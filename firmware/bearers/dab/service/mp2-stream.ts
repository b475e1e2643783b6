import type { AudioFormat } from '../../../audio/format.js';
import { concatenate } from '../../../data/fields.js';
import { CIF_SECONDS } from '../ofdm/modes.js';
import type { AudioFrame, AudioStream } from './audio-stream.js';
import { logicalFramesOf, readLayer2 } from './layer2.js';

/** By the number of logical frames in an audio frame, less one. */
const FORMATS = [1, 2].map((frames): AudioFormat => ({
  codec: 'MP2',
  transport: 'mpeg1',
  config: new Uint8Array(0),
  frameSeconds: frames * CIF_SECONDS,
}));
const FIXED_PAD_BYTES = 2;
/** Some encoders leave out the CRCs of the scale factors, so those count only while they have lately held. */
const TRUST = { perMatch: 4, most: 40 };

/** A sub-channel of MPEG layer II audio, at 48 or 24 kHz. */
export class Mp2Stream implements AudioStream {
  private firstHalf?: Uint8Array;
  private known?: { format: AudioFormat; mode: string; frames: number };
  /** Logical frames that have yet to be accounted for as audio. */
  private owed = 0;
  /** What the frame before says about this one's scale factors. */
  private promisedCrcs?: Uint8Array;
  private trust = 0;

  constructor(private readonly deliver: (frame: AudioFrame) => void) {}

  push(logical?: Uint8Array): void {
    const { firstHalf } = this;
    const frames = logical ? logicalFramesOf(logical) : 0;
    const whole = logical && (firstHalf ? concatenate([firstHalf, logical]) : frames === 1 ? logical : undefined);
    this.owed++;
    const isRead = whole !== undefined && this.read(whole);
    this.firstHalf = !isRead && frames === 2 ? logical?.slice() : undefined;
    if (isRead || !this.known || this.owed < this.known.frames + Number(this.firstHalf !== undefined)) return;
    this.owed -= this.known.frames;
    this.promisedCrcs = undefined;
    this.deliver({ format: this.known.format, mode: this.known.mode });
  }

  /** Delivers the frame if its header holds. */
  private read(frame: Uint8Array): boolean {
    const { mode: channels, scaleFactorCrcs } = readLayer2(frame) ?? {};
    if (!scaleFactorCrcs) return false;
    const frames = logicalFramesOf(frame);
    const { format, mode } = (this.known = {
      format: FORMATS[frames - 1],
      mode: `${channels}, ${48 / frames} kHz`,
      frames,
    });
    this.owed = 0;

    const isSound = this.scaleFactorsHold(scaleFactorCrcs);
    const crcsAt = -FIXED_PAD_BYTES - scaleFactorCrcs.length;
    this.promisedCrcs = frame.slice(crcsAt, -FIXED_PAD_BYTES);
    const pad = { extended: frame.subarray(0, crcsAt), fixed: frame.subarray(-FIXED_PAD_BYTES) };
    this.deliver({ format, mode, bytes: isSound ? frame : undefined, pad });
    return true;
  }

  /** A wrong scale factor is a loud chirp, which is worse than a concealed frame. */
  private scaleFactorsHold(crcs: Uint8Array): boolean {
    const promised = this.promisedCrcs;
    if (promised?.length !== crcs.length) return true;
    if (Buffer.compare(crcs, promised) === 0) {
      // Silence has CRCs of zero, which prove nothing.
      if (crcs.some(Boolean)) this.trust = Math.min(TRUST.most, this.trust + TRUST.perMatch);
      return true;
    }
    this.trust = Math.max(0, this.trust - 1);
    return this.trust === 0;
  }
}

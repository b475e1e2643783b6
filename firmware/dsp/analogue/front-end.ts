import type { Arena } from '../arena.js';
import { Downconverter } from '../downconverter.js';
import type { Planes } from '../planes.js';
import { BlockCutter } from './blocks.js';
import { loadWaves, type WavesKernel } from './kernel-types.js';

interface ChannelShape {
  rateHz: number;
  passHz: number;
  stopHz?: number;
  blockFrames: number;
  /** Whether `clockPpm` will be set. */
  steered?: boolean;
}

/** The input is taken in pieces of about this length, which is how soon a change of `offsetHz` acts. */
const PIECE_SECONDS = 0.008;
/** Peaks are left alone between these levels. A change of gain is heard as a click, so they are far apart. */
const LOWEST_PEAK = 1000;
const HIGHEST_PEAK = 23_000;
const WANTED_PEAK = 8192;
const PEAK_HOLD_SECONDS = 0.5;
/** The level is judged from the start of each piece. */
const PROBE_FRAMES = 256;
const I_LANES = 0xffff;

/** Picks one channel out of input of any rate and level, and delivers it in equal blocks. */
export class FrontEnd {
  /** Whether Q has been silent ever since the last `reset`. */
  real = true;
  private readonly converter: Downconverter;
  private readonly cutter: BlockCutter;
  private readonly kernel: WavesKernel;
  private readonly probe: Int16Array;
  private readonly pieceLength: number;
  private heldPeak = 0;

  constructor(
    arena: Arena,
    private readonly inputRateHz: number,
    { rateHz, passHz, stopHz, blockFrames, steered }: ChannelShape,
    sink: (block: Planes) => void,
  ) {
    const maxFrames = 8 * Math.ceil((PIECE_SECONDS * inputRateHz) / 8);
    const spec = { inputRateHz, outputRateHz: rateHz, passHz, stopHz, maxFrames, fixedRatio: !steered };
    this.kernel = loadWaves(arena);
    this.pieceLength = 2 * maxFrames;
    this.probe = arena.int16(2 * Math.min(maxFrames, PROBE_FRAMES));
    this.cutter = new BlockCutter(arena, blockFrames, sink);
    this.converter = new Downconverter(arena, spec, (planes, frames) => this.cutter.push(planes, frames));
  }

  /** Where the channel lies in the input. */
  get offsetHz(): number {
    return 0 - this.converter.mixer.shiftHz;
  }

  set offsetHz(hz: number) {
    this.converter.mixer.shiftHz = -hz;
  }

  /** How much faster than its nominal rate the input is really sampled. */
  set clockPpm(ppm: number) {
    this.converter.resampler.clockPpm = ppm;
  }

  /** How much the input is amplified. */
  get gain(): number {
    return 2 ** this.converter.mixer.gainShift;
  }

  reset(): void {
    this.real = true;
    this.heldPeak = this.converter.mixer.gainShift = 0;
    this.converter.reset();
    this.cutter.reset();
  }

  process(iq: Int16Array): void {
    for (let at = 0; at < iq.length; at += this.pieceLength) {
      const piece = iq.subarray(at, at + this.pieceLength);
      this.watchLevel(piece);
      this.converter.process(piece);
    }
  }

  private watchLevel(piece: Int16Array): void {
    const { kernel, probe } = this;
    probe.fill(0, piece.length).set(piece.subarray(0, probe.length));
    const peakI = kernel.peak(probe.byteOffset, probe.length, I_LANES);
    const peakQ = kernel.peak(probe.byteOffset, probe.length, ~I_LANES);
    this.real &&= peakQ === 0;
    const decay = 1 - piece.length / 2 / (PEAK_HOLD_SECONDS * this.inputRateHz);
    this.heldPeak = Math.max(peakI, peakQ, this.heldPeak * decay);
    const level = this.heldPeak * this.gain;
    if (this.heldPeak < 1 || (level >= LOWEST_PEAK && level <= HIGHEST_PEAK)) return;
    // Only with both I and Q can a magnitude exceed full scale.
    const least = this.heldPeak > HIGHEST_PEAK && !this.real ? -1 : 0;
    this.converter.mixer.gainShift = Math.max(least, Math.floor(Math.log2(WANTED_PEAK / this.heldPeak)));
  }
}

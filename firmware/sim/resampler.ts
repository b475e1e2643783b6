import { readBlocks, recent } from './timeline.js';
import type { Transmitter } from './transmitter.js';

/** Rounding to the nearest phase leaves an error at least 60 dB down. */
const PHASES = 1024;
const MAX_REACH = 24;
const BLOCK_FRAMES = 4096;

/** Blackman-windowed sinc, `offset` samples from its peak and zero from `reach` on. `cutoff` 1 is half the rate. */
export function windowedSinc(offset: number, reach: number, cutoff = 1): number {
  if (offset === 0) return cutoff;
  const angle = Math.PI * Math.min(1, Math.abs(offset) / reach);
  const window = 0.42 + 0.5 * Math.cos(angle) + 0.08 * Math.cos(2 * angle);
  return (window * Math.sin(Math.PI * cutoff * offset)) / (Math.PI * offset);
}

/** How many samples on each side interpolation needs, for a signal that fills `share` of its sample rate. */
export function reachFor(share: number): number {
  return Math.min(MAX_REACH, Math.ceil(2.75 / Math.max(1 - share, 0.01)));
}

/** Reads interleaved pairs (I/Q or stereo) between their samples, for a change from one rate to any other. */
export class Interpolator {
  /** Reading at `position` uses the frames from `floor(position) − reach + 1` to `floor(position) + reach`. */
  readonly reach: number;
  /** Input frames per output frame. */
  readonly step: number;
  private readonly taps: Float32Array;

  /** `bandwidthHz` is the span around zero that must pass unharmed. */
  constructor(fromHz: number, toHz: number, bandwidthHz: number) {
    const cutoff = Math.min(1, toHz / fromHz);
    const reach = Math.round(reachFor(bandwidthHz / Math.min(fromHz, toHz)) / cutoff);
    this.reach = reach;
    this.step = fromHz / toHz;
    this.taps = new Float32Array((PHASES + 1) * 2 * reach).map((_, i) => {
      const phase = Math.floor(i / (2 * reach));
      return windowedSinc((i % (2 * reach)) - reach + 1 - phase / PHASES, reach, cutoff);
    });
  }

  /** Fills `output`, starting at the fractional frame `position` of `input`. */
  read(input: Float32Array, position: number, output: Float32Array): void {
    const { taps, reach, step } = this;
    for (let o = 0; o < output.length; o += 2) {
      const at = position + (o >> 1) * step;
      const whole = at | 0;
      let tap = (((at - whole) * PHASES + 0.5) | 0) * 2 * reach;
      let first = 0;
      let second = 0;
      for (let i = 2 * (whole - reach + 1), end = i + 4 * reach; i < end; i += 2, tap++) {
        first += taps[tap] * input[i];
        second += taps[tap] * input[i + 1];
      }
      output[o] = first;
      output[o + 1] = second;
    }
  }

  /** Fills `output` from its frame `startFrame` on, with what `source` gives at the input rate. */
  readFrom(source: (startFrame: number, pairs: Float32Array) => void, startFrame: number, output: Float32Array): void {
    const position = startFrame * this.step;
    const first = Math.floor(position) - this.reach;
    const input = new Float32Array(2 * (Math.ceil((output.length / 2) * this.step) + 2 * this.reach + 2));
    source(first, input);
    this.read(input, position - first, output);
  }
}

/** Changes the rate of a stream without delaying it: it holds back the few frames that it cannot compute yet. */
export class FloatResampler {
  private readonly interpolator: Interpolator;
  private held: Float32Array;
  private position: number;

  constructor(fromHz: number, toHz: number, bandwidthHz: number) {
    this.interpolator = new Interpolator(fromHz, toHz, bandwidthHz);
    this.position = this.interpolator.reach;
    this.held = new Float32Array(2 * this.position);
  }

  process(pairs: Float32Array): Float32Array {
    const { reach, step } = this.interpolator;
    const input = new Float32Array(this.held.length + pairs.length);
    input.set(this.held);
    input.set(pairs, this.held.length);
    const frames = Math.max(0, Math.ceil((input.length / 2 - reach - 1 - this.position) / step));
    const output = new Float32Array(2 * frames);
    this.interpolator.read(input, this.position, output);
    const next = this.position + frames * step;
    const spent = Math.floor(next) - reach;
    this.held = input.subarray(2 * spent);
    this.position = next - spent;
    return output;
  }
}

/** The same signal at another rate. The transmitter is read in order, so that it never has to jump. */
export function atRate(transmitter: Transmitter, rateHz: number): Pick<Transmitter, 'render'> {
  if (rateHz === transmitter.rateHz) return transmitter;
  const interpolator = new Interpolator(transmitter.rateHz, rateHz, transmitter.bandwidthHz);
  const block = recent(2 + Math.ceil((2 * interpolator.reach + 2) / BLOCK_FRAMES), (index) => {
    const iq = new Float32Array(2 * BLOCK_FRAMES);
    transmitter.render(index * BLOCK_FRAMES, iq);
    return iq;
  });
  const source = (startFrame: number, iq: Float32Array): void => readBlocks(block, BLOCK_FRAMES, startFrame, iq);
  return { render: (startFrame, iq) => interpolator.readFrom(source, startFrame, iq) };
}

import { formatFrequency } from '../../../hal/frequency.js';
import { Multipath } from '../channel/multipath.js';
import { profilePaths } from '../channel/profiles.js';
import { modulo } from '../timeline.js';
import type { Transmitter } from '../transmitter.js';
import type { StationDescription } from './description.js';
import { systemOf } from './systems.js';

/** The RMS magnitude of a station's samples, which leaves 18 dB for peaks. */
export const SIGNAL_RMS = 4096;
/** A tuner that comes back within this time finds the signal unbroken. */
export const MEMORY_SECONDS = 0.15;
const PIECE_FRAMES = 4096;
const DAY_SECONDS = 86_400;

/** The noise at the antenna in a band of `bandwidthHz` near `hz`. The sky is much louder below 30 MHz. */
export function noiseMicrovolts(hz: number, bandwidthHz: number): number {
  return Math.sqrt(hz < 30e6 ? (4 * bandwidthHz) / 10e3 : bandwidthHz / 200e3);
}

/** A transmitter as it arrives at the antenna. All tuners share it, and it works only while one of them listens. */
export class Station {
  readonly name: string;
  readonly system: string;
  readonly hz: number;
  private readonly channels = new Map<number, Multipath>();
  /** The latest samples, as a ring. */
  private memory: Int16Array | undefined;
  private readonly piece = new Float32Array(2 * PIECE_FRAMES);
  private firstFrame = 0;
  private nextFrame = 0;

  constructor(
    private readonly description: StationDescription,
    readonly transmitter: Transmitter,
    private readonly startUtcMs: number,
    private readonly seed: number,
  ) {
    this.hz = description.frequency;
    this.system = systemOf(description);
    this.name = description.name ?? `${this.system.toUpperCase()} ${formatFrequency(this.hz)}`;
  }

  /** The mean over fast fading; minus infinity while it is off the air. */
  snrDbAt(seconds: number): number {
    if (this.description.onAir?.some((span) => this.isWithin(span, seconds)) === false) return -Infinity;
    const points = this.description.snrDb;
    const time = this.timeInCycle(seconds);
    const next = points.findIndex(([pointTime]) => pointTime > time);
    if (next <= 0) return points[next === 0 ? 0 : points.length - 1][1];
    const [[fromTime, fromDb], [toTime, toDb]] = points.slice(next - 1);
    return fromDb + ((toDb - fromDb) * (time - fromTime)) / (toTime - fromTime);
  }

  microvoltsAt(seconds: number): number {
    const { bandwidthHz, occupiedHz = bandwidthHz } = this.transmitter;
    return noiseMicrovolts(this.hz, occupiedHz) * 10 ** (this.snrDbAt(seconds) / 20);
  }

  /** Fills `pairs` from `startFrame`, at the transmitter's rate and at `SIGNAL_RMS`. */
  read(startFrame: number, pairs: Int16Array): void {
    const capacity = Math.ceil(MEMORY_SECONDS * this.transmitter.rateHz) + pairs.length;
    if (!this.memory || this.memory.length < 2 * capacity) {
      this.memory = new Int16Array(2 * 2 ** Math.ceil(Math.log2(capacity)));
      this.firstFrame = this.nextFrame;
    }
    const { memory } = this;
    const oldestFrame = Math.max(this.firstFrame, this.nextFrame - memory.length / 2);
    if (startFrame < oldestFrame || startFrame > this.nextFrame + capacity)
      this.firstFrame = this.nextFrame = startFrame;
    const endFrame = startFrame + pairs.length / 2;
    while (this.nextFrame < endFrame) this.transmit(memory, endFrame - this.nextFrame);

    const from = modulo(2 * startFrame, memory.length);
    const first = memory.subarray(from, from + pairs.length);
    pairs.set(first);
    pairs.set(memory.subarray(0, pairs.length - first.length), first.length);
  }

  private transmit(memory: Int16Array, wantedFrames: number): void {
    const at = modulo(2 * this.nextFrame, memory.length);
    const iq = this.piece.subarray(0, Math.min(2 * wantedFrames, memory.length - at));
    this.transmitter.render(this.nextFrame, iq);
    this.channelAt(this.nextFrame / this.transmitter.rateHz)?.apply(this.nextFrame, iq);
    quantise(iq, memory.subarray(at));
    this.nextFrame += iq.length / 2;
  }

  private channelAt(seconds: number): Multipath | undefined {
    const time = this.timeInCycle(seconds);
    const profile = this.description.fading.findLast(([pointTime]) => pointTime <= time)?.[1] ?? 1;
    if (profile > 1 && !this.channels.has(profile)) {
      const { rateHz, bandwidthHz } = this.transmitter;
      const paths = profilePaths(profile, { frequencyHz: this.hz });
      this.channels.set(profile, new Multipath(paths, { rateHz, bandwidthHz, seed: this.seed }));
    }
    return this.channels.get(profile);
  }

  private timeInCycle(seconds: number): number {
    return seconds % (this.description.repeatSeconds ?? Infinity);
  }

  private isWithin([from, to]: (number | string)[], seconds: number): boolean {
    if (typeof from === 'number') return seconds >= from && seconds < Number(to);
    const length = modulo(secondOfDay(String(to)) - secondOfDay(from), DAY_SECONDS) || DAY_SECONDS;
    return modulo(this.startUtcMs / 1000 + seconds - secondOfDay(from), DAY_SECONDS) < length;
  }
}

function secondOfDay(time: string): number {
  const [hours, minutes, seconds = 0] = time.split(':').map(Number);
  return 3600 * hours + 60 * minutes + seconds;
}

function quantise(iq: Float32Array, pairs: Int16Array): void {
  for (let i = 0; i < iq.length; i++) {
    // The offset makes truncation round.
    const sample = ((iq[i] * SIGNAL_RMS + 1048576.5) | 0) - 1048576;
    pairs[i] = sample > 32767 ? 32767 : sample < -32767 ? -32767 : sample;
  }
}

import { Random } from '../random.js';
import { FloatResampler } from '../resampler.js';
import { seedFrom } from '../timeline.js';
import type { ChannelDescription } from './description.js';
import { carrier, frequencyShift, imbalance, impulses, levelSteps, loseSamples, swapIq, type Fault } from './faults.js';
import { Multipath } from './multipath.js';
import { Noise } from './noise.js';
import { profilePaths } from './profiles.js';

export interface ChannelInput {
  rateHz: number;
  /** The width of the band that the signal occupies, inside which noise is measured. */
  occupiedHz: number;
  /** The span around zero that holds the signal, if it is not centred. */
  bandwidthHz?: number;
  /** The signal's mean power, I and Q together. A transmitter's is 1; measure that of a recording. */
  power?: number;
  seed: number;
}

const ratio = (db: number): number => 10 ** (db / 10);

/** Propagation, then interference and noise, then the receiver's own faults. The cut into blocks changes nothing. */
export class Channel {
  private readonly clock?: FloatResampler;
  private readonly faults: Fault[];
  private readonly lost?: { count: number; periodFrames: number };
  private frame = 0;

  constructor(description: ChannelDescription, input: ChannelInput) {
    const { rateHz, occupiedHz, bandwidthHz = occupiedHz, power = 1, seed } = input;
    const { clockPpm, lost } = description;
    const signal = { rateHz, occupiedHz, bandwidthHz, power, seed };
    if (clockPpm) this.clock = new FloatResampler(rateHz, rateHz * (1 + clockPpm / 1e6), bandwidthHz);
    if (lost) this.lost = { count: lost.samples, periodFrames: Math.round(lost.everySeconds * rateHz) };
    this.faults = [propagation, interference, frontEnd].flatMap((stage) => [...stage(description, signal)]);
  }

  /** May overwrite `iq`. A clock offset or lost samples make the result longer or shorter than the input. */
  process(iq: Float32Array): Float32Array {
    const block = this.clock?.process(iq) ?? iq;
    const startFrame = this.frame;
    this.frame += block.length / 2;
    for (const fault of this.faults) fault(startFrame, block);
    return this.lost ? loseSamples(startFrame, block, this.lost.count, this.lost.periodFrames) : block;
  }
}

function* propagation(description: ChannelDescription, input: Required<ChannelInput>): Iterable<Fault> {
  const { profile, speedKmh, radioMhz, offsetHz } = description;
  if (profile) {
    const paths = profilePaths(profile, { speedKmh, frequencyHz: radioMhz && radioMhz * 1e6 });
    const multipath = new Multipath(paths, { ...input, seed: seedFrom(input.seed, 1) });
    yield (startFrame, iq) => multipath.apply(startFrame, iq);
  }
  if (offsetHz) yield frequencyShift(offsetHz / input.rateHz);
}

function* interference(description: ChannelDescription, input: Required<ChannelInput>): Iterable<Fault> {
  const { rateHz, occupiedHz, power, seed } = input;
  const phases = new Random(seedFrom(seed, 2));
  for (const { levelDb, offsetHz, driftHzPerSecond = 0 } of description.carriers ?? []) {
    yield carrier(power * ratio(levelDb), offsetHz / rateHz, driftHzPerSecond / rateHz ** 2, phases.uniform());
  }
  if (description.impulses) {
    const { levelDb, ms, perSecond } = description.impulses;
    yield impulses(power * ratio(levelDb), Math.ceil((ms * rateHz) / 1e3), rateHz / perSecond, seedFrom(seed, 3));
  }
  if (description.snrDb !== undefined) {
    const noise = new Noise(seedFrom(seed, 4));
    const noisePower = (power / ratio(description.snrDb)) * (rateHz / occupiedHz);
    yield (_, iq) => noise.add(iq, noisePower);
  }
}

function* frontEnd(description: ChannelDescription, { rateHz }: ChannelInput): Iterable<Fault> {
  const { steps, imbalance: error } = description;
  if (steps) yield levelSteps(Math.sqrt(ratio(steps.db)), steps.everySeconds * rateHz);
  if (error) yield imbalance(Math.sqrt(ratio(error.gainDb)), (error.phaseDegrees * Math.PI) / 180);
  if (description.swapIq) yield swapIq;
}

/** Interference and the faults of a receiver's front end. Each works in place on a block that starts at `startFrame`. */
import { Random } from '../random.js';
import { seedFrom } from '../timeline.js';
import { Noise } from './noise.js';

export type Fault = (startFrame: number, iq: Float32Array) => void;

export function frequencyShift(cyclesPerFrame: number): Fault {
  const stepRe = Math.cos(2 * Math.PI * cyclesPerFrame);
  const stepIm = Math.sin(2 * Math.PI * cyclesPerFrame);
  return (startFrame, iq) => {
    const angle = 2 * Math.PI * ((cyclesPerFrame * startFrame) % 1);
    for (let i = 0, re = Math.cos(angle), im = Math.sin(angle); i < iq.length; i += 2) {
      const inPhase = iq[i];
      iq[i] = inPhase * re - iq[i + 1] * im;
      iq[i + 1] = inPhase * im + iq[i + 1] * re;
      const nextRe = re * stepRe - im * stepIm;
      im = re * stepIm + im * stepRe;
      re = nextRe;
    }
  };
}

/** `drift` is the change of `cyclesPerFrame` in one frame. */
export function carrier(power: number, cyclesPerFrame: number, drift: number, startCycles: number): Fault {
  const amplitude = Math.sqrt(power);
  return (startFrame, iq) => {
    for (let i = 0, frame = startFrame; i < iq.length; i += 2, frame++) {
      const cycles = startCycles + frame * (cyclesPerFrame + (drift * frame) / 2);
      const angle = 2 * Math.PI * (cycles - Math.floor(cycles));
      iq[i] += amplitude * Math.cos(angle);
      iq[i + 1] += amplitude * Math.sin(angle);
    }
  };
}

/** Bursts of noise with exponentially distributed pauses, as lightning and ignition make them. */
export function impulses(power: number, burstFrames: number, meanPeriodFrames: number, seed: number): Fault {
  const random = new Random(seedFrom(seed, 0));
  const noise = new Noise(seed);
  const pause = (): number => Math.round(-Math.max(0, meanPeriodFrames - burstFrames) * Math.log(1 - random.uniform()));
  let burstStart = pause();
  return (startFrame, iq) => {
    while (burstStart < startFrame + iq.length / 2) {
      const end = 2 * (burstStart + burstFrames - startFrame);
      noise.add(iq.subarray(2 * Math.max(0, burstStart - startFrame), end), power);
      if (end > iq.length) return;
      burstStart += burstFrames + pause();
    }
  };
}

export function levelSteps(gain: number, periodFrames: number): Fault {
  return (startFrame, iq) => {
    for (let i = 0; i < iq.length; i++) if (Math.floor((startFrame + (i >> 1)) / periodFrames) & 1) iq[i] *= gain;
  };
}

export function imbalance(gain: number, radians: number): Fault {
  const fromQ = gain * Math.cos(radians);
  const fromI = gain * Math.sin(radians);
  return (_, iq) => {
    for (let i = 0; i < iq.length; i += 2) iq[i + 1] = fromQ * iq[i + 1] + fromI * iq[i];
  };
}

export const swapIq: Fault = (_, iq) => {
  for (let i = 0; i < iq.length; i += 2) {
    const inPhase = iq[i];
    iq[i] = iq[i + 1];
    iq[i + 1] = inPhase;
  }
};

/** Closes up the block over the first `count` frames of every period but the first, and returns what is left. */
export function loseSamples(startFrame: number, iq: Float32Array, count: number, periodFrames: number): Float32Array {
  let kept = 0;
  for (let i = 0, frame = startFrame; i < iq.length; i += 2, frame++) {
    if (frame >= periodFrames && frame % periodFrames < count) continue;
    iq[kept++] = iq[i];
    iq[kept++] = iq[i + 1];
  }
  return iq.subarray(0, kept);
}

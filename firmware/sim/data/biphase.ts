/** The waveform in which RDS and AMSS send their bits. */
import { biphasePulse, PULSE_REACH_BITS } from '../../dsp/analogue/biphase-pulse.js';

const STEPS_PER_BIT = 512;
const PULSE = Float32Array.from({ length: 2 * PULSE_REACH_BITS * STEPS_PER_BIT + 1 }, (_, step) =>
  biphasePulse(step / STEPS_PER_BIT - PULSE_REACH_BITS),
);

/** Fills `wave` from `startBit` on. Bit n, which `bitAt` gives as 0 or 1, lasts from n to n + 1. */
export function biphaseWave(
  bitAt: (index: number) => number,
  startBit: number,
  samplesPerBit: number,
  wave: Float32Array,
): void {
  const endBit = startBit + wave.length / samplesPerBit;
  const stepsPerSample = STEPS_PER_BIT / samplesPerBit;
  wave.fill(0);
  for (let index = Math.floor(startBit) - PULSE_REACH_BITS; index < endBit + PULSE_REACH_BITS; index++) {
    const sign = 2 * bitAt(index) - 1;
    const from = (index + 0.5 - PULSE_REACH_BITS - startBit) * samplesPerBit;
    const to = Math.min(wave.length, from + 2 * PULSE_REACH_BITS * samplesPerBit);
    for (let i = Math.max(0, Math.ceil(from)); i < to; i++) {
      wave[i] += sign * PULSE[((i - from) * stepsPerSample + 0.5) | 0];
    }
  }
}

/** The sounds of the built-in music, each a few decaying partials. */
import type { Random } from '../random.js';

export const PROGRAMME_RATE_HZ = 48_000;

export interface Instrument {
  /** For each partial: its frequency over the pitch, its amplitude, and the time in which it falls to 1/e. */
  ratios: number[];
  amplitudes: number[];
  decaySeconds: number[];
  attackSeconds: number;
  seconds: number;
}

export const LONGEST_NOTE_SECONDS = 1.8;

export const BASS: Instrument = {
  ratios: [1, 2, 3, 4],
  amplitudes: [0.8, 0.55, 0.25, 0.1],
  decaySeconds: [0.6, 0.45, 0.3, 0.2],
  attackSeconds: 0.015,
  seconds: 1.2,
};

/** Somewhat like an electric piano. It rings long enough to join one beat to the next. */
export const KEYS: Instrument = {
  ratios: [1, 2, 3, 5],
  amplitudes: [1, 0.4, 0.16, 0.05],
  decaySeconds: [0.9, 0.55, 0.35, 0.15],
  attackSeconds: 0.012,
  seconds: LONGEST_NOTE_SECONDS,
};

/** Somewhat like a vibraphone, a harp, a clarinet stop and a music box. */
export const LEADS: Instrument[] = [
  {
    ratios: [1, 4, 10],
    amplitudes: [1, 0.22, 0.04],
    decaySeconds: [0.6, 0.2, 0.06],
    attackSeconds: 0.008,
    seconds: 1.3,
  },
  {
    ratios: [1, 2, 3, 4],
    amplitudes: [0.9, 0.5, 0.3, 0.15],
    decaySeconds: [0.5, 0.3, 0.2, 0.12],
    attackSeconds: 0.008,
    seconds: 1.2,
  },
  {
    ratios: [1, 3, 5, 7],
    amplitudes: [0.8, 0.28, 0.1, 0.04],
    decaySeconds: [0.8, 0.6, 0.4, 0.3],
    attackSeconds: 0.04,
    seconds: 0.7,
  },
  {
    ratios: [1, 2, 6],
    amplitudes: [0.9, 0.3, 0.12],
    decaySeconds: [0.55, 0.5, 0.12],
    attackSeconds: 0.006,
    seconds: 1.3,
  },
];

export function playNote(instrument: Instrument, pitchHz: number): Float32Array {
  const { ratios, amplitudes, decaySeconds, attackSeconds, seconds } = instrument;
  const sound = new Float32Array(Math.round(seconds * PROGRAMME_RATE_HZ));
  for (const [partial, ratio] of ratios.entries()) {
    const angle = (2 * Math.PI * ratio * pitchHz) / PROGRAMME_RATE_HZ;
    const decay = Math.exp(-1 / (decaySeconds[partial] * PROGRAMME_RATE_HZ));
    const feedback = 2 * decay * Math.cos(angle);
    for (let i = 1, before = 0, now = amplitudes[partial] * Math.sin(angle); i < sound.length; i++) {
      sound[i] += now;
      const next = feedback * now - decay * decay * before;
      before = now;
      now = next;
    }
  }
  return shape(sound, attackSeconds);
}

/** A short breath of noise. Its wide spectrum gives the music one sharp correlation peak. */
export function playShaker(random: Random): Float32Array {
  const noise = Float32Array.from({ length: 0.09 * PROGRAMME_RATE_HZ }, () => random.uniform(-1, 1));
  // A smoothed difference, which peaks near 5 kHz.
  const kernel = [1, 3, 4, 3, 0, -3, -4, -3, -1];
  const sound = noise.map((_, i) => {
    const filtered = kernel.reduce((sum, weight, lag) => sum + weight * (noise[i - lag] ?? 0), 0);
    return 0.15 * filtered * Math.exp((-3 * i) / noise.length);
  });
  return shape(sound, 0.012);
}

/** Fades in over the attack and out over the last third, so that no note clicks. */
function shape(sound: Float32Array, attackSeconds: number): Float32Array {
  const ease = (share: number): number => share * share * (3 - 2 * share);
  const attack = attackSeconds * PROGRAMME_RATE_HZ;
  const release = sound.length / 3;
  for (let i = 0; i < attack; i++) sound[i] *= ease(i / attack);
  for (let i = 0; i < release; i++) sound[sound.length - 1 - i] *= ease(i / release);
  return sound;
}

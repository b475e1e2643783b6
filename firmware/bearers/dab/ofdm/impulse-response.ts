/** The channel's paths, as the phase reference symbol shows them. They give the timing and the noise level. */
import type { Arena } from '../../../dsp/arena.js';
import type { Fft } from '../../../dsp/fft.js';
import { allocatePlanes, type Planes, toQ15 } from '../../../dsp/planes.js';
import { allocatePowers, type CellMath } from './cell-math.js';
import type { Mode } from './modes.js';
import { noiseFloor } from './noise-floor.js';
import { referencePhase } from './phase-reference.js';
import type { Spectrum } from './symbol-reader.js';

export interface Paths {
  /** As a ratio of powers, inside the carriers. */
  snr: number;
  /** How many samples later the FFT window should lie, to keep every path within the guard interval. */
  windowShift: number;
  /** The delay of the strongest path, in samples, once the window has moved. */
  mainDelay: number;
  /** From the first path to the last, in samples. */
  spread: number;
}

/** Noise reaches this many times its mean once in 500 million bins, so a peak this high is a phase reference. */
const DETECTION = 20;
/** A path counts if it is this far above the noise, and within 25 dB of the strongest. */
const PATH_OVER_NOISE = 12;
const PATH_UNDER_PEAK = 10 ** -2.5;
/** The width that the taper gives to a lone path, down to where paths count. */
const PULSE_SAMPLES = 4;

export class ImpulseResponse {
  /** Power by delay, from the start of the FFT window. */
  readonly profile: Uint32Array;
  /** The conjugate of the phase reference, tapered so that sidelobes do not pass for echoes. */
  private readonly matched: Planes;

  constructor(
    arena: Arena,
    private readonly mode: Mode,
    private readonly fft: Fft,
    private readonly math: CellMath,
  ) {
    this.profile = allocatePowers(arena, mode.useful);
    this.matched = allocatePlanes(arena, mode.useful);
    for (let carrier = -mode.carriers / 2; carrier <= mode.carriers / 2; carrier++) {
      if (carrier === 0) continue;
      const taper = Math.cos((Math.PI * carrier) / mode.carriers) ** 2;
      const angle = (Math.PI / 2) * referencePhase(mode, carrier);
      this.matched.re[mode.useful / 2 + carrier] = toQ15(taper * Math.cos(angle));
      this.matched.im[mode.useful / 2 + carrier] = toQ15(-taper * Math.sin(angle));
    }
  }

  /** Undefined if the symbol is no phase reference. */
  measure(reference: Spectrum): Paths | undefined {
    const { fft, math, profile } = this;
    math.multiply(reference.bins, this.matched, fft);
    this.fillCentre();
    fft.inverse();
    math.power(fft, profile);

    let peak = 0;
    for (let delay = 1; delay < profile.length; delay++) if (profile[delay] > profile[peak]) peak = delay;
    const mean = math.meanPower(fft);
    const floor = noiseFloor(profile, mean);
    if (profile[peak] <= DETECTION * floor) return undefined;
    const threshold = Math.max(PATH_OVER_NOISE * floor, PATH_UNDER_PEAK * profile[peak]);
    return { snr: Math.max(mean / floor - 1, 0.01), ...this.placeWindow(peak, threshold) };
  }

  /** The centre carrier is not sent. Left empty, it would pass for noise at -27 dB, and at -18 dB in mode III. */
  private fillCentre(): void {
    const { re, im } = this.fft;
    const centre = this.mode.useful / 2;
    re[centre] = im[centre] = 0;
    for (const side of [-1, 1]) {
      const [near, far] = [centre + side, centre + 2 * side];
      const angle = 2 * Math.atan2(im[near], re[near]) - Math.atan2(im[far], re[far]);
      const half = Math.min(Math.hypot(re[near], im[near]), 32767) / 2;
      re[centre] += half * Math.cos(angle);
      im[centre] += half * Math.sin(angle);
    }
  }

  /** Centres the paths in the guard interval. If they do not fit, the weaker end is the one that sticks out. */
  private placeWindow(peak: number, threshold: number): Omit<Paths, 'snr'> {
    const { useful, guard } = this.mode;
    const main = peak < (useful + guard) / 2 ? peak : peak - useful;
    const power = (delay: number): number => this.profile[delay & (useful - 1)];
    let [first, last] = [main - useful / 2, main + useful / 2 - 1];
    while (power(first) < threshold) first++;
    while (power(last) < threshold) last--;
    const centred = Math.round((first + last - guard) / 2);
    const spread = Math.max(0, last - first - PULSE_SAMPLES);
    while (last - first > guard) {
      if (power(first) < power(last)) first++;
      else last--;
    }
    const windowShift = Math.max(last - guard, Math.min(first, centred));
    return { windowShift, mainDelay: main - windowShift, spread };
  }
}

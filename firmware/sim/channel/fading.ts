import type { Random } from '../random.js';
import type { DopplerSpectrum } from './profiles.js';

/** Enough for the sum to be Rayleigh distributed down to the deepest fades that matter. */
const WAVES = 48;

/** The value below which `share` of a unit Gaussian lies, within 0.003 (Abramowitz and Stegun 26.2.22). */
function gaussianQuantile(share: number): number {
  const t = Math.sqrt(-2 * Math.log(Math.min(share, 1 - share)));
  return Math.sign(share - 0.5) * (t - (2.30753 + 0.27061 * t) / (1 + 0.99229 * t + 0.04481 * t * t));
}

function frequencyAt(share: number, doppler: DopplerSpectrum): number {
  if (doppler.shape === 'classical') return doppler.maxHz * Math.cos(Math.PI * share);
  return doppler.shiftHz + doppler.sigmaHz * gaussianQuantile(share);
}

/**
 * The complex gain of one path, of unit mean power. It is a sum of waves, one from each equal share of the Doppler
 * spectrum, and so is known at any moment without its past.
 */
export class Fading {
  readonly fastestHz: number;
  private readonly waves: { hz: number; phase: number }[];

  constructor(doppler: DopplerSpectrum, random: Random) {
    this.waves =
      doppler.shape === 'gaussian' && doppler.sigmaHz === 0
        ? [{ hz: doppler.shiftHz, phase: 0 }]
        : Array.from({ length: WAVES }, (_, wave) => ({
            hz: frequencyAt((wave + random.uniform(0.05, 0.95)) / WAVES, doppler),
            phase: random.uniform(0, 2 * Math.PI),
          }));
    this.fastestHz = Math.max(...this.waves.map(({ hz }) => Math.abs(hz)));
  }

  at(seconds: number): [re: number, im: number] {
    let re = 0;
    let im = 0;
    for (const { hz, phase } of this.waves) {
      const angle = 2 * Math.PI * ((hz * seconds) % 1) + phase;
      re += Math.cos(angle);
      im += Math.sin(angle);
    }
    const scale = 1 / Math.sqrt(this.waves.length);
    return [scale * re, scale * im];
  }
}

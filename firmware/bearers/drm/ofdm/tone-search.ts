import type { Arena } from '../../../dsp/arena.js';
import { AverageSpectrum, BAND_BINS } from './average-spectrum.js';
import { Baseband } from './baseband.js';
import type { InputTape } from './input-tape.js';

const RATE_HZ = 24_000;
const SIZE = 4096;
const BIN_HZ = RATE_HZ / SIZE;
/** The frequency references of modes A to D lie 750, 2250 and 3000 Hz above the reference frequency. */
const [LOW, MIDDLE, HIGH] = [750 / BIN_HZ, 2250 / BIN_HZ, 3000 / BIN_HZ];
/** A tone counts for no more than this amplitude over its surroundings, so that one foreign carrier makes no match. */
const MOST_RATIO = 3;
const LEAST_PRODUCT = 7;
const SPAN_SECONDS = 0.45;

export interface Candidate {
  referenceHz: number;
  inverted: boolean;
  merit: number;
}

/** Looks through a slice of the input for the three tones of modes A to D. Their uneven spacing tells the sense. */
export class ToneSearch {
  /** A signal is found if its tones lie within this of a slice's centre. */
  readonly reachHz: number;
  private readonly baseband: Baseband;
  private readonly spectrum: AverageSpectrum;
  private readonly ratios = new Float32Array(SIZE);

  constructor(
    arena: Arena,
    private readonly input: InputTape,
  ) {
    this.reachHz = Math.min(9600, 0.42 * input.rateHz);
    this.baseband = new Baseband(arena, input, { rateHz: RATE_HZ, passHz: this.reachHz, heldSeconds: SPAN_SECONDS });
    this.spectrum = new AverageSpectrum(arena, SIZE, 2);
  }

  /** The matches whose reference frequency is within `toleranceHz` of the centre. */
  find(centreHz: number, toleranceHz = Infinity): Candidate[] {
    const reach = Math.floor(this.reachHz / BIN_HZ);
    const tolerance = Math.ceil(Math.min(toleranceHz / BIN_HZ, reach + LOW));
    this.measure(centreHz, reach);
    const found: Candidate[] = [];
    for (const sense of [1, -1]) {
      for (let bin = -tolerance; bin <= tolerance; bin++) {
        const product = this.product(bin, sense);
        if (
          product < LEAST_PRODUCT ||
          product <= this.product(bin - 1, sense) ||
          product < this.product(bin + 1, sense)
        )
          continue;
        // Between equal matches the stronger wins, which is a station rather than its image.
        const level = this.spectrum.floorAround(Math.floor((bin + sense * MIDDLE) / BAND_BINS));
        found.push({ referenceHz: centreHz + bin * BIN_HZ, inverted: sense < 0, merit: product * level ** 0.25 });
      }
    }
    return found;
  }

  private measure(centreHz: number, reach: number): void {
    const { baseband, spectrum, input, ratios } = this;
    baseband.open(centreHz, false, input.seconds - SPAN_SECONDS);
    baseband.reach(input.seconds);
    spectrum.reset();
    for (let at = 0; at + SIZE <= baseband.position(baseband.seconds); at += SIZE / 2)
      spectrum.add(baseband.re(at), baseband.im(at));
    spectrum.survey();
    ratios.fill(0);
    for (let band = -Math.ceil(reach / BAND_BINS); band * BAND_BINS < reach; band++) {
      const floor = spectrum.floorAround(band);
      for (let bin = (band * BAND_BINS) & (SIZE - 1), end = bin + BAND_BINS; bin < end; bin++) {
        const ratio = spectrum.means[bin] / floor;
        ratios[bin] = ratio < MOST_RATIO ? ratio : MOST_RATIO + 0.1 - 0.1 * (MOST_RATIO / ratio);
      }
    }
  }

  private product(bin: number, sense: number): number {
    const { ratios } = this;
    const last = SIZE - 1;
    return (
      ratios[(bin + sense * LOW) & last] * ratios[(bin + sense * MIDDLE) & last] * ratios[(bin + sense * HIGH) & last]
    );
  }
}

/** From the cells of a super frame to its samples (ES 201 980 §8). */
import type { CellMap } from '../../bearers/drm/tables/cell-map.js';
import { MODES, PERIODS_PER_SECOND } from '../../bearers/drm/tables/modes.js';
import { FloatFft } from '../fft.js';

/** The share of the guard interval in which one symbol fades into the next, to keep out of the neighbouring channels. */
const FADE_SHARE = 1 / 16;
const CHANNELS = ['fac', 'sdc', 'msc'] as const;

/** The cells of each channel for a whole super frame, as interleaved pairs. */
export type Cells = Record<(typeof CHANNELS)[number], Float32Array>;

export class Modulator {
  private readonly fft: FloatFft;
  private readonly guardFrames: number;
  private readonly fadeIn: Float32Array;
  /** For each symbol: a bin and its value, for every pilot. */
  private readonly pilots: Float64Array[];

  /** `rateHz` is a multiple of 12 kHz. */
  constructor(
    private readonly map: CellMap,
    rateHz: number,
  ) {
    const { usefulPeriods, guardPeriods } = MODES[map.mode];
    this.fft = new FloatFft((usefulPeriods * rateHz) / PERIODS_PER_SECOND, 'inverse');
    this.guardFrames = (guardPeriods * rateHz) / PERIODS_PER_SECOND;
    const length = Math.round(this.guardFrames * FADE_SHARE);
    this.fadeIn = Float32Array.from({ length }, (_, i) => Math.sin((Math.PI * (i + 0.5)) / (2 * length)) ** 2);
    this.pilots = map.symbols.map(({ pilots }) =>
      Float64Array.from(
        pilots.flatMap(({ carrier, amplitude, phase }) => {
          const angle = (2 * Math.PI * phase) / 1024;
          return [this.binOf(carrier), amplitude * Math.cos(angle), amplitude * Math.sin(angle)];
        }),
      ),
    );
  }

  /** At unit mean power. The last symbol fades out after the super frame's end, and overlaps the next. */
  modulate(cells: Cells): Float32Array {
    const { data, size } = this.fft;
    const symbolFrames = size + this.guardFrames;
    const iq = new Float32Array(2 * (this.map.symbols.length * symbolFrames + this.fadeIn.length));
    const next = { fac: 0, sdc: 0, msc: 0 };
    this.map.symbols.forEach((symbol, index) => {
      data.fill(0);
      const pilots = this.pilots[index];
      for (let i = 0; i < pilots.length; i += 3) {
        data[pilots[i]] = pilots[i + 1];
        data[pilots[i] + 1] = pilots[i + 2];
      }
      for (const channel of CHANNELS) next[channel] = this.place(symbol[channel], cells[channel], next[channel]);
      this.fft.run();
      this.addSymbol(iq.subarray(2 * index * symbolFrames));
    });
    return iq;
  }

  private binOf(carrier: number): number {
    return 2 * (carrier < 0 ? carrier + this.fft.size : carrier);
  }

  /** Returns where the next symbol's cells start. */
  private place(carriers: number[], cells: Float32Array, start: number): number {
    const { data } = this.fft;
    for (let i = 0; i < carriers.length; i++) {
      const bin = this.binOf(carriers[i]);
      data[bin] = cells[start + 2 * i];
      data[bin + 1] = cells[start + 2 * i + 1];
    }
    return start + 2 * carriers.length;
  }

  private addSymbol(iq: Float32Array): void {
    const { data } = this.fft;
    const { fadeIn } = this;
    const gain = 1 / Math.sqrt(this.map.symbolPower);
    const guard = (2 * this.guardFrames) | 0;
    for (let i = 0; i < data.length; i++) iq[guard + i] = gain * data[i];
    for (let i = 0; i < guard; i++) iq[i] += iq[data.length + i] * (i < 2 * fadeIn.length ? fadeIn[i >> 1] : 1);
    for (let i = 0; i < 2 * fadeIn.length; i++) iq[guard + data.length + i] = iq[guard + i] * (1 - fadeIn[i >> 1]);
  }
}

import { StationSearch } from '../../dsp/analogue/station-search.js';
import type { Arena } from '../../dsp/arena.js';
import { SIDEBAND_HZ } from './ofdm/fm-finder.js';
import type { Waveform } from './waveforms.js';

const DWELL_SECONDS = 0.7;
/** What stands out is a host or a carrier. In all-digital FM it is one of the sidebands. */
const PLANS = {
  FM: { binHz: 8000, widthHz: 160_000, spacingHz: 140_000, besideHz: [0, SIDEBAND_HZ, -SIDEBAND_HZ], reachHz: 15_000 },
  AM: { binHz: 500, widthHz: 1000, spacingHz: 8000, besideHz: [0], reachHz: 1500 },
};

/** Leads the search through a recording: to the places that stand out, and back to the centre after each. */
export class Scout {
  private search?: StationSearch;
  private placesHz: number[] = [];
  private dweltSeconds = 0;

  constructor(
    private readonly arena: Arena,
    private readonly rateHz: number,
    private readonly waveform: Waveform,
  ) {}

  /** Takes input in which nothing was found. Returns the offset to try next, when it is time to move. */
  process(iq: Int16Array): number | undefined {
    this.dweltSeconds += iq.length / 2 / this.rateHz;
    if (this.dweltSeconds < DWELL_SECONDS) return undefined;
    if (this.placesHz.length === 0) this.survey(iq);
    const nextHz = this.placesHz.shift();
    if (nextHz !== undefined) this.dweltSeconds = 0;
    return nextHz;
  }

  private survey(iq: Int16Array): void {
    const { besideHz, reachHz, ...plan } = PLANS[this.waveform.band];
    this.search ??= new StationSearch(this.arena, this.rateHz, { ...plan, dwellSeconds: DWELL_SECONDS / 4 });
    const foundHz = this.search.process(iq, false);
    if (foundHz === undefined || Math.abs(foundHz) < reachHz) return;
    const fits = (hz: number): boolean =>
      Math.abs(hz) > reachHz && Math.abs(hz) + this.waveform.reachHz / 2 < this.rateHz / 2;
    const placesHz = besideHz.map((hz) => foundHz + hz).filter(fits);
    this.placesHz = placesHz.flatMap((hz) => [hz, 0]);
  }
}

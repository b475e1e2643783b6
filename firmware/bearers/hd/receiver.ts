/** HD Radio: samples → blocks of soft bits → transfer frames → what the station sends; and beside that, its host. */
import type { StreamMark } from '../../../hal/ring.js';
import { Arena } from '../../dsp/arena.js';
import type { Bearer, BearerModule, BearerSettings, Emit, SyncState } from '../bearer.js';
import { Host } from './host.js';
import { type Block, Synchroniser } from './ofdm/synchroniser.js';
import { Reception } from './reception.js';
import { Scout } from './scout.js';
import { AM, FM, type Waveform } from './waveforms.js';

const QUALITY_SECONDS = 0.25;
const LOWEST_FM_HZ = 30e6;

/** The parts that depend on the band. Each is made when it is first needed. */
interface Band {
  waveform: Waveform;
  synchroniser?: Synchroniser;
  scout?: Scout;
  host?: Host;
  /** Whether they have been set on the present channel. */
  listening: boolean;
  hosting: boolean;
}

class HdReceiver implements Bearer {
  private readonly arena = new Arena();
  private readonly reception: Reception;
  /** Those that the sample rate can hold, the wider first. */
  private readonly bands: Band[];
  /** The one in which a station has been locked. */
  private found?: Band;
  private settings: BearerSettings = {};
  private sync: SyncState = 'searching';
  /** Absent in a recording, where the signal may be anywhere. */
  private tunedHz?: number;
  private sinceQualitySeconds = Infinity;

  constructor(
    private readonly rateHz: number,
    private readonly emit: Emit,
  ) {
    this.reception = new Reception(emit);
    const waveforms = [FM, AM].filter(({ reachHz }) => 2 * reachHz <= rateHz);
    this.bands = waveforms.map((waveform) => ({ waveform, listening: false, hosting: false }));
  }

  configure(settings: BearerSettings): void {
    this.settings = settings;
    this.reception.select(settings.service);
  }

  mark(mark: StreamMark): void {
    if (mark.kind === 'tuned') {
      this.reception.reset();
      this.found = undefined;
      this.enter('searching');
    }
    if (mark.kind === 'tuned' || mark.kind === 'handover') {
      this.tunedHz = mark.offsetHz;
      for (const band of this.bands) band.listening = band.hosting = false;
    } else for (const band of this.bands) band.synchroniser?.search();
    this.reception.interrupt();
    if (mark.kind === 'gap') this.reception.wait(mark.frames / this.rateHz);
  }

  process(iq: Int16Array): void {
    const seconds = iq.length / 2 / this.rateHz;
    const possible = this.possibleBands();
    const busy = possible.find(({ synchroniser, listening }) => listening && synchroniser?.stage === 'tracking');
    for (const band of busy ? [busy] : possible) this.listen(band, iq);
    if (possible.length > 0) this.playHost(possible[0], iq);

    const noticed = possible.some(({ synchroniser, listening }) => listening && synchroniser?.stage !== 'searching');
    if (!noticed) this.reception.interrupt();
    if (!busy) this.reception.wait(seconds);
    if (!this.reception.isProven) this.enter(noticed ? 'signal' : 'searching');
    this.sinceQualitySeconds += seconds;
  }

  flush(): void {
    this.reception.flush();
  }

  private possibleBands(): Band[] {
    const { channelHz } = this.settings;
    if (this.found) return [this.found];
    return channelHz === undefined
      ? this.bands
      : this.bands.filter(({ waveform }) => waveform === (channelHz < LOWEST_FM_HZ ? AM : FM));
  }

  private listen(band: Band, iq: Int16Array): void {
    const { arena, rateHz, tunedHz } = this;
    const synchroniser: Synchroniser = (band.synchroniser ??= new Synchroniser(arena, rateHz, band.waveform, (block) =>
      this.take(band, synchroniser, block),
    ));
    if (!band.listening) synchroniser.moveTo(tunedHz ?? 0);
    band.listening = true;
    synchroniser.process(iq);
    if (tunedHz !== undefined || this.found || synchroniser.stage !== 'searching') return;
    const nextHz = (band.scout ??= new Scout(arena, rateHz, band.waveform)).process(iq);
    if (nextHz !== undefined) synchroniser.moveTo(nextHz);
  }

  /** A recording needs no host: the analogue bearers play that. */
  private playHost(band: Band, iq: Int16Array): void {
    const { tunedHz } = this;
    const starting = !band.hosting;
    band.hosting = tunedHz !== undefined && this.reception.wantsHost;
    if (!band.hosting) return;
    band.host ??= new Host(this.arena, this.rateHz, band.waveform.band, this.emit);
    if (starting) band.host.reset(tunedHz ?? 0);
    band.host.process(iq, this.settings.deemphasisUs ?? 75);
  }

  private take(band: Band, synchroniser: Synchroniser, block: Block): void {
    const { reception } = this;
    reception.push(band.waveform, block);
    this.enter(reception.isProven ? 'locked' : 'signal');
    if (reception.isProven) {
      this.found = band;
      reception.present();
    }
    if (this.sinceQualitySeconds >= QUALITY_SECONDS) this.report(synchroniser, block);
    if (!reception.isStuck) return;
    reception.interrupt();
    synchroniser.search();
  }

  private report({ offsetHz, clockPpm }: Synchroniser, { reader }: Block): void {
    const { quality } = this.reception;
    this.sinceQualitySeconds = 0;
    if (quality) this.emit({ type: 'quality', quality: { ...quality, offsetHz, clockPpm } });
    if (this.settings.scope) this.emit({ type: 'scope', scope: { constellation: reader.constellation() } });
  }

  private enter(state: SyncState): void {
    if (state === this.sync) return;
    this.sync = state;
    this.emit({ type: 'sync', state });
  }
}

export default { create: (rateHz, emit) => new HdReceiver(rateHz, emit) } satisfies BearerModule;

/** AM: samples → carrier and sound, and the carrier's phase → AMSS bits → blocks → what the station says. */
import type { StreamMark } from '../../../hal/ring.js';
import { AnalogueChannel } from '../../data/analogue-channel.js';
import { AM_FRAMES, AM_RATE_HZ, AmDemodulator } from '../../dsp/analogue/am-demodulator.js';
import { StationSearch } from '../../dsp/analogue/station-search.js';
import { Arena } from '../../dsp/arena.js';
import type { Bearer, BearerModule, BearerSettings, Emit } from '../bearer.js';
import { AmssCarrier } from './amss-carrier.js';
import { AmssDecoder } from './amss-decoder.js';
import { AmssSync } from './amss-sync.js';
import { AM } from './system.js';

const SEARCH = { binHz: 100, widthHz: 200, spacingHz: 4000, dwellSeconds: 0.15 };
const LEAST_DEPTH = 0.015;

class AmReceiver implements Bearer {
  private readonly demodulator: AmDemodulator;
  private readonly carrier: AmssCarrier;
  private readonly blocks = new AmssSync((block) => this.amss.push(block));
  private readonly amss: AmssDecoder;
  private readonly channel: AnalogueChannel;
  /** Ends with the first lock or `tuned` mark. */
  private search?: StationSearch;

  constructor(
    rateHz: number,
    private readonly emit: Emit,
  ) {
    const arena = new Arena();
    this.channel = new AnalogueChannel(AM, emit);
    this.demodulator = new AmDemodulator(arena, rateHz, (sound) => this.deliver(sound));
    this.carrier = new AmssCarrier(arena, (bit) => this.blocks.push(bit));
    this.amss = new AmssDecoder(emit, () => {
      this.channel.enter('locked');
      this.describe();
    });
    this.search = new StationSearch(arena, rateHz, SEARCH);
  }

  configure(settings: BearerSettings): void {
    this.channel.settings = settings;
    this.describe();
  }

  mark(mark: StreamMark): void {
    if (mark.kind !== 'tuned') return;
    this.search = undefined;
    this.demodulator.reset(mark.offsetHz);
    for (const stage of [this.carrier, this.blocks, this.amss, this.channel]) stage.reset();
  }

  process(iq: Int16Array): void {
    this.demodulator.process(iq);
    if (this.channel.sync === 'locked') this.search = undefined;
    const nextHz = this.search?.process(iq, this.demodulator.hasCarrier);
    if (nextHz !== undefined) this.demodulator.moveTo(nextHz);
  }

  flush(): void {
    this.describe(true);
  }

  private deliver(samples: Int16Array): void {
    const { demodulator, channel } = this;
    const { hasCarrier: carrier, depth, cnrDb: snrDb, offsetHz } = demodulator;
    const programme = depth > LEAST_DEPTH;
    if (channel.observe(AM_FRAMES / AM_RATE_HZ, { carrier, programme, snrDb, offsetHz })) this.report();
    if (channel.wantsSound) this.emit({ type: 'pcm', pcm: { rateHz: AM_RATE_HZ, channels: 1, samples } });
    this.carrier.process(demodulator.carrier.angles);
    if (carrier && this.carrier.keyed) channel.heardData();
  }

  private report(): void {
    if (this.channel.identityIsStale) this.amss.reset();
    this.describe();
    if (!this.channel.settings.scope) return;
    const spectrum = { fromHz: -AM_RATE_HZ / 2, toHz: AM_RATE_HZ / 2, db: this.demodulator.levelsDb() };
    this.emit({ type: 'scope', scope: { spectrum } });
  }

  private describe(ended = false): void {
    const { service } = this.amss;
    this.channel.describe(service, { codec: 'AM', audioMode: 'mono' }, ended);
    this.channel.tell({ detection: 'synchronous', ...(service && { data: 'AMSS' }) });
  }
}

export default { create: (rateHz, emit) => new AmReceiver(rateHz, emit) } satisfies BearerModule;

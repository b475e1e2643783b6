/** FM: samples → MPX → stereo sound, and MPX → RDS symbols → groups → what the station says. */
import type { StreamMark } from '../../../hal/ring.js';
import { FmDemodulator } from '../../dsp/analogue/fm-demodulator.js';
import { MPX_FRAMES, MPX_RATE_HZ } from '../../dsp/analogue/fm-meter.js';
import { PILOT_HZ } from '../../dsp/analogue/fm-system.js';
import { StationSearch } from '../../dsp/analogue/station-search.js';
import { FM_SOUND_RATE_HZ } from '../../dsp/analogue/stereo-decoder.js';
import { Arena } from '../../dsp/arena.js';
import type { Bearer, BearerModule, BearerSettings, Emit } from '../bearer.js';
import { FmChannel } from './channel.js';
import { BlockSync } from './rds/block-sync.js';
import { Subcarrier } from './rds/subcarrier.js';

const SEARCH = { binHz: 4000, widthHz: 160_000, spacingHz: 140_000, dwellSeconds: 0.04 };
/** Noise, DAB and DRM all stay below 2 dB. */
const LEAST_STEADINESS_DB = 4;
const MAX_SOUND_FRAMES = 2048;
const SCOPE_BINS = 256;

class FmReceiver implements Bearer {
  private readonly demodulator: FmDemodulator;
  private readonly subcarrier: Subcarrier;
  private readonly blocks = new BlockSync((group) => this.channel.addGroup(group));
  private readonly channel: FmChannel;
  /** The sound of one piece of input goes out in one event, since events are costly to pass between threads. */
  private readonly sound = new Int16Array(2 * MAX_SOUND_FRAMES);
  private soundLength = 0;
  /** Ends with the first lock or `tuned` mark. */
  private search?: StationSearch;

  constructor(
    rateHz: number,
    private readonly emit: Emit,
  ) {
    const arena = new Arena();
    this.channel = new FmChannel(emit);
    this.demodulator = new FmDemodulator(arena, rateHz, (sound, mpx) => this.deliver(sound, mpx));
    this.subcarrier = new Subcarrier(arena, (soft) => this.blocks.push(soft));
    this.search = new StationSearch(arena, rateHz, SEARCH);
  }

  configure(settings: BearerSettings): void {
    this.demodulator.stereo.deemphasisUs = settings.deemphasisUs ?? 50;
    this.channel.configure(settings);
  }

  mark(mark: StreamMark): void {
    if (mark.kind !== 'tuned') return;
    this.search = undefined;
    this.demodulator.reset(mark.offsetHz);
    this.subcarrier.reset();
    this.blocks.reset();
    this.channel.reset();
  }

  process(iq: Int16Array): void {
    this.demodulator.process(iq);
    this.emitSound();
    const { sync } = this.channel.state;
    if (sync === 'locked') this.search = undefined;
    if (this.demodulator.recorded) return;
    const nextHz = this.search?.process(iq, sync === 'signal');
    if (nextHz !== undefined) this.demodulator.moveTo(nextHz);
  }

  flush(): void {
    this.channel.flush();
  }

  private deliver(samples: Int16Array, mpx: Int16Array): void {
    this.observe();
    if (this.soundLength + samples.length > this.sound.length) this.emitSound();
    this.sound.set(samples, this.soundLength);
    this.soundLength += samples.length;
    // A strong neighbour's RDS can be read from the slope of the filter, and must not name this channel.
    if (this.demodulator.onChannel) this.subcarrier.process(mpx);
  }

  private emitSound(): void {
    const samples = this.sound.subarray(0, this.soundLength);
    this.soundLength = 0;
    if (samples.length === 0 || !this.channel.state.wantsSound) return;
    this.emit({ type: 'pcm', pcm: { rateHz: FM_SOUND_RATE_HZ, channels: 2, samples } });
  }

  /** Recorded MPX has no carrier to look at, so only its pilot or its RDS can show what it is. */
  private observe(): void {
    const { meter, recorded, onChannel, offsetHz } = this.demodulator;
    const { state } = this.channel;
    const locked = state.sync === 'locked';
    const steady = meter.steadinessDb > LEAST_STEADINESS_DB && onChannel;
    const carrier = meter.settled && (recorded ? meter.hasPilot || (locked && meter.cnrDb > 0) : steady);
    const reading = {
      carrier,
      programme: carrier && !locked && (meter.hasPilot || meter.modulated),
      snrDb: meter.cnrDb,
      offsetHz: recorded ? undefined : offsetHz,
      clockPpm: meter.hasPilot ? 1e6 * (PILOT_HZ / meter.pilotHz - 1) : undefined,
    };
    if (!this.channel.observe(MPX_FRAMES / MPX_RATE_HZ, reading, meter.hasPilot) || !state.settings.scope) return;
    const db = meter.spectrum.levelsDb(0, SCOPE_BINS, SCOPE_BINS);
    this.emit({ type: 'scope', scope: { spectrum: { fromHz: 0, toHz: (SCOPE_BINS * MPX_RATE_HZ) / MPX_FRAMES, db } } });
  }
}

export default { create: (rateHz, emit) => new FmReceiver(rateHz, emit) } satisfies BearerModule;

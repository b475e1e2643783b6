import { AM_RATE_HZ, AmDemodulator } from '../../dsp/analogue/am-demodulator.js';
import { FmDemodulator } from '../../dsp/analogue/fm-demodulator.js';
import { FM_SOUND_RATE_HZ } from '../../dsp/analogue/stereo-decoder.js';
import type { Pcm } from '../../audio/format.js';
import type { Arena } from '../../dsp/arena.js';
import type { Emit } from '../bearer.js';
import type { Waveform } from './waveforms.js';

/** Noise and digital signals stay below 2 dB. */
const LEAST_STEADINESS_DB = 4;
/** The sound goes on through a fade of this length. */
const HOLD_SECONDS = 1;
const MAX_SOUND_VALUES = 4096;

/** The analogue half of a hybrid signal in one band. It is silent unless there is a carrier. */
export class Host {
  private readonly demodulator: FmDemodulator | AmDemodulator;
  private readonly format: Omit<Pcm, 'samples'>;
  /** The sound of one piece of input goes out in one event, since events are costly to pass between threads. */
  private readonly sound = new Int16Array(MAX_SOUND_VALUES);
  private length = 0;
  private secondsWithoutCarrier = Infinity;

  constructor(
    arena: Arena,
    rateHz: number,
    band: Waveform['band'],
    private readonly emit: Emit,
  ) {
    const collect = (sound: Int16Array): void => this.collect(sound);
    this.demodulator =
      band === 'FM' ? new FmDemodulator(arena, rateHz, collect) : new AmDemodulator(arena, rateHz, collect);
    this.format = band === 'FM' ? { rateHz: FM_SOUND_RATE_HZ, channels: 2 } : { rateHz: AM_RATE_HZ, channels: 1 };
  }

  reset(offsetHz: number): void {
    this.demodulator.reset(offsetHz);
    this.secondsWithoutCarrier = Infinity;
  }

  process(iq: Int16Array, deemphasisUs: 50 | 75): void {
    if (this.demodulator instanceof FmDemodulator) this.demodulator.stereo.deemphasisUs = deemphasisUs;
    this.demodulator.process(iq);
    this.send();
  }

  private get hasCarrier(): boolean {
    const { demodulator } = this;
    if (demodulator instanceof AmDemodulator) return demodulator.hasCarrier;
    return demodulator.meter.settled && demodulator.meter.steadinessDb > LEAST_STEADINESS_DB && demodulator.onChannel;
  }

  private collect(sound: Int16Array): void {
    const { rateHz, channels } = this.format;
    this.secondsWithoutCarrier = this.hasCarrier ? 0 : this.secondsWithoutCarrier + sound.length / channels / rateHz;
    if (this.secondsWithoutCarrier > HOLD_SECONDS) return;
    if (this.length + sound.length > this.sound.length) this.send();
    this.sound.set(sound, this.length);
    this.length += sound.length;
  }

  private send(): void {
    const samples = this.sound.subarray(0, this.length);
    this.length = 0;
    if (samples.length > 0) this.emit({ type: 'pcm', pcm: { ...this.format, samples }, host: true });
  }
}

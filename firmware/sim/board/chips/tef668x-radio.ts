import type { Mode } from '../../../../drivers/tuners/tef668x/protocol.js';
import { OUTPUT_RATE_HZ } from '../../../../hal/pcm.js';
import { OutputConverter } from '../../../audio/output-converter.js';
import { BlockSync } from '../../../bearers/fm/rds/block-sync.js';
import type { Group } from '../../../bearers/fm/rds/blocks.js';
import { Subcarrier } from '../../../bearers/fm/rds/subcarrier.js';
import { AM_RATE_HZ, AmDemodulator } from '../../../dsp/analogue/am-demodulator.js';
import { FmDemodulator } from '../../../dsp/analogue/fm-demodulator.js';
import { HZ_PER_MPX_UNIT } from '../../../dsp/analogue/fm-meter.js';
import { FULL_DEVIATION_HZ } from '../../../dsp/analogue/fm-system.js';
import { Moments } from '../../../dsp/analogue/measures.js';
import { Arena } from '../../../dsp/arena.js';
import type { Antenna } from '../../air/antenna.js';

/** Samples of the air for each frame of sound. */
const OVERSAMPLING: Record<Mode, number> = { fm: 6, am: 1 };
/** The demodulators work in blocks, so their sound is held back by this many frames to flow evenly. */
const LATENCY_FRAMES: Record<Mode, number> = { fm: 400, am: 2000 };
const WANTED_RMS = 3000;
const QUEUE_GROUPS = 22;

const amplitudeOf = (db: number): number => 10 ** (db / 20);

/** What lies behind the registers of a TEF668x: the air, demodulated with the firmware's own blocks. */
export class Tef668xRadio {
  readonly groups: Group[] = [];
  readonly fm: FmDemodulator;
  private readonly am: AmDemodulator;
  private readonly subcarrier: Subcarrier;
  private readonly blocks = new BlockSync((group) => this.groups.length < QUEUE_GROUPS && this.groups.push(group));
  private readonly converter = new OutputConverter();
  private readonly moments: Moments;
  private readonly ears: Record<Mode, ReturnType<Antenna['listen']>>;
  private mode: Mode = 'fm';
  private hz = 0;
  private held: number[] = [];
  private microvolts = 0;
  private gain = 0;
  private modulation = 0;

  constructor(antenna: Antenna) {
    const arena = new Arena();
    const rateOf = (mode: Mode): number => OVERSAMPLING[mode] * OUTPUT_RATE_HZ;
    this.ears = { fm: antenna.listen(rateOf('fm')), am: antenna.listen(rateOf('am')) };
    this.moments = new Moments(arena);
    this.subcarrier = new Subcarrier(arena, (soft) => this.blocks.push(soft));
    this.fm = new FmDemodulator(arena, rateOf('fm'), (sound, mpx) => {
      this.held.push(...sound);
      this.modulation = (Math.sqrt(2 * this.moments.of(mpx).variance) * HZ_PER_MPX_UNIT) / FULL_DEVIATION_HZ;
      if (this.fm.onChannel) this.subcarrier.process(mpx);
    });
    this.am = new AmDemodulator(arena, rateOf('am'), (samples) => {
      this.held.push(...this.converter.convert({ rateHz: AM_RATE_HZ, channels: 1, samples }));
      this.modulation = this.am.depth;
    });
  }

  /** The words of a quality reading after its status: level, noise, multipath, offset, bandwidth and modulation. */
  get quality(): number[] {
    const { fm, am, mode } = this;
    const [noise, multipath, offsetHz, bandwidthHz] =
      mode === 'fm'
        ? [0.76 / amplitudeOf(fm.meter.cnrDb), 0.7 / amplitudeOf(fm.meter.steadinessDb), fm.offsetHz, 236_000]
        : [1 / amplitudeOf(am.cnrDb), 0, am.offsetHz, 8000];
    const levelDbuv = Math.max(-20, 20 * Math.log10(this.microvolts));
    const words = [
      10 * levelDbuv,
      1000 * noise,
      1000 * multipath,
      offsetHz / 100,
      bandwidthHz / 100,
      1000 * this.modulation,
    ];
    return words.map(Math.round);
  }

  tune(mode: Mode, hz: number): void {
    this.mode = mode;
    this.hz = hz;
    this.held = new Array<number>(2 * LATENCY_FRAMES[mode]).fill(0);
    this.groups.length = this.gain = this.modulation = 0;
    this[mode].reset(0);
    for (const stage of [this.subcarrier, this.blocks, this.converter]) stage.reset();
  }

  render(stereo: Int16Array, startSeconds: number): void {
    const iq = new Float32Array(stereo.length * OVERSAMPLING[this.mode]);
    this.ears[this.mode].render(this.hz, startSeconds, iq);
    this[this.mode].process(this.digitise(iq));
    stereo.set(this.held.splice(0, stereo.length));
  }

  /** The gain moves only when it is 10 dB out, since each step is heard on AM. */
  private digitise(iq: Float32Array): Int16Array {
    let energy = 0;
    for (let i = 0; i < iq.length; i++) energy += iq[i] ** 2;
    this.microvolts = Math.sqrt((2 * energy) / iq.length);
    const excess = (this.gain * this.microvolts) / WANTED_RMS;
    if (excess > 3 || excess < 1 / 3) this.gain = WANTED_RMS / (this.microvolts || 1);
    const samples = new Int16Array(iq.length);
    for (let i = 0; i < iq.length; i++) samples[i] = Math.max(-32_767, Math.min(32_767, this.gain * iq[i]));
    return samples;
  }
}

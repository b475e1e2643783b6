import { covers } from '../../../../drivers/tuners/bands.js';
import type { SamplingDetectorOptions } from '../../../../drivers/tuners/si5351/sampling-detector.js';
import type { Clock } from '../../../../hal/clock.js';
import type { Air } from '../../air/air.js';
import { Converter, type Response } from '../../air/converter.js';
import type { Header } from '../header.js';
import { CaptureCard, type SoundSource } from '../sound-card.js';
import { Decimator } from './decimator.js';
import { Si5351Model } from './si5351.js';

const STEPS_PER_MICROVOLT = 4;
/** The switch's clock is a square wave. Its third and seventh harmonics turn the other way. */
const HARMONICS = [1, 3, 5, 7];
const FILTER_STOPBAND = 0.01;
/** What is wrong with this particular board. */
const FLAWS = { dcI: 310, dcQ: -140, humSteps: 60, humHz: 50, gainRatio: 1.04, phaseTurns: 2.5 / 360 };

type Wiring = Pick<
  SamplingDetectorOptions,
  'quadrature' | 'crystalHz' | 'crystalPpm' | 'filters' | 'rateHz' | 'swapIq'
>;

const clip = (sample: number): number => (sample > 32767 ? 32767 : sample < -32768 ? -32768 : sample);

/** The analogue side of an HF board: filters, switch, amplifiers and converter, clocked by whatever the Si5351 gives. */
export class SamplingDetectorModel implements SoundSource {
  readonly oscillator: Si5351Model;
  readonly card: CaptureCard;
  /** Runs at twice the card's rate. */
  private readonly converter: Converter;
  private readonly decimator = new Decimator();
  /** One cycle. */
  private readonly hum: Int16Array;
  private humAt = 0;

  constructor(
    clock: Clock,
    private readonly header: Header,
    air: Air,
    seed: number,
    private readonly wiring: Wiring,
  ) {
    const crystalHz = wiring.crystalHz * (1 + (wiring.crystalPpm + air.clocks.oscillatorPpm) / 1e6);
    const length = Math.round(wiring.rateHz / FLAWS.humHz);
    this.hum = Int16Array.from({ length }, (_, i) => FLAWS.humSteps * Math.sin((2 * Math.PI * i) / length));
    this.converter = new Converter(air, 2 * wiring.rateHz, seed);
    this.converter.clockPpm = air.clocks.converterPpm;
    this.card = new CaptureCard(clock, this.converter.trueRateHz / 2, this);
    this.oscillator = new Si5351Model(clock, crystalHz, () => this.card.catchUp());
  }

  render(stereo: Int16Array, startSeconds: number): void {
    const { converter } = this;
    const clocks = this.switchClocks();
    const unsettledSeconds = this.oscillator.settledAtMs / 1000 - startSeconds;
    const { pairs } = this.decimator;
    const frames = stereo.length;
    const deafFrames = clocks
      ? Math.min(frames, Math.max(0, Math.ceil(unsettledSeconds * converter.trueRateHz)))
      : frames;
    pairs.fill(0, 0, 2 * deafFrames);
    if (clocks && deafFrames < frames) {
      const seconds = startSeconds + deafFrames / converter.trueRateHz;
      pairs.set(converter.render(seconds, frames - deafFrames, this.responses(clocks.hz)), 2 * deafFrames);
    }
    this.decimator.process(stereo);
    this.distort(stereo, clocks?.quadratureTurns ?? 0);
  }

  private switchClocks(): { hz: number; quadratureTurns: number } | undefined {
    const first = this.oscillator.output(0);
    if (this.wiring.quadrature === 'johnson') return first && { hz: first.hz / 4, quadratureTurns: 0.25 };
    const second = this.oscillator.output(1);
    if (!first || first.hz !== second?.hz) return undefined;
    return { hz: first.hz, quadratureTurns: second.lagTurns - first.lagTurns };
  }

  private responses(loHz: number): Response[] {
    const { filters } = this.wiring;
    const pins = filters.flatMap((filter) => filter.pins);
    const inCircuit = filters.filter((filter) =>
      pins.every((pin) => this.header.isHigh(pin) === filter.pins.includes(pin)),
    );
    const isBypassed = inCircuit.length === 0 && !pins.some((pin) => this.header.isHigh(pin));
    // The filters' edges are not sharp: what the converter can see beside a band still gets through.
    const nearly = (hz: number): number[] => [hz - this.wiring.rateHz, hz, hz + this.wiring.rateHz];
    const passes = (hz: number): boolean =>
      isBypassed || inCircuit.some(({ band }) => nearly(hz).some((near) => covers(band, near)));
    return HARMONICS.map((harmonic) => ({
      centreHz: harmonic * loHz,
      gainAt: (hz) => (STEPS_PER_MICROVOLT / harmonic) * (passes(hz) ? 1 : FILTER_STOPBAND),
      mirrored: harmonic % 4 === 3,
    }));
  }

  /** The second channel is Q only as far as its clock is a quarter of a turn behind. */
  private distort(stereo: Int16Array, quadratureTurns: number): void {
    const { hum } = this;
    const angle = 2 * Math.PI * (quadratureTurns + FLAWS.phaseTurns);
    const fromI = Math.round(16_384 * FLAWS.gainRatio * Math.cos(angle));
    const fromQ = Math.round(16_384 * FLAWS.gainRatio * Math.sin(angle));
    const iAt = Number(this.wiring.swapIq);
    let { humAt } = this;
    for (let at = 0; at < stereo.length; at += 2, humAt = humAt + 1 < hum.length ? humAt + 1 : 0) {
      const i = stereo[at] + FLAWS.dcI + hum[humAt];
      const q = ((fromI * stereo[at] + fromQ * stereo[at + 1] + 8192) >> 14) + FLAWS.dcQ + hum[humAt];
      stereo[at + iAt] = clip(i);
      stereo[at + 1 - iAt] = clip(q);
    }
    this.humAt = humAt;
  }
}

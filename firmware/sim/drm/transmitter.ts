/** A DRM transmitter: multiplexer, channel coder, interleaver and modulator. */
import { InputError } from '../../../hal/errors.js';
import { facPlan, type CodePlan } from '../../bearers/drm/tables/code-plan.js';
import { bandwidthHz, carrierSpacingHz } from '../../bearers/drm/tables/modes.js';
import { BitReader } from '../../fec/bits.js';
import { openProgramme } from '../programmes/programme.js';
import { readBlocks, recent } from '../timeline.js';
import type { Transmitter } from '../transmitter.js';
import { encodeCells } from './channel-coder.js';
import { superFrameSeconds, type Configuration } from './configuration.js';
import type { DrmDescription } from './description.js';
import { Modulator } from './modulator.js';
import { MscInterleaver } from './msc.js';
import { DrmMultiplexer, type MultiplexerOptions } from './multiplexer.js';
import { Simulcast } from './simulcast.js';

export interface DrmOptions extends MultiplexerOptions {
  /** A multiple of 12 kHz that holds the signal. By default 24 kHz, 48 kHz for double channels, 192 kHz for mode E. */
  rateHz?: number;
}

/** The span around the reference frequency, which is not the middle of a half or a double channel (§8.3). */
function spanHz({ mode, occupancy }: Configuration): number {
  return bandwidthHz(mode, occupancy) * (mode === 'E' ? 1 : [2, 2, 1, 1, 1.5, 1.5][occupancy]);
}

/** Frame 0 starts a super frame. The samples depend on nothing but the description, as in a synchronous network. */
export class DrmTransmitter implements Transmitter {
  readonly rateHz: number;
  readonly bandwidthHz: number;
  /** The width of the carriers of the first configuration. */
  readonly occupiedHz: number;
  /** Gives the bits that are sent. */
  readonly multiplexer: DrmMultiplexer;
  private readonly superFrameLength: number;
  private readonly facPlan: CodePlan;
  private readonly interleaver = recent(3, (period): MscInterleaver => {
    const { periods, framesPerSuperFrame } = this.multiplexer;
    const before = (): MscInterleaver | undefined => (period > 0 ? this.interleaver(period - 1) : undefined);
    return new MscInterleaver(periods[period], framesPerSuperFrame, before);
  });
  private readonly simulcast?: Simulcast;
  private readonly modulator = recent(
    1,
    (period) => new Modulator(this.multiplexer.periods[period].configuration.cells, this.rateHz),
  );
  private readonly superFrame = recent(3, (index) => this.overlap(index));
  private readonly modulated = recent(2, (index) => this.modulate(index));

  constructor(description: DrmDescription, options: DrmOptions = {}) {
    this.multiplexer = new DrmMultiplexer(description, options);
    const configurations = this.multiplexer.periods.map(({ configuration }) => configuration);
    const [{ mode, cells }] = configurations;
    this.bandwidthHz = Math.max(...configurations.map(spanHz));
    this.occupiedHz = (cells.highestCarrier - cells.lowestCarrier + 1) * carrierSpacingHz(mode);
    this.rateHz = options.rateHz ?? (mode === 'E' ? 192_000 : this.bandwidthHz > 10_000 ? 48_000 : 24_000);
    this.superFrameLength = Math.round(superFrameSeconds(mode) * this.rateHz);
    this.facPlan = facPlan(mode);

    if (!description.simulcast) return;
    if (configurations.some(({ mode, occupancy }) => mode === 'E' || occupancy > 1)) {
      throw new InputError('simulcast leaves half a channel to DRM: set bandwidthKhz to 4.5 or 5, in mode A or B');
    }
    const { programme, ...levels } = description.simulcast;
    const channel = { rateHz: this.rateHz, sidebandHz: this.bandwidthHz / 2, ...levels };
    this.simulcast = new Simulcast(
      (frame, iq) => this.renderDrm(frame, iq),
      openProgramme(programme, options.folder),
      channel,
    );
    this.occupiedHz = this.bandwidthHz;
  }

  render(startFrame: number, iq: Float32Array): void {
    if (this.simulcast) this.simulcast.render(startFrame, iq);
    else this.renderDrm(startFrame, iq);
  }

  private renderDrm(startFrame: number, iq: Float32Array): void {
    readBlocks(this.superFrame, this.superFrameLength, startFrame, iq);
  }

  /** Adds the end of the symbol before. */
  private overlap(index: number): Float32Array {
    const tail = this.modulated(index - 1).subarray(2 * this.superFrameLength);
    const iq = this.modulated(index).slice(0, 2 * this.superFrameLength);
    tail.forEach((value, i) => (iq[i] += value));
    return iq;
  }

  private modulate(index: number): Float32Array {
    const { multiplexer, facPlan } = this;
    const period = multiplexer.periodAt(index);
    if (!period) return new Float32Array(2 * this.superFrameLength);

    const fac = new Float32Array(2 * facPlan.cells * multiplexer.framesPerSuperFrame);
    multiplexer
      .facBlocks(period, index)
      .forEach((block, place) => fac.set(encodeCells(facPlan, block), 2 * facPlan.cells * place));
    const block = period.sdc.block(index);
    const sdc = encodeCells(period.configuration.sdcPlan, new BitReader(block, 4).bytes(block.length + 1));
    const number = multiplexer.periods.indexOf(period);
    return this.modulator(number).modulate({ fac, sdc, msc: this.interleaver(number).cells(index) });
  }
}

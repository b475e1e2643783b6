/** The DAB signal (EN 300 401 §14). */
import { DAB_BANDWIDTH_HZ } from '../../bearers/dab/channels.js';
import { carrierOrder, CIF_BITS, CIF_SAMPLES, type Mode, SAMPLE_RATE_HZ } from '../../bearers/dab/ofdm/modes.js';
import { referencePhase } from '../../bearers/dab/ofdm/phase-reference.js';
import { tiiCarriers, type TransmitterId } from '../../bearers/dab/ofdm/tii.js';
import { concatenate } from '../../data/fields.js';
import { Arena } from '../../dsp/arena.js';
import { Fft } from '../../dsp/fft.js';
import { Random } from '../random.js';
import { modulo, readBlocks, recent } from '../timeline.js';
import type { Transmitter } from '../transmitter.js';
import { ChannelCoder, type MultiplexSource } from './channel-coder.js';

/** Phases are counted in eighths of a turn. */
const AMPLITUDE = 8192;
const COSINES = Int16Array.from({ length: 8 }, (_, phase) => Math.round(AMPLITUDE * Math.cos((phase * Math.PI) / 4)));
/** §14.5, by the real bit and twice the imaginary one. */
const PHASE_STEPS = Uint8Array.of(1, 3, 7, 5);

/**
 * Renders one transmission frame at a time, in place. A symbol that holds only padding gets fixed random phases instead
 * of the standard's sequence: it is a valid successor to any symbol, and need never be rendered again.
 */
export class Modulator implements Transmitter {
  readonly rateHz = SAMPLE_RATE_HZ;
  readonly bandwidthHz = DAB_BANDWIDTH_HZ;
  private readonly coder: ChannelCoder;
  private readonly fft: Fft;
  /** The FFT bin of each QPSK symbol. All phases are kept in this order. */
  private readonly bins: Int32Array;
  private readonly reference: Uint8Array;
  private readonly phases: Uint8Array;
  private readonly frame: Float32Array;
  /** By symbol: its fixed phases, while `frame` holds them. */
  private readonly fixed = new Map<number, Uint8Array>();
  private readonly identification: Float32Array;
  private readonly frameAt = recent(1, (index) => this.renderFrame(index));

  constructor(
    private readonly mode: Mode,
    source: MultiplexSource,
    tii?: TransmitterId,
  ) {
    const order = carrierOrder(mode);
    this.coder = new ChannelCoder(source);
    this.fft = new Fft(new Arena(), mode.useful);
    this.bins = Int32Array.from(order, (carrier) => modulo(carrier, mode.useful));
    this.reference = Uint8Array.from(order, (carrier) => 2 * referencePhase(mode, carrier));
    this.phases = new Uint8Array(mode.carriers);
    this.frame = new Float32Array(2 * mode.cifsPerFrame * CIF_SAMPLES);
    this.identification = new Float32Array(2 * mode.nullSymbol);

    const pairs = tii ? tiiCarriers(mode, tii) : [];
    const bins = Int32Array.from(
      pairs.flatMap((carrier) => [carrier, carrier + 1]),
      (carrier) => modulo(carrier, mode.useful),
    );
    const phases = Uint8Array.from(bins, (_, index) => 2 * referencePhase(mode, pairs[index >> 1]));
    this.synthesise(bins, phases, this.identification);
    this.synthesise(this.bins, this.reference, this.symbolAt(0));
  }

  render(startFrame: number, iq: Float32Array): void {
    readBlocks(this.frameAt, this.frame.length / 2, startFrame, iq);
  }

  private renderFrame(index: number): Float32Array {
    const { mode, coder, frame } = this;
    const bitsPerSymbol = 2 * mode.carriers;
    const cifs = Array.from({ length: mode.cifsPerFrame }, (_, cif) => index * mode.cifsPerFrame + cif);
    if (index % 2 === 0) frame.set(this.identification);
    else frame.fill(0, 0, this.identification.length);

    let symbol = 1;
    this.phases.set(this.reference);
    const fic = concatenate(cifs.map((cif) => coder.fic(cif)));
    for (let at = 0; at < fic.length; at += bitsPerSymbol) this.modulate(symbol++, fic.subarray(at));
    for (const cif of cifs) {
      const { bits, used } = coder.cif(cif);
      for (let at = 0; at < CIF_BITS; at += bitsPerSymbol) {
        if (at < used) this.modulate(symbol++, bits.subarray(at));
        else this.pad(symbol++);
      }
    }
    return frame;
  }

  private modulate(symbol: number, bits: Uint8Array): void {
    const { phases } = this;
    for (let n = 0; n < phases.length; n++)
      phases[n] = (phases[n] + PHASE_STEPS[bits[n] + 2 * bits[phases.length + n]]) & 7;
    this.fixed.delete(symbol);
    this.synthesise(this.bins, phases, this.symbolAt(symbol));
  }

  private pad(symbol: number): void {
    let phases = this.fixed.get(symbol);
    if (!phases) {
      const random = new Random(symbol);
      phases = this.phases.map(() => 2 * random.integer(4) + (symbol & 1));
      this.fixed.set(symbol, phases);
      this.synthesise(this.bins, phases, this.symbolAt(symbol));
    }
    this.phases.set(phases);
  }

  /** The phase reference is symbol 0. */
  private symbolAt(index: number): Float32Array {
    const { nullSymbol, symbol } = this.mode;
    return this.frame.subarray(2 * (nullSymbol + index * symbol), 2 * (nullSymbol + (index + 1) * symbol));
  }

  /** Whatever `iq` has room for before the useful part becomes the guard interval. */
  private synthesise(bins: Int32Array, phases: Uint8Array, iq: Float32Array): void {
    const { re, im, size } = this.fft;
    re.fill(0);
    im.fill(0);
    for (let n = 0; n < bins.length; n++) {
      re[bins[n]] = COSINES[phases[n]];
      im[bins[n]] = COSINES[(phases[n] + 6) & 7];
    }
    const scale = 2 ** this.fft.inverse() / AMPLITUDE / Math.sqrt(this.mode.carriers);
    const guard = iq.length - 2 * size;
    for (let i = 0; i < size; i++) {
      iq[guard + 2 * i] = scale * re[i];
      iq[guard + 2 * i + 1] = scale * im[i];
    }
    iq.copyWithin(0, 2 * size);
  }
}

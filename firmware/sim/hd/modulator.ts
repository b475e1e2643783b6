import { BLOCK_SYMBOLS, pulseLead, ROW_PLACES, type Waveform } from '../../bearers/hd/waveforms.js';
import { FloatFft } from '../fft.js';
import { modulo, readBlocks, recent } from '../timeline.js';
import type { Mapper } from './mappers.js';

/** The digital part of a signal, from the rows of its L1 frames. */
export class Modulator {
  readonly power: number;
  private readonly fft: FloatFft;
  private readonly window: Float32Array;
  private readonly rows: (frame: number) => Uint8Array;
  private readonly pulse = recent(6, (symbol) => this.shape(symbol));
  private readonly period = recent(4, (symbol) => this.overlap(symbol));

  constructor(
    private readonly waveform: Waveform,
    private readonly mapper: Mapper,
    rows: (frame: number) => Uint8Array,
  ) {
    this.power = (mapper.power * waveform.size) / waveform.symbolFrames;
    this.fft = new FloatFft(waveform.size, 'inverse');
    this.window = new Float32Array(waveform.size + waveform.overlap).map((_, at) => waveform.pulse(at));
    this.rows = recent(2, rows);
  }

  render(startFrame: number, iq: Float32Array): void {
    readBlocks(this.period, this.waveform.symbolFrames, startFrame, iq);
  }

  private shape(symbol: number): Float32Array {
    const { size, origin, blocksPerFrame } = this.waveform;
    const { fft, window } = this;
    const data = fft.data.fill(0);
    const symbols = BLOCK_SYMBOLS * blocksPerFrame;
    const row = modulo(symbol, symbols);
    const bits = this.rows(Math.floor(symbol / symbols)).subarray(ROW_PLACES * row);
    this.mapper.map(bits, Math.floor(row / BLOCK_SYMBOLS), row % BLOCK_SYMBOLS, (bin, re, im) => {
      data[2 * (bin & (size - 1))] = re;
      data[2 * (bin & (size - 1)) + 1] = im;
    });
    fft.run();
    const pulse = new Float32Array(2 * window.length);
    for (let i = 0; i < pulse.length; i++) pulse[i] = window[i >> 1] * data[(i - 2 * origin) & (2 * size - 1)];
    return pulse;
  }

  /** One symbol's time, into which the pulses of AM's neighbouring symbols reach. */
  private overlap(symbol: number): Float32Array {
    const [lead, length] = [2 * pulseLead(this.waveform), 2 * this.waveform.symbolFrames];
    if (lead === 0) return this.pulse(symbol);
    const [before, own, after] = [-1, 0, 1].map((step) => this.pulse(symbol + step));
    const period = own.slice(lead, lead + length);
    for (let i = 0; i < lead; i++) {
      period[i] += before[lead + length + i];
      period[length - lead + i] += after[i];
    }
    return period;
  }
}

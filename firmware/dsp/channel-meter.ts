import type { Arena } from './arena.js';
import { Fft } from './fft.js';
import { loadPlanesKernel, type PlanesKernel, toQ15 } from './planes.js';

interface MeterKernel {
  taper(plane: number, window: number, count: number): void;
  slicePowers(re: number, im: number, slices: number, powers: number): void;
}

const SIZE = 512;
const SLICES = SIZE / 8;
/** The outer slices lie on the slopes of the tuner's filter. */
const EDGE_SLICES = 3;
const NOISE_SLICES = 4;
/** A channel of this many slices can spare the two around DC. */
const HUM_FREE_SLICES = 10;
const MIN_TRANSFORMS = 6;
const MIN_SECONDS = 0.01;

/** Measures the energy in a channel against the quietest part of the spectrum around it. */
export class ChannelMeter {
  private readonly kernel: MeterKernel;
  private readonly planes: PlanesKernel;
  private readonly fft: Fft;
  private readonly window: Int16Array;
  private readonly pairs: Int16Array;
  private readonly powers: Int32Array;
  /** From the lowest frequency up. */
  private readonly totals = new Float64Array(SLICES);
  private filled = 0;
  private transforms = 0;

  constructor(arena: Arena) {
    this.kernel = arena.load(new URL('./kernels/channel-meter.wasm', import.meta.url));
    this.planes = loadPlanesKernel(arena);
    this.fft = new Fft(arena, SIZE);
    this.pairs = arena.int16(2 * SIZE);
    this.powers = arena.int32(SLICES);
    this.window = arena.int16(SIZE);
    for (let i = 0; i < SIZE; i++) this.window[i] = toQ15(Math.sin((Math.PI * i) / SIZE) ** 2);
  }

  reset(): void {
    this.totals.fill(0);
    this.filled = this.transforms = 0;
  }

  process(iq: Int16Array): void {
    for (let at = 0; at < iq.length;) {
      const piece = iq.subarray(at, at + this.pairs.length - this.filled);
      this.pairs.set(piece, this.filled);
      at += piece.length;
      this.filled = (this.filled + piece.length) % this.pairs.length;
      if (this.filled === 0) this.transform();
    }
  }

  isReady(rateHz: number): boolean {
    return this.transforms >= Math.max(MIN_TRANSFORMS, (MIN_SECONDS * rateHz) / SIZE);
  }

  aboveNoiseDb(rateHz: number, centreHz: number, widthHz: number): number {
    const mean = (powers: Float64Array): number => 1 + powers.reduce((sum, power) => sum + power, 0) / powers.length;
    const sliceAt = (hz: number): number => Math.max(0, Math.min(SLICES - 1, SLICES * (0.5 + hz / rateHz)));
    const first = Math.floor(sliceAt(centreHz - widthHz / 2));
    const end = Math.max(first + 1, Math.ceil(sliceAt(centreHz + widthHz / 2)));
    // Mains hum sits beside DC, and would make a channel across it look busy.
    const isHum = (slice: number): boolean => end - first >= HUM_FREE_SLICES && Math.abs(slice + 0.5 - SLICES / 2) < 1;
    const channel = this.totals.filter((_, slice) => slice >= first && slice < end && !isHum(slice));
    const quietest = this.totals.slice(EDGE_SLICES, -EDGE_SLICES).sort().subarray(0, NOISE_SLICES);
    return 10 * Math.log10(mean(channel) / mean(quietest));
  }

  private transform(): void {
    const { kernel, fft, powers } = this;
    this.planes.split(this.pairs.byteOffset, fft.re.byteOffset, fft.im.byteOffset, SIZE);
    kernel.taper(fft.re.byteOffset, this.window.byteOffset, SIZE);
    kernel.taper(fft.im.byteOffset, this.window.byteOffset, SIZE);
    const scale = 4 ** fft.forward();
    kernel.slicePowers(fft.re.byteOffset, fft.im.byteOffset, SLICES, powers.byteOffset);
    for (let slice = 0; slice < SLICES; slice++) this.totals[slice ^ (SLICES / 2)] += scale * powers[slice];
    this.transforms++;
  }
}

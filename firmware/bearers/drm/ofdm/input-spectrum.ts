import type { Arena } from '../../../dsp/arena.js';
import { allocatePlanes, loadPlanesKernel, type Planes, type PlanesKernel } from '../../../dsp/planes.js';
import { AverageSpectrum } from './average-spectrum.js';
import type { InputTape } from './input-tape.js';
import { clamp, decibels } from './maths.js';

const BLOCKS = 16;
const SPAN_SECONDS = 0.3;

/** A coarse view of the whole input. */
export class InputSpectrum {
  readonly binHz: number;
  private readonly spectrum: AverageSpectrum;
  private readonly kernel: PlanesKernel;
  private readonly pairs: Int16Array;
  private readonly planes: Planes;

  constructor(
    arena: Arena,
    private readonly input: InputTape,
  ) {
    const size = clamp(2 ** Math.ceil(Math.log2(input.rateHz / 600)), 256, 4096);
    this.binHz = input.rateHz / size;
    this.spectrum = new AverageSpectrum(arena, size, Math.log2(BLOCKS));
    this.kernel = loadPlanesKernel(arena);
    this.pairs = arena.int16(2 * size);
    this.planes = allocatePlanes(arena, size);
  }

  /** The level of each bin of the latest samples, in dB of full scale, from the lowest frequency up. */
  levelsDb(): number[] {
    const { input, spectrum, pairs, planes } = this;
    const { size } = spectrum;
    const step = Math.floor((Math.min(SPAN_SECONDS, input.seconds) * input.rateHz - size) / BLOCKS);
    spectrum.reset();
    for (let block = 0; block < BLOCKS && step > 0; block++) {
      const piece = input.read(input.frames - size - block * step, size);
      if (piece.length < pairs.length) continue;
      pairs.set(piece);
      this.kernel.split(pairs.byteOffset, planes.re.byteOffset, planes.im.byteOffset, size);
      spectrum.add(planes.re.byteOffset, planes.im.byteOffset);
    }
    const fullScale = (32768 * size) / 2;
    return Array.from({ length: size }, (_, bin) =>
      decibels(((spectrum.means[bin ^ (size / 2)] + 1) / fullScale) ** 2),
    );
  }
}

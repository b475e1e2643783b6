import { Downconverter } from '../../../dsp/downconverter.js';
import { loadPlanesKernel, type Planes, type PlanesKernel } from '../../../dsp/planes.js';
import type { ResamplerSpec } from '../../../dsp/resampler.js';
import type { Bench } from './band.js';
import { type GuardPeak, GuardSearch } from './guard-search.js';

/** Looks for symbols in several parts of the spectrum, each alone, so that a host or a jammer cannot hide them. */
export class SidebandSearch {
  private readonly kernel: PlanesKernel;
  private readonly pairs: Int16Array;
  private readonly parts: { converter: Downconverter; guard: GuardSearch }[];

  /** Centres that are whole bins leave the phase between a symbol's ends as it is. */
  constructor({ arena, pieceFrames }: Bench, centresHz: number[], filter: Omit<ResamplerSpec, 'maxFrames'>) {
    this.kernel = loadPlanesKernel(arena);
    this.pairs = arena.int16(2 * pieceFrames);
    this.parts = centresHz.map((centreHz) => {
      const guard = new GuardSearch(arena, 2 * pieceFrames);
      const converter = new Downconverter(arena, { ...filter, maxFrames: pieceFrames }, (output, frames) =>
        guard.push(output, frames),
      );
      converter.mixer.shiftHz = -centreHz;
      return { converter, guard };
    });
  }

  reset(): void {
    for (const { converter, guard } of this.parts) {
      converter.reset();
      guard.reset();
    }
  }

  /** Returns the clearest find, if there is one. Its start is counted at the filters' output rate. */
  push({ re, im }: Planes): GuardPeak | undefined {
    this.kernel.join(re.byteOffset, im.byteOffset, this.pairs.byteOffset, re.length);
    let best: GuardPeak | undefined;
    for (const { converter, guard } of this.parts) {
      converter.process(this.pairs);
      if (guard.peak && guard.peak.contrast > (best?.contrast ?? 0)) best = guard.peak;
    }
    return best;
  }
}

import type { Arena } from '../../dsp/arena.js';
import type { Quality } from '../bearer.js';
import { FacDecoder } from './coding/block-decoders.js';
import { neededSnrDb } from './coding/margin.js';
import { Places } from './coding/places.js';
import { SoftCells } from './coding/soft-cells.js';
import type { ChannelParameters, Fac } from './multiplex/fac.js';
import { Demodulator } from './ofdm/demodulator.js';
import { type Fix, secondsOf } from './ofdm/fix.js';
import { Geometry } from './ofdm/geometry.js';
import type { InputTape } from './ofdm/input-tape.js';
import { modulo } from './ofdm/maths.js';
import { narrowestOccupancy } from './ofdm/search.js';
import { MODES, type RobustnessMode } from './tables/modes.js';

const FRAMES_BACK = 2;
const FRAMES_TRIED = 5;

/** A signal whose FAC has been read. Super frames start at multiples of their length. */
export interface Station {
  fix: Fix;
  channel: ChannelParameters;
  /** When that FAC block's frame started. */
  heardSeconds: number;
}

/** Whether a FAC block can be that of a signal in this mode. */
export const suits = (mode: RobustnessMode, { channel }: Fac): boolean =>
  channel.modeE === (mode === 'E') && channel.occupancy in MODES[mode].carriers;

/**
 * Demodulates the carriers that every bandwidth of a mode has, until a FAC block says how wide the signal really is.
 */
export class Acquisition {
  private readonly demodulator: Demodulator;
  private readonly fac: FacDecoder;
  private frames = 0;

  constructor(arena: Arena, input: InputTape, fix: Fix, notBeforeSeconds: number) {
    const geometry = new Geometry(fix.mode, narrowestOccupancy(fix.mode));
    const { map } = geometry;
    const cells = new SoftCells(arena, map, map.symbols.length);
    const fromSeconds = Math.max(
      notBeforeSeconds,
      input.seconds - FRAMES_BACK * geometry.symbolsPerFrame * geometry.symbolSeconds,
    );
    this.demodulator = new Demodulator(arena, geometry, input, cells, fix, fromSeconds);
    this.fac = new FacDecoder(arena, [cells], map, new Places(map));
  }

  /** Against the sturdiest coding, since the real one is not known. */
  get quality(): Quality {
    const { quality, fix } = this.demodulator;
    return { ...quality, marginDb: Math.min(-1, quality.snrDb - neededSnrDb(fix.mode === 'E', '16-QAM', 0)) };
  }

  /** Works through the input so far. */
  advance(): Station | 'waiting' | 'failed' {
    const { demodulator, fac } = this;
    const { symbolsPerFrame, mode } = demodulator.geometry;
    for (let symbol = demodulator.next(); symbol !== undefined; symbol = demodulator.next()) {
      if (modulo(symbol, symbolsPerFrame) !== fac.lastSymbol) continue;
      const first = symbol - fac.lastSymbol;
      const block = fac.decode(first);
      if (block?.sure && suits(mode, block.fac)) {
        const { fix } = demodulator;
        const number = fix.symbol - first + block.fac.frameIndex * symbolsPerFrame;
        return { fix: { ...fix, symbol: number }, channel: block.fac.channel, heardSeconds: secondsOf(fix, first) };
      }
      if (++this.frames >= FRAMES_TRIED) return 'failed';
    }
    return 'waiting';
  }
}

/** The decoders of the three channels. Each gathers its block from the soft cells, wherever its symbols lie. */
import type { Arena } from '../../../dsp/arena.js';
import { type Fac, readFac } from '../multiplex/fac.js';
import { alignSdc, readSdc, type Sdc } from '../multiplex/sdc.js';
import type { CellMap } from '../tables/cell-map.js';
import { type CodePlan, facPlan, type MscCoding, mscPlan, sdcPlan } from '../tables/code-plan.js';
import type { Constellation } from '../tables/constellations.js';
import { MODES } from '../tables/modes.js';
import { type DecodedBlock, MultilevelDecoder } from './multilevel.js';
import type { Places } from './places.js';
import type { SoftCells } from './soft-cells.js';

/** A CRC of eight bits lets one block of noise in 256 through, so the decoder must believe a FAC block too. */
const MOST_FAC_ERRORS = 1;
const SURE_FAC_ERRORS = 0.01;

/** The cells of a block are the sum of those that all sources have. */
class BlockDecoder {
  protected readonly decoder: MultilevelDecoder;

  constructor(
    arena: Arena,
    private readonly sources: readonly SoftCells[],
    count: number,
  ) {
    this.decoder = new MultilevelDecoder(arena, count);
  }

  protected gather(firstSymbol: number, places: Int32Array): void {
    for (const source of this.sources) source.gather(firstSymbol, places, this.decoder.cells);
  }
}

function copied(arena: Arena, places: Int32Array): Int32Array {
  const copy = arena.int32(places.length);
  copy.set(places);
  return copy;
}

export class FacDecoder extends BlockDecoder {
  /** The symbol of a frame that completes its block. */
  readonly lastSymbol: number;
  private readonly places: Int32Array;
  private readonly plan: CodePlan;

  constructor(arena: Arena, sources: readonly SoftCells[], map: CellMap, places: Places) {
    super(arena, sources, map.facCells);
    this.places = copied(arena, places.fac);
    this.lastSymbol = places.symbolOf(places.fac[map.facCells - 1]);
    this.plan = facPlan(map.mode);
  }

  /** `sure` means that the block can be acted on by itself. */
  decode(firstSymbol: number): { fac: Fac; sure: boolean } | undefined {
    this.decoder.cells.fill(0);
    this.gather(firstSymbol, this.places);
    const { bytes, expectedErrors } = this.decoder.decode(this.plan).main;
    const fac = expectedErrors < MOST_FAC_ERRORS ? readFac(bytes) : undefined;
    return fac && { fac, sure: expectedErrors < SURE_FAC_ERRORS };
  }
}

export interface SdcBlock {
  sdc: Sdc;
  bytes: Uint8Array;
  sdcMode: number;
  /** Its cells, as `sentPoints` gives them. */
  constellation: Constellation;
  points: Int16Array;
}

export class SdcDecoder extends BlockDecoder {
  private readonly places: Int32Array;
  /** By SDC mode. */
  private readonly plans: CodePlan[];

  constructor(arena: Arena, sources: readonly SoftCells[], map: CellMap, places: Places) {
    super(arena, sources, map.sdcCells);
    this.places = copied(arena, places.sdc);
    this.plans = [0, 1].map((sdcMode) => sdcPlan(map.mode, sdcMode, map.sdcCells));
  }

  /** Decodes the sum of the blocks that start at these symbols, which is good if they are repetitions of each other. */
  decode(firstSymbols: number[], sdcMode: number): SdcBlock | undefined {
    const plan = this.plans[sdcMode];
    this.decoder.cells.fill(0);
    for (const symbol of firstSymbols) this.gather(symbol, this.places);
    const bytes = alignSdc(this.decoder.decode(plan).main.bytes, plan.bits);
    const sdc = readSdc(bytes);
    return sdc && { sdc, bytes, sdcMode, constellation: plan.constellation, points: this.decoder.sentPoints() };
  }
}

export class MscDecoder extends BlockDecoder {
  /** For each multiplex frame of a super frame, at the interleaver depth last used. */
  private readonly framePlaces: Int32Array[];
  private depth = 0;
  private planned?: { key: string; plan?: CodePlan };

  constructor(
    arena: Arena,
    sources: readonly SoftCells[],
    private readonly map: CellMap,
    private readonly places: Places,
  ) {
    super(arena, sources, map.multiplexCells);
    this.framePlaces = Array.from({ length: MODES[map.mode].framesPerSuperFrame }, () =>
      arena.int32(map.multiplexCells),
    );
  }

  /** Frame `index` of the super frame that starts at `firstSymbol`. Gives nothing if there is no such coding. */
  decode(
    firstSymbol: number,
    index: number,
    depth: number,
    coding: MscCoding,
  ): Record<'main' | 'veryStrong', DecodedBlock> | undefined {
    const { map } = this;
    if (depth !== this.depth)
      this.framePlaces.forEach((places, frame) => this.places.multiplexFrame(frame, depth, places));
    this.depth = depth;
    const key = Object.values(coding).join();
    if (key !== this.planned?.key) this.planned = { key, plan: mscPlan(map.mode, map.multiplexCells, coding) };
    this.decoder.cells.fill(0);
    this.gather(firstSymbol, this.framePlaces[index]);
    return this.planned.plan && this.decoder.decode(this.planned.plan);
  }
}

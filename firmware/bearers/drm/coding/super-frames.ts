import type { Arena } from '../../../dsp/arena.js';
import type { Configuration } from '../multiplex/configuration.js';
import { type ChannelParameters, type Fac, isHierarchical } from '../multiplex/fac.js';
import type { Multiplex, MultiplexFrame } from '../multiplex/multiplex.js';
import { modulo } from '../ofdm/maths.js';
import type { CellMap } from '../tables/cell-map.js';
import { interleaverDepth } from '../tables/interleavers.js';
import { MODES } from '../tables/modes.js';
import { FacDecoder, MscDecoder, type SdcBlock, SdcDecoder } from './block-decoders.js';
import type { DecodedBlock } from './multilevel.js';
import { Places } from './places.js';
import type { SoftCells } from './soft-cells.js';

/** A frame with more wrong bits than this share is given up. At the start, the bar is higher. */
const MOST_ERRORS = 0.03;
const MOST_ERRORS_AT_FIRST = 0.002;
/** A damaged SDC block is added to this many before it, in the hope that it repeats one of them. */
const SDC_REPEATS_TRIED = 3;

/** What is known of one super frame. Its multiplex frames are decoded by this, however much later (annex Q). */
interface SuperFrame {
  channel: ChannelParameters;
  configuration: Configuration;
  sdc?: SdcBlock;
}

export interface SuperFrameListener {
  /** Says whether a good block is believed, and sees the damaged ones too. */
  fac(firstSymbol: number, block: ReturnType<FacDecoder['decode']>): boolean;
  frame(lastSymbol: number, frame: MultiplexFrame): void;
}

/** Decodes FAC, SDC and MSC as their symbols arrive, and follows reconfigurations (ES 201 980 §6.4.6). */
export class SuperFrames {
  readonly places: Places;
  /** What the decoder expects of the last multiplex frame. */
  bitErrorRatio?: number;
  /** The first super frame of the next configuration, and of this one. */
  private changesAt = Infinity;
  changedAt = -Infinity;
  /** Whether that change was announced to end the signal, or its robustness mode. */
  leavesMode = false;
  private readonly fac: FacDecoder;
  private readonly sdc: SdcDecoder;
  private readonly msc: MscDecoder;
  private readonly known = new Map<number, SuperFrame>();
  private newest = NaN;
  /** The start of the last frame whose FAC was good. After a rewind, nothing is passed on twice. */
  private lastFacSymbol = -Infinity;
  /** The multiplex frame that is decoded next, counted like transmission frames. */
  private nextFrame = NaN;
  private playing = false;

  constructor(
    arena: Arena,
    private readonly map: CellMap,
    private readonly sources: readonly SoftCells[],
    public channel: ChannelParameters,
    private readonly multiplex: Multiplex,
    private readonly listener: SuperFrameListener,
  ) {
    this.places = new Places(map);
    this.fac = new FacDecoder(arena, sources, map, this.places);
    this.sdc = new SdcDecoder(arena, sources, map, this.places);
    this.msc = new MscDecoder(arena, sources, map, this.places);
  }

  /** The SDC block of a recent super frame, if it was good. */
  sdcOf(superFrame: number): SdcBlock | undefined {
    return this.known.get(superFrame)?.sdc;
  }

  /** All symbols up to this one are there. */
  receive(symbol: number): void {
    const { symbolsPerFrame, sdcSymbols } = MODES[this.map.mode];
    const { length } = this.map.symbols;
    const superFrame = Math.floor(symbol / length);
    if (Number.isNaN(this.newest)) this.startAt(symbol);
    while (this.newest < superFrame) this.begin(++this.newest);
    if (modulo(symbol, length) === sdcSymbols - 1) this.readSdc(superFrame);
    if (modulo(symbol, symbolsPerFrame) === this.fac.lastSymbol) this.readFac(symbol - this.fac.lastSymbol, superFrame);
    while (this.readMsc(symbol));
  }

  /** No more symbols will come. The frames that lack only a few of their cells may still be good. */
  flush(lastSymbol: number): void {
    const { symbolsPerFrame } = MODES[this.map.mode];
    for (const source of this.sources) source.erase(lastSymbol + 1, lastSymbol + 1 + 2 * symbolsPerFrame);
    this.playing = false;
    while (this.readMsc(lastSymbol + symbolsPerFrame));
  }

  /** Frames that began before the first symbol are tried too: their missing cells are erasures. */
  private startAt(symbol: number): void {
    const { symbolsPerFrame, framesPerSuperFrame } = MODES[this.map.mode];
    this.nextFrame = Math.floor(symbol / symbolsPerFrame) - (this.channel.longInterleaving ? 2 : 0);
    this.newest = Math.floor(this.nextFrame / framesPerSuperFrame) - 1;
  }

  private begin(superFrame: number): void {
    const { multiplex, known } = this;
    if (superFrame >= this.changesAt) {
      const { announced } = multiplex.next;
      this.leavesMode = announced !== undefined && announced.channel?.mode !== this.map.mode;
      if (announced?.channel && !this.leavesMode) this.channel = announced.channel;
      multiplex.reconfigure();
      this.changedAt = superFrame;
      this.changesAt = Infinity;
    }
    known.set(superFrame, { channel: this.channel, configuration: multiplex.current });
    known.delete(superFrame - 8);
  }

  private readFac(firstSymbol: number, superFrame: number): void {
    const own = this.known.get(superFrame);
    if (firstSymbol <= this.lastFacSymbol || !own) return;
    const block = this.fac.decode(firstSymbol);
    if (!this.listener.fac(firstSymbol, block) || !block) return;
    this.lastFacSymbol = firstSymbol;
    if (block.sure) this.follow(block.fac, superFrame, own);
    this.multiplex.fac(block.fac);
  }

  private follow({ channel, reconfigurationIndex }: Fac, superFrame: number, own: SuperFrame): void {
    const otherSdcMode = channel.sdcMode !== own.channel.sdcMode;
    own.channel = this.channel = channel;
    this.changesAt = reconfigurationIndex > 0 ? superFrame + reconfigurationIndex : Infinity;
    if (otherSdcMode) this.readSdc(superFrame);
  }

  private readSdc(superFrame: number): void {
    const { multiplex, sdc, known } = this;
    const own = known.get(superFrame);
    if (!own || own.sdc) return;
    const { length } = this.map.symbols;
    const first = superFrame * length;
    let block = (own.sdc = sdc.decode([first], own.channel.sdcMode));
    for (let back = 1; !block && !multiplex.current.description && back <= SDC_REPEATS_TRIED; back++) {
      if (superFrame - back >= this.changedAt) block = sdc.decode([first, first - back * length], own.channel.sdcMode);
    }
    if (!block) return;
    multiplex.sdc(block.sdc);
    own.configuration = multiplex.current;
  }

  /** Passes on the next multiplex frame, unless it has to wait. */
  private readMsc(symbol: number): boolean {
    const { framesPerSuperFrame } = MODES[this.map.mode];
    const superFrame = Math.floor(this.nextFrame / framesPerSuperFrame);
    const own = this.known.get(superFrame);
    if (!own) return false;
    const index = this.nextFrame - superFrame * framesPerSuperFrame;
    const first = superFrame * this.map.symbols.length;
    const depth = interleaverDepth(this.map.mode, own.channel.longInterleaving ? 'long' : 'short');
    const last = first + this.places.lastSymbol(index, depth);
    // When the interleaver is changed, what the old one held is never sent.
    const cutOff =
      own.channel.longInterleaving && !this.channel.longInterleaving && last >= this.newest * this.map.symbols.length;
    if (symbol < last && !cutOff) return false;

    const configuration = own.configuration.description ? own.configuration : this.multiplex.current;
    const expiring = symbol - first >= this.sources[0].symbols - this.map.symbols.length;
    if (!this.isDescribed(configuration) && !expiring) return false;
    this.nextFrame++;
    if (cutOff) return true;
    const blocks = this.decodeMsc(first, index, depth, own.channel, configuration);
    this.playing ||= blocks.main !== undefined;
    if (this.playing) this.listener.frame(last, { configuration, index, ...blocks });
    return true;
  }

  private isDescribed({ description, audio }: Configuration): boolean {
    return description !== undefined && (this.playing || audio.size > 0 || this.channel.audioServices === 0);
  }

  private decodeMsc(
    first: number,
    index: number,
    depth: number,
    channel: ChannelParameters,
    configuration: Configuration,
  ): Pick<MultiplexFrame, 'main' | 'hierarchical'> {
    const layout = configuration.layout(isHierarchical(channel));
    if (!layout) return {};
    const { protectionA, protectionB, partABytes, hierarchical } = layout;
    const coding = {
      constellation: channel.mscMode,
      protectionA,
      protectionB,
      partABytes,
      protectionVeryStrong: hierarchical?.protection,
    };
    const decoded = this.msc.decode(first, index, depth, coding);
    if (!decoded) return {};
    const { main, veryStrong } = decoded;
    this.bitErrorRatio = main.expectedErrors / main.bits;
    const usable = ({ bits, expectedErrors }: DecodedBlock): boolean =>
      expectedErrors < bits * (this.playing ? MOST_ERRORS : MOST_ERRORS_AT_FIRST);
    if (!usable(main) && !usable(veryStrong)) return {};
    // An empty block leaves its streams without a frame.
    return { main: usable(main) ? main.bytes : new Uint8Array(0), hierarchical: hierarchical && veryStrong.bytes };
  }
}

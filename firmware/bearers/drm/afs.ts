import type { Arena } from '../../dsp/arena.js';
import type { Emit } from '../bearer.js';
import type { SdcBlock } from './coding/block-decoders.js';
import type { SuperFrames } from './coding/super-frames.js';
import type { Demodulator } from './ofdm/demodulator.js';
import { periodSeconds, secondsOf } from './ofdm/fix.js';
import { Probe, type Verdict } from './ofdm/probe.js';
import { MODES } from './tables/modes.js';

export const NOTHING_HEARD: Verdict = { same: false, snrDb: -20 };

/**
 * Knows which SDC blocks will repeat earlier ones, so that the tuner can spend them elsewhere (ES 201 980 annex G.3).
 */
export class Afs {
  /** By super frame. */
  private readonly promised = new Map<number, SdcBlock>();
  private probe?: Probe;

  constructor(
    private readonly arena: Arena,
    private readonly demodulator: Demodulator,
    private readonly superFrames: SuperFrames,
    private readonly emit: Emit,
  ) {}

  /** The first FAC block of a super frame says whether the AFS index of its SDC block is valid. */
  hear(superFrame: number, valid: boolean, reconfigurationIndex: number): void {
    const { promised } = this;
    const block = this.superFrames.sdcOf(superFrame) ?? promised.get(superFrame);
    if (valid && block) promised.set(superFrame + block.sdc.afsIndex + 1, block);
    const last = reconfigurationIndex > 0 ? superFrame + reconfigurationIndex - 1 : Infinity;
    for (const other of promised.keys()) if (other < superFrame || other > last) promised.delete(other);
    if (promised.has(superFrame + 1)) this.announce(superFrame + 1);
  }

  /** The symbols were misnumbered, and so were the promises. */
  forget(): void {
    this.promised.clear();
  }

  /** The verdict on a probe around this time, which the baseband has passed. */
  judge(seconds: number): Verdict {
    const { fix, geometry, baseband } = this.demodulator;
    const { length } = geometry.map.symbols;
    const superFrame = Math.round((fix.symbol + (seconds - fix.seconds) / periodSeconds(fix)) / length);
    const expected = this.promised.get(superFrame);
    if (!expected) return NOTHING_HEARD;
    this.probe ??= new Probe(this.arena, geometry, baseband, this.superFrames.places);
    return this.probe.judge(fix, superFrame * length, expected);
  }

  private announce(superFrame: number): void {
    const { fix, geometry, baseband } = this.demodulator;
    const first = superFrame * geometry.map.symbols.length;
    const fromSeconds = secondsOf(fix, first) - geometry.guardSeconds;
    const toSeconds = fromSeconds + MODES[geometry.mode].sdcSymbols * periodSeconds(fix);
    if (fromSeconds > baseband.input.seconds) this.emit({ type: 'pause', fromSeconds, toSeconds });
  }
}

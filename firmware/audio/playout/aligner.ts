import type { Arena } from '../../dsp/arena.js';
import { Alignment } from './alignment.js';
import { Correlator, type Fit } from './correlator.js';
import type { Track } from './track.js';

/** Lines up any number of tracks with the one that plays, a slice of work at a time. */
export class Aligner {
  private alignments: Alignment[] = [];
  private readonly correlator: Correlator;
  private work?: Generator<void>;

  constructor(arena: Arena) {
    this.correlator = new Correlator(arena);
  }

  /** Keeps what is known about pairs that are still wanted. */
  want(playing: Track | undefined, others: readonly Track[]): void {
    const known = (a: Track, b: Track): Alignment | undefined =>
      this.alignments.find((alignment) => alignment.playing === a && alignment.other === b);
    if (!playing) this.alignments = [];
    else {
      this.alignments = others
        .filter((other) => other !== playing)
        .map((other) => known(playing, other) ?? known(other, playing)?.reverse() ?? new Alignment(playing, other));
    }
  }

  fit(playing: Track, other: Track): Fit | undefined {
    return this.alignments.find((alignment) => alignment.playing === playing && alignment.other === other)?.fit;
  }

  step(now: number): void {
    this.work ??= this.alignments.find((alignment) => alignment.isDue(now))?.update(this.correlator, now);
    if (this.work?.next().done) this.work = undefined;
  }
}

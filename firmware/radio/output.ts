/** Where the radio sends sound. It decides what is heard; buffering, clocks and fades are the output's business. */

/** The sound of one source, in the order it comes. */
export interface Track {
  /** Stereo at the output rate. `good` is false for sound that stands in for what was lost. */
  write(stereo: Int16Array, good: boolean): void;
  /** What it holds is still played out. */
  close(): void;
}

/** How a track compares with the one that plays: `same` sound, and then `ready` for a cross-fade in step. */
export type Match = 'unknown' | 'same' | 'ready';

export interface Output {
  open(): Track;
  /** Fades over as soon as the track has sound, in step if it is aligned. Undefined fades to silence. */
  play(track: Track | undefined): void;
  /** Keeps these lined up with what plays, which is stretched if they come later: faster if `hurried`. */
  align(others: readonly Track[], hurried: boolean): void;
  match(track: Track): Match;
  /** The good sound that is left before a flaw or silence. */
  readonly cleanAheadMs: number;
  /** Linear, from 0 to 1. */
  setGain(gain: number): void;
  /** Writes the next period for the sound card. */
  fill(period: Int16Array): void;
}

import { reversed, WINDOW_FRAMES, type Correlator, type Fit } from './correlator.js';
import { framesIn, type Track } from './track.js';

/** Low-rate codecs and noisy AM still reach the first score. Only the very same sound reaches the second. */
const LIKELY = 0.75;
const CERTAIN = 0.98;
/** A fit that was trusted is given up only below this. */
const LOST = 0.5;
/** Another peak must be this much higher to take a fit's place. */
const RIVAL = 0.005;
const SAME_PEAK_FRAMES = framesIn(0.2);
const CHECK_FRAMES = framesIn(600);
const SEARCH_FRAMES = framesIn(1200);
/** Until both tracks are this long, the true peak may lie beyond what they hold. */
const FULL_REACH_FRAMES = framesIn(9000);

type State = { is: 'unknown' } | { is: 'likely' | 'sure'; fit: Fit; breaks: number };

function outdoes(rival: Fit, fit: Fit): boolean {
  return Math.abs(rival.offset - fit.offset) > SAME_PEAK_FRAMES && rival.score > fit.score + RIVAL;
}

/** Keeps track of how another source lies against the one that plays. */
export class Alignment {
  private state: State = { is: 'unknown' };
  private dueAt = 0;

  constructor(
    readonly playing: Track,
    readonly other: Track,
  ) {}

  get fit(): Fit | undefined {
    return this.state.is === 'sure' && this.state.breaks === this.breaks ? this.state.fit : undefined;
  }

  private get breaks(): number {
    return this.playing.breaks + this.other.breaks;
  }

  /** The same knowledge, for after the two have changed places. */
  reverse(): Alignment {
    const reverse = new Alignment(this.other, this.playing);
    if (this.state.is === 'sure') reverse.state = { ...this.state, fit: reversed(this.state.fit) };
    return reverse;
  }

  isDue(now: number): boolean {
    return now >= this.dueAt && Math.min(this.playing.cleanTo, this.other.cleanTo) > WINDOW_FRAMES;
  }

  /** Music repeats itself and holds its notes, so a peak counts only once it has been the highest on two stretches. */
  *update(correlator: Correlator, now: number): Generator<void> {
    const { playing, other, breaks } = this;
    const state: State = this.state.is !== 'unknown' && this.state.breaks === breaks ? this.state : { is: 'unknown' };
    const again = state.is === 'unknown' ? undefined : correlator.check(playing, other, state.fit.offset);
    this.dueAt = now + CHECK_FRAMES;
    if (state.is !== 'unknown' && !again) return;
    const isSettled = state.is === 'sure' && (again?.score ?? 0) >= this.settlingScore;
    const best = isSettled ? undefined : yield* correlator.search(playing, other);
    if (best && best.score >= LIKELY && (!again || outdoes(best, again))) {
      this.state = { is: 'likely', fit: best, breaks };
    } else if (again && again.score >= (state.is === 'sure' ? LOST : LIKELY)) {
      this.state = { is: 'sure', fit: again.score >= LIKELY || state.is !== 'sure' ? again : state.fit, breaks };
    } else {
      this.state = { is: 'unknown' };
      this.dueAt = now + SEARCH_FRAMES;
    }
  }

  /** What a trusted fit must score to be spared another search. */
  private get settlingScore(): number {
    return Math.min(this.playing.written, this.other.written) < FULL_REACH_FRAMES ? CERTAIN : LIKELY;
  }
}

import { reversed, WINDOW_FRAMES, type Correlator, type Fit } from './correlator.js';
import { framesIn, type Track } from './track.js';

/** Low-rate codecs and noisy AM still reach the first score. Only the very same sound reaches the second. */
const LIKELY = 0.75;
const CERTAIN = 0.97;
/** A fit that was trusted is given up only below this. */
const LOST = 0.5;
const CHECK_FRAMES = framesIn(800);
const SEARCH_FRAMES = framesIn(1500);

type State = { is: 'unknown' } | { is: 'likely' | 'sure'; fit: Fit; breaks: number };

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

  *update(correlator: Correlator, now: number): Generator<void> {
    const { state, playing, other, breaks } = this;
    if (state.is === 'unknown' || state.breaks !== breaks) {
      this.state = { is: 'unknown' };
      const fit = yield* correlator.search(playing, other);
      if (fit && fit.score >= LIKELY) this.state = { is: fit.score >= CERTAIN ? 'sure' : 'likely', fit, breaks };
    } else {
      // Music repeats itself, so a peak counts only if later sound bears it out.
      const fit = correlator.check(playing, other, state.fit.offset);
      if (fit && fit.score >= LIKELY) this.state = { is: 'sure', fit, breaks };
      else if (fit && (state.is === 'likely' || fit.score < LOST)) this.state = { is: 'unknown' };
    }
    this.dueAt = now + (this.state.is === 'unknown' ? SEARCH_FRAMES : CHECK_FRAMES);
  }
}

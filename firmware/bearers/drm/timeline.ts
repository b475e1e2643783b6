import type { Multiplex, MultiplexFrame } from './multiplex/multiplex.js';
import { MODES, type RobustnessMode, symbolSeconds } from './tables/modes.js';

/** A frame is given up when it is this many frames overdue. The demodulator's own delay is about one. */
const PATIENCE_FRAMES = 2.5;

/** Keeps one multiplex frame to every frame's worth of time, from the first one on, also while the signal is lost. */
export class Timeline {
  private last?: { mode: RobustnessMode; index: number; seconds: number };
  /** Frames that end before this have been replaced by lost ones. */
  private filledSeconds = -Infinity;

  constructor(private readonly multiplex: Multiplex) {}

  reset(): void {
    this.last = undefined;
    this.filledSeconds = -Infinity;
  }

  /** `seconds` is when the frame's last cell arrived. */
  deliver(mode: RobustnessMode, seconds: number, frame: MultiplexFrame): void {
    if (seconds < this.filledSeconds) return;
    this.fill(seconds, 1.5);
    this.last = { mode, index: frame.index, seconds };
    this.multiplex.frame(frame);
  }

  /** The input has reached this time. */
  pass(seconds: number): void {
    this.fill(seconds, 1 + PATIENCE_FRAMES);
  }

  private fill(seconds: number, behindFrames: number): void {
    const { last, multiplex } = this;
    if (!last) return;
    const { symbolsPerFrame, framesPerSuperFrame } = MODES[last.mode];
    const frameSeconds = symbolsPerFrame * symbolSeconds(last.mode);
    while (seconds - last.seconds > behindFrames * frameSeconds) {
      last.seconds += frameSeconds;
      last.index = (last.index + 1) % framesPerSuperFrame;
      this.filledSeconds = last.seconds + frameSeconds / 2;
      multiplex.frame({ configuration: multiplex.current, index: last.index });
    }
  }
}

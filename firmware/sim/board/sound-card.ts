import type { CaptureFormat, CaptureSink, PcmCapture } from '../../../hal/capture.js';
import type { Clock } from '../../../hal/clock.js';
import { OUTPUT_RATE_HZ, type PcmPlayback } from '../../../hal/pcm.js';

/** What feeds a card's input. */
export interface SoundSource {
  /** Fills `stereo` with the next frames, the first of which is taken at `startSeconds`. */
  render(stereo: Int16Array, startSeconds: number): void;
}

interface Recording {
  sink: CaptureSink;
  period: Int16Array;
  startSeconds: number;
  /** Taken from the source since the start. */
  frames: number;
  /** Full periods that wait for the next step. */
  ready: Int16Array[];
}

/** A card's input. Its converter sets the rate, whatever was asked for. It costs nothing while it is not read. */
export class CaptureCard {
  /** While set, the periods are lost as if the card were not read in time. */
  overrunning = false;
  private recording: Recording | undefined;
  private hasLost = false;
  private readonly spares: Int16Array[] = [];

  constructor(
    private readonly clock: Clock,
    private readonly trueRateHz: number,
    private readonly source: SoundSource,
  ) {}

  start({ device, periodFrames }: CaptureFormat, sink: CaptureSink): PcmCapture {
    if (this.recording) throw new Error(`the sound card "${device}" is busy: stop whatever else records from it`);
    const startSeconds = this.clock.nowMs() / 1000;
    const recording = { sink, period: new Int16Array(2 * periodFrames), startSeconds, frames: 0, ready: [] };
    const lagFrames = (): number => {
      this.catchUp();
      return recording.ready.length * periodFrames + (recording.frames % periodFrames);
    };
    this.recording = recording;
    this.spares.length = 0;
    return {
      get lagFrames() {
        return lagFrames();
      },
      close: async () => void (this.recording === recording && (this.recording = undefined)),
    };
  }

  /** Takes the source's frames up to now. A source calls this before it changes, so that the change falls in place. */
  catchUp(): void {
    const { recording, trueRateHz } = this;
    if (!recording) return;
    const due = Math.floor((this.clock.nowMs() / 1000 - recording.startSeconds) * trueRateHz);
    while (recording.frames < due) {
      const { period } = recording;
      const at = (2 * recording.frames) % period.length;
      const piece = period.subarray(at, at + 2 * (due - recording.frames));
      this.source.render(piece, recording.startSeconds + recording.frames / trueRateHz);
      recording.frames += piece.length / 2;
      if (at + piece.length < period.length) return;
      recording.ready.push(period);
      recording.period = this.spares.pop() ?? new Int16Array(period.length);
    }
  }

  step(): void {
    this.catchUp();
    const { recording } = this;
    for (let period; recording && recording === this.recording && (period = recording.ready.shift());) {
      this.spares.push(period);
      if (this.hasLost && !this.overrunning) recording.sink.overrun();
      this.hasLost = this.overrunning;
      if (this.overrunning) continue;
      recording.sink.room().set(period);
      recording.sink.filled();
    }
  }
}

const PLAYBACK_PERIOD_FRAMES = 480;

/** A card's output, with a clock error of its own. */
export class PlaybackCard implements PcmPlayback {
  private readonly period = new Int16Array(2 * PLAYBACK_PERIOD_FRAMES);
  private readonly periodMs: number;
  private fill: ((period: Int16Array) => void) | undefined;
  private dueMs = 0;

  constructor(
    private readonly clock: Clock,
    clockPpm: number,
  ) {
    this.periodMs = (1000 * PLAYBACK_PERIOD_FRAMES) / (OUTPUT_RATE_HZ * (1 + clockPpm / 1e6));
  }

  async start(fill: (period: Int16Array) => void): Promise<void> {
    this.fill = fill;
    this.dueMs = this.clock.nowMs();
  }

  async close(): Promise<void> {
    this.fill = undefined;
  }

  step(): void {
    for (; this.fill && this.dueMs < this.clock.nowMs(); this.dueMs += this.periodMs) this.fill(this.period);
  }
}

/** ALSA, without blocking: a timer moves the whole periods that are ready, so no call waits and none races a close. */
import type { CaptureFormat, CaptureSink, PcmCapture } from '../capture.js';
import { every, type Cancel, type Clock } from '../clock.js';
import { OUTPUT_RATE_HZ, type PcmPlayback } from '../pcm.js';
import { loadLibasound, type Libasound } from './libasound.js';

const STREAMS = { playback: 0, capture: 1 };
const NONBLOCK = 1;
const INTERLEAVED = 3;
const S16_LE = 2;
const CHANNELS = 2;
/** How long the main thread may be busy without a loss. For playback it is also the delay of the sound. */
const BUFFER_SECONDS = { playback: 0.2, capture: 0.5 };
const PLAYBACK_PERIOD_FRAMES = 960;
/** No card's clock is this fast. The limit paces the `null` and `file` plugins, which are always ready. */
const MAX_SPEED = 1.001;

type Direction = keyof typeof STREAMS;

interface Traffic {
  /** Moves one period, and returns what the library did. */
  move(alsa: Libasound, handle: unknown): number;
  /** Sound was lost, and the stream has been started again. */
  slipped?(): void;
  lost(reason: Error): void;
}

function explain(alsa: Libasound, code: number, { device, rateHz }: CaptureFormat, direction: Direction): Error {
  const lister = direction === 'capture' ? 'arecord' : 'aplay';
  const absent = `there is none: check its overlay, and the names that \`${lister} -L\` lists`;
  const cures: Record<number, string> = {
    2: absent,
    13: 'permission denied: add this user to the group "audio"',
    16: 'another program has it: stop that one',
    19: absent,
    22: `it refuses 16-bit stereo at ${rateHz} Hz: try its plughw: name`,
  };
  return new Error(`no sound card "${device}" for ${direction}: ${cures[-code] ?? alsa.describe(code)}`);
}

class Stream implements PcmCapture {
  private handle: unknown;
  private readonly stopTimer: Cancel;
  private readonly bufferFrames: number;
  private allowedFrames: number;
  private lastMs: number;

  constructor(
    private readonly alsa: Libasound,
    private readonly clock: Clock,
    private readonly format: CaptureFormat,
    private readonly direction: Direction,
    private readonly traffic: Traffic,
  ) {
    const handle = [null];
    const opened = alsa.open(handle, format.device, STREAMS[direction], NONBLOCK);
    if (opened < 0) throw explain(alsa, opened, format, direction);
    this.handle = handle[0];
    this.bufferFrames = this.configure();
    if (this.bufferFrames < 0) {
      alsa.close(this.handle);
      throw explain(alsa, this.bufferFrames, format, direction);
    }
    this.allowedFrames = direction === 'playback' ? this.bufferFrames : format.periodFrames;
    this.lastMs = clock.nowMs();
    this.stopTimer = every(clock, (500 * format.periodFrames) / format.rateHz, () => this.pump());
  }

  get lagFrames(): number {
    return this.handle ? Math.max(0, this.alsa.available(this.handle)) : 0;
  }

  async close(): Promise<void> {
    this.stopTimer();
    if (this.handle) this.alsa.close(this.handle);
    this.handle = undefined;
  }

  /** Returns the size of the buffer in frames, or an error. */
  private configure(): number {
    const { alsa, handle } = this;
    const { rateHz, periodFrames } = this.format;
    const params = Buffer.alloc(alsa.paramsSize());
    const bufferFrames = [Math.round(BUFFER_SECONDS[this.direction] * rateHz)];
    const steps = [
      () => alsa.paramsAny(handle, params),
      () => alsa.setAccess(handle, params, INTERLEAVED),
      () => alsa.setFormat(handle, params, S16_LE),
      () => alsa.setChannels(handle, params, CHANNELS),
      () => alsa.setRate(handle, params, rateHz, 0),
      () => alsa.setPeriod(handle, params, [periodFrames], null),
      () => alsa.setBuffer(handle, params, bufferFrames),
      () => alsa.apply(handle, params),
      () => this.begin(),
    ];
    const result = steps.reduce((last, step) => (last < 0 ? last : step()), 0);
    return result < 0 ? result : bufferFrames[0];
  }

  /** Playback starts by itself, with its first period. */
  private begin(): number {
    return this.direction === 'capture' ? this.alsa.start(this.handle) : 0;
  }

  private pump(): void {
    const { rateHz, periodFrames } = this.format;
    const nowMs = this.clock.nowMs();
    const earnedFrames = (MAX_SPEED * rateHz * (nowMs - this.lastMs)) / 1000;
    this.allowedFrames = Math.min(this.allowedFrames + earnedFrames, this.bufferFrames);
    this.lastMs = nowMs;
    for (; this.handle && this.allowedFrames >= periodFrames; this.allowedFrames -= periodFrames) {
      const available = this.alsa.available(this.handle);
      if (available >= 0 && available < periodFrames) return;
      const result = available < 0 ? available : this.traffic.move(this.alsa, this.handle);
      if (result !== periodFrames) return this.recover(result);
    }
  }

  private recover(result: number): void {
    if (result >= 0 || (this.alsa.recover(this.handle, result, 1) === 0 && this.begin() === 0))
      return this.traffic.slipped?.();
    void this.close();
    this.traffic.lost(explain(this.alsa, result, this.format, this.direction));
  }
}

export async function startCapture(clock: Clock, format: CaptureFormat, sink: CaptureSink): Promise<PcmCapture> {
  return new Stream(await loadLibasound(), clock, format, 'capture', {
    move(alsa, handle) {
      const frames = alsa.read(handle, sink.room(), format.periodFrames);
      if (frames === format.periodFrames) sink.filled();
      return frames;
    },
    slipped: () => sink.overrun(),
    lost: (reason) => sink.lost(reason),
  });
}

export function alsaPlayback(clock: Clock, device: string, lost: (reason: Error) => void): PcmPlayback {
  const format = { device, rateHz: OUTPUT_RATE_HZ, periodFrames: PLAYBACK_PERIOD_FRAMES };
  const period = new Int16Array(CHANNELS * format.periodFrames);
  let stream: Stream | undefined;
  return {
    async start(fill) {
      const move: Traffic['move'] = (alsa, handle) => {
        fill(period);
        return stream ? alsa.write(handle, period, format.periodFrames) : format.periodFrames;
      };
      stream = new Stream(await loadLibasound(), clock, format, 'playback', { move, lost });
    },
    async close() {
      const closed = stream?.close();
      stream = undefined;
      await closed;
    },
  };
}

import type { Announcer } from './announcements/announcer.js';
import type { Call } from './announcements/calls.js';
import { Follower } from './following/follower.js';
import { TICK_MS, type Job } from './job.js';
import type { Parts } from './parts.js';
import type { Station } from './state.js';
import type { Signal } from './tuning/signal.js';

/** Listening to one station: following it from source to source, and leaving it for announcements. */
export class Listening {
  readonly follower: Follower;

  constructor(
    job: Job,
    station: Station,
    signal: Signal,
    private readonly announcer: Announcer,
    private readonly parts: Parts,
  ) {
    this.follower = new Follower(job, station, signal, parts);
  }

  /** Where the sound comes from. */
  get heard(): Signal {
    return this.announcer.signal ?? this.follower.current;
  }

  async run(job: Job): Promise<void> {
    for (;;) await this.interrupt(job, await this.follow(job));
  }

  private async follow(job: Job): Promise<Call> {
    const { follower, announcer } = this;
    const stopScout = this.parts.rack.receivers.length > 1 ? job.fork((own) => follower.scout.run(own)) : undefined;
    for (;;) {
      await follower.step();
      follower.steer();
      await job.sleep(TICK_MS);
      const call = announcer.watch(follower.current);
      if (!call) continue;
      stopScout?.();
      follower.scout.drop();
      return call;
    }
  }

  private async interrupt(job: Job, call: Call): Promise<void> {
    const { follower, announcer, parts } = this;
    parts.output.align([], false);
    const stopPlaying = job.fork(async (own) => {
      for (;;) {
        const track = announcer.signal?.sound.track;
        if (track) parts.output.play(track);
        await own.sleep(TICK_MS);
      }
    });
    await announcer.divert(job, call, follower.current);
    stopPlaying();
    follower.resume();
  }
}

import type { Output, Track } from '../output.js';
import { Feed, type Health } from './feed.js';

/** Digital sound takes over from its host once it has been clean for this long and is in step. */
const BLEND_AFTER_MS = 2000;
/** Some stations send other sound on the host, so that the two never match. */
const BLEND_ANYWAY_MS = 12_000;
/** The blend back starts this long before the flaw would be heard. */
const BLEND_BACK_MS = 400;
const HOST_BURST_MS = 150;

/** The sound of one service. A hybrid signal has two feeds, the digital one and its analogue host, and blends. */
export class Sound {
  private readonly main: Feed;
  private readonly host: Feed;
  private chosen?: Feed;

  constructor(
    private readonly output: Output,
    burstMs: number,
  ) {
    this.main = new Feed(output, burstMs);
    this.host = new Feed(output, HOST_BURST_MS);
  }

  /** The one to play. */
  get track(): Track | undefined {
    return this.chosen?.track;
  }

  get tracks(): Track[] {
    return [this.main.track, this.host.track].filter((track) => track !== undefined);
  }

  get cleanForMs(): number {
    return this.chosen?.cleanForMs ?? 0;
  }

  write(stereo: Int16Array, good: boolean, isHost: boolean, nowMs: number): void {
    (isHost ? this.host : this.main).write(stereo, good, nowMs);
    this.chosen = this.choose(nowMs);
  }

  health(nowMs: number): Health {
    return this.chosen?.health(nowMs) ?? 'starting';
  }

  close(): void {
    this.main.close();
    this.host.close();
  }

  private choose(nowMs: number): Feed {
    const { main, host, output } = this;
    if (!main.track) return host;
    if (host.health(nowMs) !== 'playing') return main;
    const clean = main.health(nowMs) === 'playing';
    if (this.chosen === main) return clean || output.cleanAheadMs > BLEND_BACK_MS ? main : host;
    const match = output.match(main.track);
    const neededMs = { ready: BLEND_AFTER_MS, same: Infinity, unknown: BLEND_ANYWAY_MS }[match];
    return clean && main.cleanForMs >= neededMs ? main : host;
  }
}

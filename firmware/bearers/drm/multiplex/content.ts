/** What the logical frames carry: the audio of the selected service, and the text and data of all. */
import { isDeepStrictEqual } from 'node:util';
import type { BearerSettings, Emit } from '../../bearer.js';
import type { Listening } from '../dcp/rsci.js';
import { Player } from './audio/player.js';
import type { Configuration, StreamFrames } from './configuration.js';
import { DataServices } from './data-services.js';
import { frameSeconds, type ChannelParameters } from './fac.js';
import type { Member } from './roster.js';
import { choose, follow, type Listing } from './selection.js';
import { whyBarred } from './services.js';

/** Frames are kept for this long, because the SDC may take several blocks to say what is in them. */
const HISTORY_SECONDS = 12;
/** How much of that is played when audio starts. It delays all that follows, so it is short. */
const AUDIO_BACKLOG_SECONDS = 2.4;

export class Content {
  private data: DataServices;
  private listing: Listing = { members: [], services: [], audioKnown: false };
  private dataOutdated = false;
  private selected?: { member: Member; player?: Player };
  private history: StreamFrames[] = [];
  /** How many of the latest frames no service has been played from. */
  private backlog = 0;
  private reconfigured = false;
  private utcMs?: number;

  constructor(
    private readonly emit: Emit,
    private wanted: BearerSettings['service'],
  ) {
    this.data = new DataServices(emit);
  }

  get listening(): Listening | undefined {
    return this.selected && { shortId: this.selected.member.shortId, intact: this.selected.player?.intact ?? false };
  }

  /** If another service results, text and objects start afresh, so that its listener is given them too. */
  select(wanted: BearerSettings['service']): void {
    if (wanted === this.wanted) return;
    this.wanted = wanted;
    const member = choose(this.listing, wanted);
    if (member?.id === this.selected?.member.id) return;
    this.data = new DataServices(this.emit);
    this.dataOutdated = true;
    this.switchTo(member);
  }

  /** Called whenever the FAC or the SDC has been heard. */
  update(listing: Listing): void {
    this.dataOutdated ||= !isDeepStrictEqual(listing, this.listing);
    this.listing = listing;
    const followed = this.selected && follow(this.selected.member, listing, this.reconfigured);
    this.switchTo(followed ?? choose(listing, this.wanted));
  }

  /** The SDC has said something of a configuration. */
  rearrange(): void {
    this.dataOutdated = true;
  }

  setTime(utcMs: number): void {
    this.utcMs = utcMs;
  }

  push(frames: StreamFrames, channel: ChannelParameters): void {
    const before = this.history.at(-1)?.configuration;
    this.reconfigured ||= before !== undefined && before !== frames.configuration;
    if (this.dataOutdated || before !== frames.configuration) this.arrangeData(frames.configuration);

    const seconds = frameSeconds(channel);
    this.history = [...this.history, frames].slice(-HISTORY_SECONDS / seconds);
    this.backlog = Math.min(this.backlog + 1, Math.round(AUDIO_BACKLOG_SECONDS / seconds));
    this.play(channel);
    if (this.utcMs !== undefined) this.data.setTime((this.utcMs += 1000 * seconds));
    this.data.push(frames);
  }

  private arrangeData(configuration: Configuration): void {
    this.dataOutdated = false;
    this.data.arrange(configuration, this.listing.members, this.history);
  }

  private switchTo(member?: Member): void {
    const changed = member?.id !== this.selected?.member.id;
    this.selected = member && { member, player: changed ? undefined : this.selected?.player };
    this.data.selected = member?.id;
    if (member && changed) this.emit({ type: 'selected', service: member.id });
  }

  private play(channel: ChannelParameters): void {
    if (this.wanted === null) this.backlog = 0;
    if (!this.selected) return;
    const { member } = this.selected;
    for (const { configuration, index, streams } of this.history.slice(-this.backlog)) {
      const streamId = configuration.mainStreamOf(member.shortId, member.kind);
      if (streamId === undefined && !this.selected.player) continue;
      const player = (this.selected.player ??= new Player(this.emit, channel.modeE));
      const { bytes, partABytes = 0 } = streams[streamId ?? -1] ?? {};
      this.backlog = 0;
      if (bytes && streamId !== undefined) this.emit({ type: 'frame', stream: streamId, bytes });
      if (member.kind !== 'audio' || whyBarred(member, channel)) continue;
      player.push(index, configuration.audio.get(member.shortId), bytes && { bytes, partABytes });
    }
  }
}

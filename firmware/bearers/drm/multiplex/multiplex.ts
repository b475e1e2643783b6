/** Everything above the channel decoder: FAC blocks, SDC blocks and multiplex frames go in, events come out. */
import type { BearerSettings, Emit } from '../../bearer.js';
import { Configuration } from './configuration.js';
import { Content } from './content.js';
import { isHierarchical, type Fac } from './fac.js';
import { isConfigurationEntity, type MultiplexEntity, type Sdc } from './sdc.js';
import { Signalling } from './signalling.js';

export interface MultiplexFrame {
  /** What `current` was when the frame's first cells were on the air. */
  configuration: Configuration;
  /** The frame's place in the super frame in which its first cells were sent, from 0. */
  index: number;
  /** Part A and then part B, after energy dispersal. Absent if the frame is lost. Valid only during the call. */
  main?: Uint8Array;
  /** The very strongly protected part, with hierarchical modulation. */
  hierarchical?: Uint8Array;
}

export class Multiplex {
  /** The configuration on the air. The de-interleaver may still hold frames of the one before. */
  current = new Configuration();
  /** What has been announced for after the next reconfiguration. */
  next = new Configuration();
  private settings: BearerSettings = {};
  private signalling: Signalling;
  private content: Content;

  constructor(private readonly emit: Emit) {
    this.signalling = new Signalling(emit);
    this.content = new Content(emit, undefined);
  }

  configure(settings: BearerSettings): void {
    this.settings = settings;
    this.content.select(settings.service);
  }

  /** Forgets the station, but not the settings. */
  reset(): void {
    this.current = new Configuration();
    this.next = new Configuration();
    this.signalling = new Signalling(this.emit);
    this.content = new Content(this.emit, this.settings.service);
  }

  fac(fac: Fac): void {
    this.signalling.hear(fac);
    this.content.update(this.signalling.report(this.current));
  }

  sdc({ entities }: Sdc): void {
    const description = entities.find(({ kind, version }) => kind === 'multiplex' && version === 0);
    if (description?.kind === 'multiplex') this.describe(description);
    for (const entity of entities) {
      if (isConfigurationEntity(entity)) (entity.version ? this.next : this.current).add(entity);
      else this.signalling.add(entity);
      if (entity.kind === 'time') this.content.setTime(entity.utcMs);
    }
    this.content.rearrange();
    this.content.update(this.signalling.report(this.current));
  }

  /** Sets how the multiplex on the air is divided. A new division means that a reconfiguration was missed. */
  describe(description: MultiplexEntity): void {
    if (this.current.contradicts(description)) {
      const announced = this.next.description && !this.next.contradicts(description);
      if (!announced) this.next = new Configuration();
      this.reconfigure();
    }
    this.current.add(description);
  }

  /** The first super frame of a new configuration begins; its SDC block has not been given yet. */
  reconfigure(): void {
    this.current = this.next;
    this.next = new Configuration();
  }

  /** Once for each frame's worth of time. */
  frame({ configuration, index, main, hierarchical }: MultiplexFrame): void {
    const { roster } = this.signalling;
    if (!roster.channel) return;
    const logicalFrames = main ? configuration.demultiplex(main, hierarchical) : [];
    const streams = configuration
      .streams(main ? hierarchical !== undefined : isHierarchical(roster.channel))
      .map((lengths, streamId) => ({ ...lengths, bytes: logicalFrames[streamId] }));
    // A service that has ended is kept until its last frame has left the de-interleaver.
    if (configuration === this.current) roster.prune(configuration);
    this.content.push({ configuration, index, streams }, roster.channel);
  }
}

/** Everything above the channel decoder: FAC blocks, SDC blocks and multiplex frames go in, events come out. */
import type { BearerSettings, Emit } from '../../bearer.js';
import { RsciMonitor, type Reception } from '../dcp/rsci.js';
import { Configuration, type StreamFrames } from './configuration.js';
import { Content } from './content.js';
import { isHierarchical, type Fac } from './fac.js';
import { isConfigurationEntity, type MultiplexEntity, type Sdc } from './sdc.js';
import { Signalling } from './signalling.js';

/** Two of the longest rounds of table 20: by then every new service has been confirmed. */
const SETTLING_FACS = 32;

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
  private facsSinceReconfiguration = Infinity;
  private monitor?: RsciMonitor;

  constructor(private readonly emit: Emit) {
    this.signalling = new Signalling(emit);
    this.content = new Content(emit, undefined);
  }

  configure(settings: BearerSettings): void {
    this.settings = settings;
    this.content.select(settings.service);
    if (!settings.monitor) this.monitor = undefined;
    else this.monitor ??= new RsciMonitor((packet) => this.emit({ type: 'monitor', packet }));
  }

  /** Forgets the station, but not the settings. */
  reset(): void {
    this.signalling = new Signalling(this.emit);
    this.forgetContent();
  }

  /** How reception stands, for monitoring: once a transmission frame, or with nothing every 400 ms of no signal. */
  status(reception?: Reception): void {
    this.monitor?.status(reception);
  }

  fac(fac: Fac): void {
    this.monitor?.fac(fac);
    this.signalling.hear(fac);
    this.facsSinceReconfiguration = fac.reconfigurationIndex > 0 ? 0 : this.facsSinceReconfiguration + 1;
    if (this.signalling.roster.replaced && this.facsSinceReconfiguration > SETTLING_FACS) {
      // A new service without a reconfiguration: another station has taken the channel.
      this.signalling.startOver();
      this.signalling.hear(fac);
      this.forgetContent();
    }
    this.content.update(this.signalling.recap(this.current));
  }

  sdc(sdc: Sdc): void {
    this.monitor?.sdc(sdc);
    const { entities } = sdc;
    const description = entities.find(({ kind, version }) => kind === 'multiplex' && version === 0);
    if (description?.kind === 'multiplex') this.catchUp(description);
    for (const entity of entities) {
      if (isConfigurationEntity(entity)) (entity.version ? this.next : this.current).add(entity);
      else this.signalling.add(entity);
      if (entity.kind === 'time') this.content.setTime(entity.utcMs);
    }
    this.content.rearrange();
    this.content.update(this.signalling.report(this.current));
  }

  /** The first super frame of a new configuration begins; its SDC block has not been given yet. */
  reconfigure(): void {
    this.current = this.next;
    this.next = new Configuration();
  }

  /** Once for each frame's worth of time. */
  frame({ configuration, index, main, hierarchical }: MultiplexFrame): void {
    const { channel } = this.signalling.roster;
    const logicalFrames = main ? configuration.demultiplex(main, hierarchical) : [];
    const streams = configuration
      .streams(main ? hierarchical !== undefined : channel !== undefined && isHierarchical(channel))
      .map((lengths, streamId) => ({ ...lengths, bytes: logicalFrames[streamId] }));
    this.logicalFrames({ configuration, index, streams });
  }

  /** In the place of `frame`, for a source whose streams are apart already. Their bytes are kept. */
  logicalFrames(frames: StreamFrames): void {
    const { roster } = this.signalling;
    // A service that has ended is kept until its last frame has left the de-interleaver.
    if (frames.configuration === this.current) roster.prune(this.current);
    if (roster.channel) this.content.push(frames, roster.channel);
    this.monitor?.frame(frames, this.content.listening);
  }

  private forgetContent(): void {
    this.current = new Configuration();
    this.next = new Configuration();
    this.content = new Content(this.emit, this.settings.service);
    this.facsSinceReconfiguration = Infinity;
  }

  /** If the multiplex on the air is not divided as was thought, a reconfiguration has been missed. */
  private catchUp(description: MultiplexEntity): void {
    if (!this.current.contradicts(description)) return;
    const wasAnnounced = this.next.description && !this.next.contradicts(description);
    if (!wasAnnounced) this.next = new Configuration();
    this.reconfigure();
  }
}

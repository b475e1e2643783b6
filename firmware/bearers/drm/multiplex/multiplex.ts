/** Everything above the channel decoder: FAC blocks, SDC blocks and multiplex frames go in, events come out. */
import type { BearerSettings, Emit } from '../../bearer.js';
import { Configuration } from './configuration.js';
import type { Fac } from './fac.js';
import type { Sdc } from './sdc.js';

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

  constructor(private readonly emit: Emit) {}

  configure(settings: BearerSettings): void {
    this.settings = settings;
  }

  /** Forgets the station, but not the settings. */
  reset(): void {
    this.current = new Configuration();
    this.next = new Configuration();
  }

  fac(fac: Fac): void {
    void fac;
  }

  sdc(sdc: Sdc): void {
    for (const entity of sdc.entities) {
      if (entity.kind === 'multiplex' || entity.kind === 'next-channel') {
        (entity.version ? this.next : this.current).add(entity);
      }
    }
  }

  /** The first super frame of a new configuration begins; its SDC block has not been given yet. */
  reconfigure(): void {
    this.current = this.next;
    this.next = new Configuration();
  }

  /** Once for each frame's worth of time. */
  frame({ configuration, main, hierarchical }: MultiplexFrame): void {
    const bytes = main && configuration.demultiplex(main, hierarchical)[0];
    if (bytes && this.settings.service !== null) this.emit({ type: 'frame', stream: 0, bytes });
  }
}

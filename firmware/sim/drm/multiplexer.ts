import { MODES } from '../../bearers/drm/tables/modes.js';
import { configurationsOf, type Configuration } from './configuration.js';
import { Content } from './content.js';
import type { DrmDescription } from './description.js';
import { writeFac } from './fac.js';
import { SdcSchedule } from './sdc.js';

export interface MultiplexerOptions {
  /** The time of frame 0. Without it, no clock is sent. */
  startUtcMs?: number;
  /** Where the files that the description names are. */
  folder?: string;
}

/** One configuration, with all that it sends. */
export interface Period {
  configuration: Configuration;
  content: Content;
  sdc: SdcSchedule;
}

/** The bits of a DRM transmission, at any moment. Frames count from the start of super frame 0. */
export class DrmMultiplexer {
  readonly periods: Period[] = [];
  readonly framesPerSuperFrame: number;

  constructor(description: DrmDescription, { startUtcMs, folder = '.' }: MultiplexerOptions = {}) {
    const made = new Map<string, unknown>();
    const shared = <Value>(description: unknown, make: () => Value): Value => {
      const key = JSON.stringify(description);
      if (!made.has(key)) made.set(key, make());
      return made.get(key) as Value;
    };
    for (const configuration of configurationsOf(description)) {
      const content = new Content(configuration, { folder, shared });
      const sdc = new SdcSchedule(configuration, content, startUtcMs, this.periods.at(-1)?.sdc);
      this.periods.push({ configuration, content, sdc });
    }
    this.framesPerSuperFrame = MODES[this.periods[0].configuration.mode].framesPerSuperFrame;
  }

  /** Nothing once the transmission has ended. */
  periodAt(superFrame: number): Period | undefined {
    return this.periods.find(({ configuration }) => superFrame < configuration.end);
  }

  /** One for each stream. Those of frame n enter the interleaver with transmission frame n. */
  logicalFrames(frame: number): Uint8Array[] {
    return this.periodAt(Math.floor(frame / this.framesPerSuperFrame))?.content.logicalFrames(frame) ?? [];
  }

  /** The FAC blocks of a super frame of `period`. */
  facBlocks({ configuration, sdc }: Period, superFrame: number): Uint8Array[] {
    const length = this.framesPerSuperFrame;
    const state = sdc.facState(superFrame);
    return Array.from({ length }, (_, place) => writeFac(configuration, superFrame * length + place, state));
  }
}

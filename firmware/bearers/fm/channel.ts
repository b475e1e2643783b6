import { AnalogueChannel, type AnalogueSystem, type Reading } from '../../data/analogue-channel.js';
import type { BearerSettings, Emit } from '../bearer.js';
import type { Group } from './rds/blocks.js';
import { RdsDecoder } from './rds/decoder.js';

/** From 16 dB up there are no clicks, mono sound has 50 dB over its hiss, and RDS can be read. */
const FM: AnalogueSystem = {
  placeholderId: '0000',
  cleanDb: 16,
  settleSeconds: 0.02,
  holdSeconds: 0.3,
  dataSeconds: 0.6,
  labelSeconds: 3,
  forgetSeconds: 4,
};

/** An FM channel above the level of samples: readings and RDS groups go in, and all events but the sound come out. */
export class FmChannel {
  readonly state: AnalogueChannel;
  private readonly rds: RdsDecoder;
  /** Unknown where there is no sound. A pilot that is lost in a fade is still being sent. */
  private audioMode?: 'mono' | 'stereo';

  constructor(emit: Emit) {
    this.state = new AnalogueChannel(FM, emit);
    this.rds = new RdsDecoder(emit, () => {
      this.state.heardData();
      this.state.enter('locked');
      this.describe();
    });
  }

  configure(settings: BearerSettings): void {
    this.state.settings = settings;
    this.rds.northAmerica = settings.deemphasisUs === 75;
    this.describe();
  }

  reset(): void {
    this.state.reset();
    this.rds.reset();
    this.audioMode = undefined;
  }

  /** Returns whether the quality was told. */
  observe(seconds: number, reading: Reading, hasPilot: boolean): boolean {
    if (hasPilot) this.audioMode = 'stereo';
    else if (!this.audioMode || reading.snrDb > FM.cleanDb) this.audioMode = 'mono';
    if (!this.state.observe(seconds, reading)) return false;
    if (this.state.identityIsStale) this.rds.reset();
    this.describe();
    return true;
  }

  addGroup(group: Group): void {
    // Noise makes two good blocks in a group every minute or so.
    if (group.filter((block) => block?.sure).length > 2) this.state.heardData();
    this.rds.push(group);
  }

  flush(): void {
    this.describe(true);
    this.rds.flush();
  }

  private describe(ended = false): void {
    const { audioMode, rds, state } = this;
    const { service, rollingName } = rds;
    state.describe(service, { codec: 'FM', ...(audioMode && { audioMode }) }, ended);
    state.tell({
      ...(audioMode && { sound: audioMode }),
      ...(service && { data: 'RDS' }),
      ...(rollingName && { showing: rollingName }),
    });
  }
}

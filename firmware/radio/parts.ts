import type { Clock } from '../../hal/clock.js';
import type { Log } from '../../hal/log.js';
import type { Whereabouts } from './following/whereabouts.js';
import type { Memory } from './memory/memory.js';
import type { Output } from './output.js';
import type { BandPlan } from './plan.js';
import type { Channel } from './receiver.js';
import type { SwitchReason } from './state.js';
import type { Rack } from './tuning/rack.js';
import type { Survey } from './tuning/survey.js';

/** What lasts as long as the radio, and is lent to whatever it is doing. */
export interface Parts {
  readonly clock: Clock;
  readonly log: Log;
  readonly plan: BandPlan;
  readonly rack: Rack;
  readonly output: Output;
  readonly memory: Memory;
  readonly whereabouts: Whereabouts;
  readonly survey: Survey;
  reportSwitch(reason: SwitchReason, from: Channel, to: Channel): void;
}

import * as z from 'zod';
import { PROFILE_COUNT } from './profiles.js';

const decibels = z.number().min(-200).max(200);
const offsetHz = z.number().min(-10e6).max(10e6);
const everySeconds = z.number().min(0.01);

/** What happens to a signal between the transmitter and the samples. Levels are relative to the signal's mean power. */
export const channelSchema = z.strictObject({
  /** A channel of ES 201 980 annex B. */
  profile: z.int().min(1).max(PROFILE_COUNT).optional(),
  /** For profiles 8 to 12, in place of the table's speed. */
  speedKmh: z.number().min(0).max(1000).optional(),
  /** For profiles 8 to 12: the radio frequency, which sets the Doppler shift. 100 if absent. */
  radioMhz: z.number().min(1).max(3000).optional(),
  /** The signal over the noise inside its occupied band. */
  snrDb: decibels.optional(),
  offsetHz: offsetHz.optional(),
  /** How much too fast the receiver samples. */
  clockPpm: z.number().min(-10_000).max(10_000).optional(),
  carriers: z
    .array(z.strictObject({ offsetHz, levelDb: decibels, driftHzPerSecond: offsetHz.optional() }))
    .max(64)
    .optional(),
  /** Bursts of noise at random moments. */
  impulses: z
    .strictObject({
      perSecond: z.number().positive().max(10_000),
      ms: z.number().positive().max(1000),
      levelDb: decibels,
    })
    .optional(),
  /** The level of everything changes by `db`, and back again. */
  steps: z.strictObject({ db: decibels, everySeconds }).optional(),
  /** Of Q against I. */
  imbalance: z
    .strictObject({ gainDb: z.number().min(-20).max(20), phaseDegrees: z.number().min(-90).max(90) })
    .optional(),
  swapIq: z.boolean().optional(),
  lost: z.strictObject({ samples: z.int().min(1), everySeconds }).optional(),
});

export type ChannelDescription = z.infer<typeof channelSchema>;

import * as z from 'zod';

/** A user's recording, played in a loop. */
export const RECORDING_TABLE = z.strictObject({
  file: z.string().min(1),
  /** For raw samples whose file name does not tell. */
  format: z.enum(['cu8', 'cs8', 'cs16', 'cf32']).optional(),
  rateHz: z.number().positive().optional(),
  /** Where the channel's nominal frequency lies in the recording: 0 for I/Q, 12000 for a real signal. */
  centreHz: z.number().min(-5e6).max(5e6).optional(),
  swapIq: z.boolean().default(false),
});

export type RecordingDescription = z.output<typeof RECORDING_TABLE>;

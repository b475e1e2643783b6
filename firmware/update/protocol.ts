/** What a radio asks of an update server. Nothing in an answer is trusted until TUF has vouched for it. */
import * as z from 'zod';
import { VERSION } from './version.js';

export const CHUNK_BYTES = 32_768;
export const MAX_REPORTED_ROLLBACKS = 8;
export const MAX_CAUSE_LENGTH = 120;

const version = z.string().regex(VERSION);

/** What a radio says of itself. */
export const REPORT = z.object({
  arch: z.string().max(32),
  abi: z.int(),
  active: version,
  staged: version.nullable(),
  trial: version.nullable(),
  rolledBack: z.array(z.object({ version, cause: z.string().max(MAX_CAUSE_LENGTH) })).max(MAX_REPORTED_ROLLBACKS),
});

export type Report = z.infer<typeof REPORT>;

/** The answer to `check`: the TUF target that this radio should run, and the versions whose rollout has stopped. */
export const ADVICE = z.object({ offer: z.string().max(100).optional(), halted: z.array(version) });

export type Advice = z.infer<typeof ADVICE>;

/** Answered with the bytes, of which there are fewer only at the end of the file, or with `missing`. */
export const READ = z.object({ name: z.string(), offset: z.int().min(0), length: z.int().min(1).max(CHUNK_BYTES) });

/** A target is a release's manifest. This is the name of its packed files, end to end. */
export const filesOf = (target: string): string => `${target}.files`;

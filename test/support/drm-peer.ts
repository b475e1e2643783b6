import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { peerCommand, type BenchOptions } from '../bench/section.js';
import { framesIn } from './drm-reception.js';
import { writeWav } from './recordings.js';

/** The logical frames that the peer `frames` finds. It must print those of the first stream as `STR0 TIME HEX`. */
export function peerFrames({ peers, scratch }: BenchOptions, iq: Int16Array, rateHz: number): string[] | undefined {
  if (!peers.frames) return undefined;
  const [shell, ...words] = peerCommand(peers.frames, writeWav(join(scratch, 'signal.wav'), rateHz, iq));
  return framesIn(execFileSync(shell, words, { encoding: 'utf8', maxBuffer: 2 ** 30 }));
}

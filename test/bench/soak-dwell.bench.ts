/** One station for a long time, which the soak's retunes never allow: a bearer's counters start anew with each. */
import { join } from 'node:path';
import { MAIN, skywave } from '../support/skywave.js';
import { measureCommand, type Section } from './section.js';

/** Whole frames and super frames of each system. */
const LOOP_SECONDS = 24;
const RATES_HZ = { drm: 48_000, fm: 256_000, dab: 2_048_000 };

function decodeLoops(file: string, bearer: string, loops: number) {
  const flags = `--bearer ${bearer} --format cs16 --rate ${RATES_HZ[bearer]} --json`;
  const script = `for _ in $(seq ${loops}); do cat "$0"; done | "$1" "$2" decode - ${flags} | tail -1`;
  const { stdout, cpuSeconds, peakMiB } = measureCommand(['sh', '-c', script, file, process.execPath, MAIN]);
  const { inputSeconds, audioFrames } = JSON.parse(stdout);
  return {
    bearer,
    seconds: Math.round(inputSeconds),
    'samples / 2^32': (inputSeconds * RATES_HZ[bearer]) / 2 ** 32,
    'CPU s': cpuSeconds,
    'peak MiB': Math.round(peakMiB),
    'good frames a loop': bearer === 'fm' ? '' : audioFrames.good / loops,
  };
}

export default {
  title: 'a looped signal through a pipe, and one ten times as long, in which DAB passes 2^32 samples',
  slow: true,
  async run({ scratch }) {
    return Object.entries(RATES_HZ).flatMap(([bearer, rateHz]) => {
      const file = join(scratch, `${bearer}.cs16`);
      const made = skywave(['transmit', bearer, '--seconds', `${LOOP_SECONDS}`, '--rate', `${rateHz}`, '--out', file]);
      if (made.status !== 0) throw new Error(made.stderr);
      return [10, 100].map((loops) => decodeLoops(file, bearer, loops));
    });
  },
} satisfies Section;

import { impair, receive, transmit } from '../support/drm-reception.js';
import type { Section } from './section.js';

/** Tables A.2 and A.3 of ES 201 980, for an ideal receiver. Channel 9 is driven at 150 km/h. */
const CODINGS = [
  { qam: 4, protection: 1, idealDb: { 7: 1.3, 8: 7.3, 9: 5.6 } },
  { qam: 16, protection: 2, idealDb: { 7: 7.9, 8: 15.4, 9: 13.1 } },
];
const EXCESS_DB = [0, 1, 2];
/** The last frames never leave the interleaver. */
const UNSENT_FRAMES = 7;

function wrongBits(a: Buffer, b: Buffer): number {
  let count = 0;
  for (let i = 0; i < a.length; i++) for (let bits = a[i] ^ b[i]; bits > 0; bits &= bits - 1) count++;
  return count;
}

/** Each frame that was sent is compared with the nearest that was found. One that is missing is half wrong. */
function bitErrorRatio(sent: string[], found: string[]): number {
  const exact = new Set(found);
  const candidates = found.map((hex) => Buffer.from(hex, 'hex'));
  const bits = 4 * sent[0].length;
  const errors = sent
    .filter((hex) => !exact.has(hex))
    .map((hex) => Buffer.from(hex, 'hex'))
    .map((frame) => Math.min(bits / 2, ...candidates.map((other) => wrongBits(frame, other))));
  return errors.reduce((sum, count) => sum + count, 0) / (bits * sent.length);
}

export default {
  title: 'the bit error ratio of mode E, at and above the S/N that gives an ideal receiver 1e-4',
  slow: true,
  run: async ({ full }) =>
    CODINGS.flatMap(({ idealDb, ...coding }) => {
      const signal = transmit({ mode: 'E', ...coding }, full ? 60 : 15, { startSeconds: -0.01 });
      return Object.entries(idealDb).map(([profile, ideal]) => {
        const ratios = EXCESS_DB.map((excess) => {
          const iq = impair(signal, { profile: Number(profile), snrDb: ideal + excess, offsetHz: 300, clockPpm: 20 });
          const ratio = bitErrorRatio(signal.frames.slice(0, -UNSENT_FRAMES), receive(iq, signal.rateHz).hexFrames);
          return [`+${excess} dB`, ratio && ratio.toExponential(1)];
        });
        return { coding: `${coding.qam}-QAM`, channel: profile, 'ideal dB': ideal, ...Object.fromEntries(ratios) };
      });
    }),
} satisfies Section;

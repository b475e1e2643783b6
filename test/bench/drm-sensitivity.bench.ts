import { writeFileSync } from 'node:fs';
import { Channel } from '../../firmware/sim/channel/channel.js';
import { BROADCASTS } from '../support/drm-faults.js';
import { peerFrames } from '../support/drm-peer.js';
import { exactFrames, impair, receive, transmit } from '../support/drm-reception.js';
import { needsSignals } from '../support/signals.js';
import { drawCurves, type Panel } from './curves.js';
import { cpuSeconds, type BenchOptions, type Section } from './section.js';

const PICTURE = new URL('../../../docs/sensitivity.svg', import.meta.url);
const SEED = Number(process.env.SKYWAVE_SEED ?? 11);
const LEVEL_PERCENT = 80;
const A = { mode: 'A', bandwidthKhz: 9, qam: 64, protection: 1, interleaving: 'long' };
const B = { ...A, mode: 'B', bandwidthKhz: 10 };
const CHANNELS = [
  ['Channel 1: noise only', A, [13.5, 14, 14.5, 15, 15.5, 16]],
  ['Channel 2: Rice with delay', A, [14.5, 15, 15.5, 16, 16.5, 17.25]],
  ['Channel 3: US Consortium', B, [16, 17.5, 19, 20.5, 22, 23.5]],
  ['Channel 4: CCIR poor', B, [16, 17, 18, 19, 20, 21.5]],
  ['Channel 5: two paths, 4 ms', B, [16, 17, 18, 19, 20, 21.5]],
];
const ADDED_NOISE_DB = { Kuwait: [13, 14.5, 16, 17.5, 19, 20.5, 22], Delhi: [9.5, 10.25, 11, 11.75, 12.5, 13.25, 14] };

/** Where a curve first reaches the level. */
function crossingDb(decibels: number[], percents?: number[]): number | undefined {
  const i = percents?.findIndex((percent) => percent >= LEVEL_PERCENT) ?? -1;
  if (i < 1) return undefined;
  return (
    decibels[i] - ((decibels[i] - decibels[i - 1]) * (percents[i] - LEVEL_PERCENT)) / (percents[i] - percents[i - 1])
  );
}

/** Both receivers get the same files. */
function sweep(options: BenchOptions, title: string, signal, decibels: number[]) {
  const percent = (found) => (100 * exactFrames(signal, found)) / signal.frameCount;
  const points = decibels.map((snrDb) => {
    const iq = impair(signal, { snrDb }, { seed: SEED });
    const theirs = peerFrames(options, iq, signal.rateHz);
    let ours;
    const cpu = cpuSeconds(() => (ours = receive(iq, signal.rateHz).hexFrames));
    return { ours: percent(ours), theirs: theirs && percent(theirs), cpu: cpu / (0.4 * signal.frameCount) };
  });
  const ours = points.map((point) => point.ours);
  const theirs = options.peers.frames ? points.map((point) => point.theirs) : undefined;
  const [ourDb, theirDb] = [ours, theirs].map((percents) => crossingDb(decibels, percents));
  const gainDb = theirDb - ourDb;
  const panel: Panel = {
    title,
    decibels,
    curves: [ours, theirs ?? []],
    note: gainDb ? `+${gainDb.toFixed(1)} dB` : '',
  };
  const listed = (percents) => percents?.map(Math.round).join(' ');
  const row = {
    signal: title,
    'S/N dB': decibels.join(' '),
    '%': listed(ours),
    'peer %': listed(theirs),
    [`dB for ${LEVEL_PERCENT} %`]: ourDb,
    'peer dB': theirDb,
    gain: gainDb || undefined,
    'most CPU %': 100 * Math.max(...points.map(({ cpu }) => cpu)),
  };
  return { panel, row };
}

export default {
  title:
    'the percentage of logical frames that are bit-exact, start-up included (peer: frames; with it, --full draws docs/sensitivity.svg)',
  slow: true,
  async run(options) {
    const sweeps = CHANNELS.map(([title, description, decibels], i) => {
      const signal = transmit(description, options.full ? 120 : 40, { rateHz: 48_000, startSeconds: 0.5 });
      const iq = new Channel({ profile: i + 1 }, { ...signal, seed: SEED }).process(signal.iq);
      return sweep(options, title, { ...signal, iq }, decibels);
    });
    for (const [station, open] of needsSignals.skip ? [] : Object.entries(BROADCASTS)) {
      const signal = open();
      const frames = receive(impair(signal), signal.rateHz).hexFrames;
      sweeps.push(sweep(options, `${station}, with added noise`, { ...signal, frames }, ADDED_NOISE_DB[station]));
    }
    const legend = {
      names: ['Skywave', 'Dream 2.2.4'],
      lines: [
        'Logical frames that are bit-exact, in %,',
        'start-up included, against the signal',
        'over the noise within its carriers, in dB.',
        'Channels: ES 201 980 annex B; 120 s of',
        '64-QAM, rate 0.6, long interleaving, in',
        'mode A (1, 2) or B (3 to 5). Broadcasts:',
        '32 s. Both receivers get the same files.',
        `In blue: the lead at ${LEVEL_PERCENT} %.`,
      ],
    };
    if (options.full && options.peers.frames)
      writeFileSync(
        PICTURE,
        drawCurves(
          sweeps.map(({ panel }) => panel),
          legend,
        ),
      );
    return sweeps.map(({ row }) => row);
  },
} satisfies Section;

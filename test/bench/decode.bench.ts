import { join } from 'node:path';
import { readRecording, writeWav } from '../support/recordings.js';
import { needsSignals, signalPath } from '../support/signals.js';
import { MAIN } from '../support/skywave.js';
import { measureCommand, peerCommand, type Section } from './section.js';

const SECONDS = 60;
const RUNS = 7;

/** The recording over and over, so each seam costs a new lock. */
function looped(name: string, seconds: number, path: string): string {
  const { rateHz, iq } = readRecording(signalPath(name));
  return writeWav(
    path,
    rateHz,
    Int16Array.from({ length: 2 * seconds * rateHz }, (_, i) => iq[i % iq.length]),
  );
}

/** The run with the median CPU time. */
function typical(command: string[], runs: number) {
  return Array.from({ length: runs }, () => measureCommand(command)).sort((a, b) => a.cpuSeconds - b.cpuSeconds)[
    runs >> 1
  ];
}

const row = (name: string, seconds: number, { cpuSeconds, peakMiB }) => ({
  run: name,
  'signal s': seconds,
  'CPU s': cpuSeconds,
  'CPU per s': cpuSeconds / seconds,
  'peak MiB': peakMiB,
});

export default {
  title: 'the whole process of `skywave decode`, with Node’s start and the codec (peers: dream, dream…)',
  async run({ peers, scratch }) {
    if (needsSignals.skip) throw new Error(needsSignals.skip);
    const rows = [];
    for (const [station, name, seconds] of [
      ['Kuwait', 'drm/kuwait-15110-B-10k.au', SECONDS],
      ['Delhi', 'drm/delhi-828-A-9k.wav', SECONDS],
      ['Kuwait', 'drm/kuwait-15110-B-10k.au', 10 * SECONDS],
    ]) {
      const file = looped(name, seconds, join(scratch, 'input.wav'));
      const ours = typical([process.execPath, MAIN, 'decode', file, '--json', '--wav', join(scratch, 'out.wav')], RUNS);
      const { audioFrames } = JSON.parse(ours.stdout.trim().split('\n').at(-1));
      rows.push({ ...row(`${station}, Skywave`, seconds, ours), 'good frames': audioFrames.good });
      for (const [peer, command] of Object.entries(seconds > SECONDS ? {} : peers)) {
        if (!peer.startsWith('dream')) continue;
        const theirs = measureCommand(peerCommand(command, file));
        rows.push({
          ...row(`${station}, ${peer}`, seconds, theirs),
          'ours / peer': ours.cpuSeconds / theirs.cpuSeconds,
        });
      }
    }
    return rows;
  },
} satisfies Section;

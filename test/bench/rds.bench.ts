/** Sound and RDS in noise. With `--peer redsea='redsea --output hex --file {}'`, redsea gets our demodulator's MPX. */
import { join } from 'node:path';
import { BlockSync } from '../../firmware/bearers/fm/rds/block-sync.js';
import { GROUP_SECONDS } from '../../firmware/bearers/fm/rds/blocks.js';
import { Subcarrier } from '../../firmware/bearers/fm/rds/subcarrier.js';
import { FmDemodulator } from '../../firmware/dsp/analogue/fm-demodulator.js';
import { MPX_RATE_HZ } from '../../firmware/dsp/analogue/fm-meter.js';
import { Arena } from '../../firmware/dsp/arena.js';
import { fmSchema } from '../../firmware/sim/fm/description.js';
import { RdsEncoder } from '../../firmware/sim/fm/rds-encoder.js';
import { decibels, fmStation, Listener, record, stereoTone, toneIn } from '../support/analogue.js';
import { writeWav } from '../support/recordings.js';
import { measureCommand, peerCommand, type Section } from './section.js';

const SECONDS = 20;
const GROUPS = Math.floor(SECONDS / GROUP_SECONDS);
const STATION = { programme: { music: 1 }, rds: { id: 'C201', label: 'BENCH', texts: ['RadioText for a benchmark'] } };

function demodulate(iq: Int16Array, rateHz: number) {
  const groups: (number | undefined)[][] = [];
  const mpx = new Int16Array(SECONDS * MPX_RATE_HZ);
  let length = 0;
  const arena = new Arena();
  const sync = new BlockSync((group) => groups.push(group.map((block) => block?.word)));
  const subcarrier = new Subcarrier(arena, (soft) => sync.push(soft));
  new FmDemodulator(arena, rateHz, (_, block) => {
    mpx.set(block, length);
    length += block.length;
    subcarrier.process(block);
  }).process(iq);
  return { groups, mpx };
}

/** The share of groups that came whole and right, and the number of blocks that were never sent. */
function score(groups: (number | undefined)[][]): string {
  const encoder = new RdsEncoder(fmSchema.parse(STATION).rds!);
  const sent = Array.from({ length: GROUPS }, (_, index) => encoder.group(index));
  const right = groups.filter((group) => sent.some((words) => words.join() === group.join()));
  const wrong = groups.flatMap((group) =>
    group.filter((word, place) => word !== undefined && !sent.some((words) => words[place] === word)),
  );
  return `${Math.round((100 * right.length) / GROUPS)} %, ${wrong.length}`;
}

function groupsOfPeer(command: string, path: string) {
  const lines = measureCommand(peerCommand(command, path)).stdout.trim().split('\n').filter(Boolean);
  return lines.map((line) => line.split(' ').map((word) => (word === '----' ? undefined : parseInt(word, 16))));
}

export default {
  title: 'FM in noise: 1 kHz at half level on the left, and RDS at 3 kHz (right groups, wrong blocks)',
  async run({ peers, scratch }) {
    const station = fmStation(STATION);
    return [8, 10, 12, 14, 16, 20, 30, 40].map((snrDb) => {
      const tone = record(fmStation(STATION, {}, stereoTone(1000, 0.5, 0)), 2, { snrDb });
      const listener = new Listener('fm', station.rateHz).hear(tone);
      const [left, right] = [0, 1].map((side) => toneIn(listener.sound(side, 2), 1000, 48_000));
      const { groups, mpx } = demodulate(record(station, SECONDS, { snrDb, clockPpm: 30 }), station.rateHz);
      return {
        'C/N dB': snrDb,
        'SINAD dB': Math.round(left.sinadDb),
        'separation dB': Math.round(decibels(left.amplitude / right.amplitude)),
        RDS: score(groups),
        ...(peers.redsea && {
          redsea: score(groupsOfPeer(peers.redsea, writeWav(join(scratch, 'mpx.wav'), MPX_RATE_HZ, mpx, 1))),
        }),
      };
    });
  },
} satisfies Section;

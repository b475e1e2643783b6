import { randomDrive } from '../firmware/cli/run/random-drive.js';
import type { Section } from './section.js';

const sum = (values: number[]) => values.reduce((total, value) => total + value, 0);

function row(board: string, drives: Awaited<ReturnType<typeof randomDrive>>[]) {
  const lostSeconds = sum(drives.flatMap(({ lost }) => lost.map(({ ms }) => ms / 1000)));
  const fadesMs = drives.flatMap(({ fadeErrorsMs }) => fadeErrorsMs);
  return {
    board,
    drives: drives.length,
    switches: sum(drives.map(({ switches }) => switches.length)),
    'decoy heard': drives.filter(({ decoyWindows }) => decoyWindows > 0).length,
    'undone in 10 s': sum(drives.map(({ undone }) => undone)),
    'audio, % of receivable': (100 - (100 * lostSeconds) / sum(drives.map((one) => one.receivableSeconds))).toFixed(2),
    'fades within 1 ms': fadesMs.length > 0 ? `${fadesMs.filter((ms) => ms <= 1).length} of ${fadesMs.length}` : '',
  };
}

export default {
  title: 'seeded random drives with decoys, measured on the output audio (20, or 100 with --full)',
  slow: true,
  async run({ full }) {
    const drives = [];
    for (let seed = 1; seed <= (full ? 100 : 20); seed++) {
      const drive = await randomDrive(seed);
      const lostMs = Math.round(sum(drive.lost.map(({ ms }) => ms)));
      const worstFadeMs = Math.max(0, ...drive.fadeErrorsMs).toFixed(2);
      console.error(
        `seed ${seed}, ${drive.board}: ${lostMs} ms lost, worst fade ${worstFadeMs} ms, ${drive.decoyWindows} decoy windows, ${drive.undone} undone`,
      );
      drives.push(drive);
    }
    const boards = [...new Set(drives.map(({ board }) => board))].sort();
    const withTwo = drives.filter(({ tuners }) => tuners > 1);
    return [
      ...boards.map((name) =>
        row(
          name,
          drives.filter(({ board }) => board === name),
        ),
      ),
      row('any two tuners', withTwo),
    ];
  },
} satisfies Section;

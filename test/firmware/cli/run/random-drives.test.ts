import t from 'tap';
import { randomDrive } from './random-drive.js';

t.setTimeout(900_000);

for (const seed of [1, 3, 4, 47]) {
  t.test(`random drive ${seed} never plays a decoy, and undoes no switch`, async (t) => {
    const drive = await randomDrive(seed);
    t.match(drive, { decoyWindows: 0, undone: 0 });
    t.ok(drive.switches.length >= 1);
    const lostSeconds = drive.lost.reduce((sum, { ms }) => sum + ms / 1000, 0);
    t.ok(
      lostSeconds <= (drive.tuners > 1 ? 0.005 : 0.3) * drive.receivableSeconds,
      `${drive.board}: ${lostSeconds} s lost`,
    );
  });
}

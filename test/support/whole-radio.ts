/** A whole radio on the virtual board: real drivers, demodulators and front panel. */
import { openBoard } from '../../firmware/cli/board/open.js';
import { Assembly } from '../../firmware/cli/run/assemble.js';
import { filesInMemory } from '../../firmware/cli/run/storage.js';
import { sleep } from '../../hal/clock.js';
import { keptLog } from './virtual-board.js';

/** `air` is a name, a path or `{ toml }`. */
export async function wholeRadio(air, { config = undefined, files = filesInMemory(), boot = 'a', inline = true } = {}) {
  const log = keptLog();
  const board = await openBoard({ air, config, fast: true, log });
  const assembly = await Assembly.build(board, { files, log, boot, fast: true, inline });
  const { radio } = assembly;
  const { clock } = board.hardware;
  const simulation = board.simulation!;
  const periods: Int16Array[] = [];
  const switches = [];
  const seconds = () => clock.nowMs() / 1000;
  const wait = (forSeconds: number) => sleep(clock, 1000 * forSeconds);
  simulation.listen((period) => periods.push(period.slice()));
  radio.subscribe((event) => {
    if (event.type === 'switch') switches.push({ ...event, seconds: seconds(), badFrames: radio.audioFrames.bad });
  });

  return {
    ...{ assembly, radio, simulation, switches, log, seconds, wait },
    /** All that has reached the loudspeaker. */
    audio() {
      const { buffer, byteOffset, length } = Buffer.concat(periods.map((period) => new Uint8Array(period.buffer)));
      return new Int16Array(buffer, byteOffset, length / 2);
    },
    /** Returns how long it took. */
    async until(condition: () => unknown, limitSeconds = 10, everySeconds = 0.02) {
      const start = seconds();
      while (!condition()) {
        if (seconds() - start > limitSeconds) throw new Error(`still not so after ${limitSeconds} s: ${condition}`);
        await wait(everySeconds);
      }
      return seconds() - start;
    },
    /** Holds a key down, by GPIO edges. */
    async push(key, forSeconds = 0.08) {
      simulation.hand.set(key, true);
      await wait(forSeconds);
      simulation.hand.set(key, false);
      await wait(0.1);
    },
    /** Runs for as long as `script` does, or to the end of the air. The radio is then cut off, not shut down. */
    async play(script?: () => Promise<unknown>) {
      await Promise.all([assembly.run(script && 1e6), script?.().finally(() => assembly.stop())]);
    },
  };
}

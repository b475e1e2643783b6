/** A whole radio with real worker threads, on a board that has been up for seven weeks. */
import { openBoard } from '../../../firmware/cli/board/open.js';
import { Assembly } from '../../../firmware/cli/run/assemble.js';
import type { VirtualClock } from '../../../firmware/sim/board/virtual-clock.js';
import { sleep } from '../../../hal/clock.js';
import type { Files } from '../../../hal/files.js';
import { OUTPUT_RATE_HZ } from '../../../hal/pcm.js';
import { soakAir, type SoakStation } from './air.js';

/** The clock passes 2^32 ms within the first minute. The rings' own counters always start just below their limit. */
const UPTIME_SECONDS = Math.floor(2 ** 32 / 1000) - 45;
/** A station counts as back once it has been heard for this long without a break. */
const STEADY_SECONDS = 3;
/** Waking the workers every 10 ms would cost more than their work. */
const STEP_MS = 50;
const LEAST_RMS = 100;

/** Whether most of the left channel's power is at `toneHz` (Goertzel). */
function holdsTone(stereo: Int16Array, toneHz: number): boolean {
  const frames = stereo.length / 2;
  const feedback = 2 * Math.cos((2 * Math.PI * toneHz) / OUTPUT_RATE_HZ);
  let [last, before, energy] = [0, 0, 0];
  for (let at = 0; at < stereo.length; at += 2) {
    const next = stereo[at] + feedback * last - before;
    before = last;
    last = next;
    energy += stereo[at] * stereo[at];
  }
  const toneEnergy = (2 * (last * last + before * before - feedback * last * before)) / frames;
  return energy > frames * LEAST_RMS ** 2 && toneEnergy > energy / 2;
}

export async function openRig(seed: number, forSeconds: number, files: Files) {
  /** How often each warning and error was logged. */
  const complaints = new Map<string, number>();
  const complain = (fields, message?: string) => {
    const key = `${message ?? fields}${fields?.cause ? `: ${fields.cause}` : ''}`;
    complaints.set(key, (complaints.get(key) ?? 0) + 1);
  };
  const log = { debug() {}, info() {}, warn: complain, error: complain };
  const board = await openBoard({ air: { toml: soakAir(seed, UPTIME_SECONDS, forSeconds) }, fast: true, log });
  const clock = board.hardware.clock as VirtualClock;
  await clock.advance(1000 * UPTIME_SECONDS);
  const assembly = await Assembly.build(board, { files, log, boot: 'soak', fast: true, stepMs: STEP_MS });
  const simulation = board.simulation!;
  const seconds = () => clock.nowMs() / 1000;
  const wait = (forSeconds: number) => sleep(clock, 1000 * forSeconds);

  const ear = { toneHz: 0, missedAtSeconds: 0 };
  simulation.listen((period) => {
    if (!ear.toneHz || !holdsTone(period, ear.toneHz)) ear.missedAtSeconds = seconds();
  });

  return {
    ...{ assembly, radio: assembly.radio, simulation, clock, log, complaints, seconds, wait },
    /** How long it is from now until `station` plays steadily from the loudspeaker; infinite past the limit. */
    async secondsUntilHeard({ toneHz }: SoakStation, limitSeconds = 120) {
      const start = seconds();
      Object.assign(ear, { toneHz, missedAtSeconds: start });
      while (seconds() - ear.missedAtSeconds < STEADY_SECONDS && seconds() - start < limitSeconds) await wait(0.25);
      ear.toneHz = 0;
      return seconds() - start < limitSeconds ? ear.missedAtSeconds - start : Infinity;
    },
    /** Runs for as long as `script` does, and then shuts down. */
    async play(script: () => Promise<unknown>) {
      const running = assembly.run(1e7);
      try {
        await Promise.race([running, script()]);
      } finally {
        // Drivers wait on the board's clock while they close.
        await assembly.close();
        assembly.stop();
        await running;
      }
    },
  };
}

export type Rig = Awaited<ReturnType<typeof openRig>>;

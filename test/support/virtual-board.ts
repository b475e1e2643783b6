import { setTimeout as delay } from 'node:timers/promises';
import { openBoard } from '../../firmware/cli/board/open.js';
import type { SampleRing, StreamMark } from '../../hal/ring.js';

/** A log that keeps its messages. */
export function keptLog() {
  const lines: string[] = [];
  const level = (name) => (fields, message) => void lines.push(`${name}: ${message ?? fields}`);
  return { lines, debug: () => undefined, info: level('info'), warn: level('warn'), error: level('error') };
}

/** Opens the virtual board of an air file's text. `run` lets signal time pass, and `finish` lets work complete. */
export async function virtualBoard(toml: string) {
  const log = keptLog();
  const board = await openBoard({ air: { toml }, fast: true, log });
  const simulation = board.simulation!;
  const run = (seconds: number, drain?) => simulation.run({ seconds, fast: true, drain });
  async function finish<Result>(work: () => Promise<Result>): Promise<Result> {
    const running = run(30);
    const result = work().finally(() => simulation.stop());
    await Promise.allSettled([running, result]);
    return result;
  }
  return { ...board, simulation, clock: board.hardware.clock, log, run, finish };
}

/** Empties a ring. Each mark comes with the number of frames before it. */
export function takeAll(ring: SampleRing) {
  const pieces: Int16Array[] = [];
  const marks: (StreamMark & { at: number })[] = [];
  let frames = 0;
  for (;;) {
    const next = ring.read(2 ** 20);
    if ('kind' in next) marks.push({ ...next, at: frames });
    else if (next.length === 0) break;
    else {
      pieces.push(next.slice());
      ring.release(next.length / 2);
      frames += next.length / 2;
    }
  }
  const iq = new Int16Array(2 * frames);
  pieces.reduce((at, piece) => (iq.set(piece, at), at + piece.length), 0);
  return { iq, marks, frames };
}

/** The level in dB, against one step, of the tone at `hz` in interleaved I/Q. */
export function toneDb(iq: ArrayLike<number>, rateHz: number, hz: number): number {
  const frames = iq.length / 2;
  let [re, im] = [0, 0];
  for (let n = 0; n < frames; n++) {
    const window = (1 - Math.cos((2 * Math.PI * n) / frames)) / frames;
    const [cos, sin] = [Math.cos((2 * Math.PI * hz * n) / rateHz), Math.sin((2 * Math.PI * hz * n) / rateHz)];
    re += window * (iq[2 * n] * cos + iq[2 * n + 1] * sin);
    im += window * (iq[2 * n + 1] * cos - iq[2 * n] * sin);
  }
  return 20 * Math.log10(Math.hypot(re, im));
}

/** Waits in real time, for what another process or a socket brings about. */
export async function until(condition: () => unknown): Promise<void> {
  while (!condition()) await delay(10);
}

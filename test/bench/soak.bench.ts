import { readdirSync } from 'node:fs';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { keepHeapsSmall } from '../../firmware/cli/heap.js';
import { StateFile } from '../../firmware/radio/memory/state-file.js';
import { Random } from '../../firmware/sim/random.js';
import { every } from '../../hal/clock.js';
import type { Files } from '../../hal/files.js';
import { filesIn } from '../../hal/linux/files.js';
import { eventually } from '../support/processes.js';
import type { Section } from './section.js';
import { STATIONS } from './soak/air.js';
import { openRig, type Rig } from './soak/rig.js';
import { Listener, TROUBLES } from './soak/troubles.js';
import { openDoors, type Doors } from './soak/visitors.js';

const FORMS = {
  full: { periods: 12, periodSeconds: 3600, restSeconds: 240 },
  short: { periods: 3, periodSeconds: 400, restSeconds: 4 },
};
/** The stations that are always there, and cheap to simulate. */
const HOMES = [STATIONS.changing, STATIONS.am];
const MIB = 2 ** 20;
/** How far memory may rise while the same workers live. */
const MOST_GROWTH = 1.1;

setFlagsFromString('--expose-gc');
const collectGarbage = runInNewContext('gc');

/** The troubles in a new random order each round, so that all come equally often. */
function* dealt(random: Random): Generator<string, never> {
  for (;;) {
    const names = Object.keys(TROUBLES);
    while (names.length > 0) yield names.splice(random.integer(names.length), 1)[0];
  }
}

/** Whether the buttons on the card, read as after a power cut, are those that the listener stored. */
async function isKept(files: Files, { rig, presets }: Listener): Promise<boolean> {
  const stored = await new StateFile(files, rig.log).load();
  return [...presets].every(([slot, { id }]) => stored.presets[slot - 1]?.id === id);
}

/** Returns how long the sound took to come back, and then listens on for a while. */
async function episode(name: string, listener: Listener, doors: Doors, restSeconds: number): Promise<number> {
  const { rig, random } = listener;
  const goTo = async (station) => {
    if (station !== listener.wanted) listener.choose(station);
    return rig.secondsUntilHeard(station);
  };
  const { on = listener.wanted, strike } = TROUBLES[name];
  if ((await goTo(on)) === Infinity) return Infinity;
  await strike(listener, doors);
  const backSeconds = await rig.secondsUntilHeard(listener.wanted);
  if (backSeconds === Infinity) console.error(`no sound after "${name}":`, JSON.stringify(rig.radio.state));
  // An analogue station names itself only after some seconds.
  if (rig.radio.state.station?.id === listener.wanted.id) listener.store();
  if (!HOMES.some((home) => home === listener.wanted) && (await goTo(HOMES[random.integer(2)])) === Infinity) {
    return Infinity;
  }
  await rig.wait(random.uniform(2, restSeconds));
  return backSeconds;
}

/** Memory includes the simulator and the clients, which share the process. */
function watchMemory({ clock }: Rig) {
  const resident: number[] = [];
  every(clock, 10_000, () => resident.push(process.memoryUsage.rss() / MIB));
  return () => {
    const sorted = resident.splice(0).sort((a, b) => a - b);
    collectGarbage();
    const { heapUsed, arrayBuffers } = process.memoryUsage();
    return {
      'RSS MiB, median': Math.round(sorted[sorted.length >> 1]),
      peak: Math.round(sorted.at(-1)!),
      'heap MiB': heapUsed / MIB,
      'buffers MiB': arrayBuffers / MIB,
      'open files': readdirSync('/proc/self/fd').length,
    };
  };
}

async function soak(listener: Listener, doors: Doors, files: Files, form: typeof FORMS.full) {
  const { rig } = listener;
  const [troubles, memory, startSeconds] = [dealt(listener.random), watchMemory(rig), rig.seconds()];
  const outcomes = new Map(Object.keys(TROUBLES).map((name) => [name, [] as number[]]));
  const rows = [];
  for (let period = 1; period <= form.periods; period++) {
    // A new worker starts with new memory, so they live through the middle of the run, where a leak would show.
    const sparesWorkers = period > 2 && period < form.periods;
    const row = { minutes: (period * form.periodSeconds) / 60, troubles: 0, 'longest silence, s': 0, after: '' };
    while (rig.seconds() - startSeconds < period * form.periodSeconds) {
      const name = troubles.next().value;
      if (sparesWorkers && name.startsWith('workers killed')) continue;
      const seconds = await episode(name, listener, doors, form.restSeconds);
      outcomes.get(name)!.push(seconds);
      row.troubles++;
      if (seconds > row['longest silence, s']) Object.assign(row, { 'longest silence, s': seconds, after: name });
      await eventually(() => isKept(files, listener), 60).catch(() => Promise.reject(new Error('a button was lost')));
    }
    rows.push({ ...row, ...memory() });
    console.error(JSON.stringify(rows.at(-1)));
  }
  for (const [name, seconds] of outcomes) {
    console.error(`${name}: ${seconds.length} times, sound back within ${Math.max(0, ...seconds).toFixed(2)} s`);
  }
  for (const [message, count] of rig.complaints) console.error(`logged ${count} times: ${message}`);
  return rows;
}

/** A new start on the same card must play the last station, with the same volume and station list. */
async function checkRestart({ rig: before, wanted, volume }: Listener, files: Files): Promise<void> {
  const rig = await openRig(1, 60, files);
  const keys = ({ radio }: Rig) => radio.state.stations.map(({ key }) => key).join();
  if (rig.radio.state.volume !== volume || keys(rig) !== keys(before)) throw new Error('a restart lost stored state');
  await rig.play(async () => {
    if ((await rig.secondsUntilHeard(wanted)) === Infinity) throw new Error('a restart did not resume the station');
  });
}

function checkFlat(rows: Awaited<ReturnType<typeof soak>>): void {
  const [first, ...later] = rows.slice(2, -1);
  for (const measure of ['RSS MiB, median', 'heap MiB', 'open files']) {
    const grown = later.find((row) => row[measure] > MOST_GROWTH * first[measure]);
    if (grown) throw new Error(`"${measure}" grew from ${first[measure]} to ${grown[measure]}`);
  }
}

export default {
  title: 'a radio under every kind of trouble (20 minutes of signal time, or 12 hours with --full)',
  slow: true,
  async run({ full, scratch }) {
    keepHeapsSmall();
    const form = full ? FORMS.full : FORMS.short;
    const seed = Number(process.env.SKYWAVE_SEED ?? 1);
    const files = filesIn(scratch);
    const rig = await openRig(seed, form.periods * form.periodSeconds, files);
    const listener = new Listener(rig, new Random(seed));
    const doors = await openDoors(rig, scratch);
    let rows = [];
    await rig.play(async () => (rows = await soak(listener, doors, files, form))).finally(doors.close);
    await checkRestart(listener, files);
    checkFlat(rows);
    if (rows.some((row) => row['longest silence, s'] === Infinity)) process.exitCode = 1;
    return rows;
  },
} satisfies Section;

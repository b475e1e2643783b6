/** Seeded drives through three transmitters' areas, with strangers on other listed frequencies. */
import { Random } from '../../../../firmware/sim/random.js';
import { firstSoundSeconds } from '../../../support/listening.js';
import { wholeRadio } from '../../../support/whole-radio.js';
import { fadeErrorsMs, identify, lostSpans } from './drive-measures.js';

const SECONDS = 48;
const IDS = { drm: 'A70001', dab: 'C771', fm: 'C771' };
const CHANNELS = {
  drm: [3965e3, 6175e3, 7320e3, 9400e3, 11_600e3],
  dab: [218_640e3, 225_648e3],
  fm: [89.1e6, 94.3e6, 98.8e6, 104.2e6],
};
/** The S/N from which each system, as it is sent here, is receivable, and its delay by annex R. */
const NEEDS_DB = { drm: 16, dab: 8, fm: 14 };
const DELAYS = { long: 0, short: 1.6, dab: 2.45, fm: 3 };

const dongle = (port: number) => ({ type: 'rtl_tcp', name: `dongle ${port}`, port, hf: 'built-in' });
const detector = (bus: number) => ({
  type: 'si5351',
  name: `HF ${bus}`,
  bus,
  quadrature: 'johnson',
  device: `plughw:${bus},0`,
});
const BOARDS = [
  { name: 'two dongles', tuner: [dongle(1234), dongle(1235)], systems: ['drm', 'dab', 'fm', 'fm'] },
  { name: 'two HF tuners', tuner: [detector(1), detector(2)], systems: ['drm'] },
  { name: 'two dongles', tuner: [dongle(1234), dongle(1235)], systems: ['drm', 'drm', 'dab', 'fm'] },
  { name: 'one dongle', tuner: [dongle(1234)], systems: ['drm', 'dab', 'fm', 'fm'] },
  { name: 'one HF tuner', tuner: [detector(1)], systems: ['drm'] },
];

function toml(value): string {
  if (Array.isArray(value)) return `[${value.map(toml).join(', ')}]`;
  if (typeof value !== 'object') return JSON.stringify(value);
  const entries = Object.entries(value).filter(([, entry]) => entry !== undefined);
  return `{ ${entries.map(([key, entry]) => `${key} = ${toml(entry)}`).join(', ')} }`;
}

/** Receivable from `start` to `end`. An edge is a slope of 1 to 4 dB a second or, one time in four, a wall. */
function coverage(random: Random, system: string, start: number, end: number): number[][] {
  const needs = NEEDS_DB[system];
  const top = random.uniform(9, 18);
  const [rise, fall] = [0, 1].map(() => (random.integer(4) === 0 ? 100 : random.uniform(1, 4)));
  const at = (seconds: number) =>
    needs + Math.max(-35, Math.min(top, rise * (seconds - start), fall * (end - seconds)));
  return Array.from({ length: 4 * SECONDS }, (_, quarter) => [quarter / 4, Number(at(quarter / 4).toFixed(1))]);
}

function systemTable(system: string, id: string, music: number, { interleaving, synchronous, listed }) {
  const programme = { music };
  const on = (one: string) => listed.filter((source) => source.system === one).map(({ hz }) => hz);
  const elsewhere = ['drm', 'dab', 'fm'].filter((one) => one !== system && on(one).length > 0);
  const links = (key: string) => elsewhere.map((one) => ({ [key]: one, id: IDS[one], frequencies: on(one) }));
  if (system === 'fm') return { programme, stereo: false, rds: { id, label: 'ROAD', alternatives: on('fm') } };
  if (system === 'dab') {
    const service = { id, label: 'Road', programme, kbps: 48, stereo: false, alternatives: links('bearer') };
    return { id: `${id.slice(0, 3)}0`, label: 'Ensemble', frequencies: on('dab'), services: [service] };
  }
  const alternatives = on('drm').length > 0 ? [{ frequencies: on('drm'), synchronous }] : undefined;
  return {
    mode: 'B',
    qam: 64,
    interleaving,
    alternatives,
    service: [{ id, label: 'Road', programme, alternatives: links('system') }],
  };
}

export function randomAir(seed: number) {
  const random = new Random(7919 * seed);
  const pick = (list) => list[random.integer(list.length)];
  const board = BOARDS[seed % BOARDS.length];
  const free = structuredClone(CHANNELS);
  const place = (systems: string[]) => {
    const system = pick(systems.filter((one) => free[one].length > 0));
    return { system, hz: free[system].splice(random.integer(free[system].length), 1)[0] };
  };
  // RDS cannot point to DRM, so a drive that leaves the FM band starts on a digital system.
  const first = place(board.systems.filter((system) => system !== 'fm'));
  const [sources, decoys] = [
    [first, place(board.systems), place(board.systems)],
    [place(board.systems), place(board.systems)],
  ];
  const listed = [...sources, ...decoys].sort((a, b) => a.hz - b.hz);
  const synchronous = Math.floor(seed / BOARDS.length) % 2 === 0;
  const shared = { interleaving: pick(['long', 'short']), late: random.uniform(0, 0.5) };
  const ends = [random.uniform(17, 22), random.uniform(34, 40), 1000];
  const starts = [-1000, ends[0] - random.uniform(8, 20), ends[1] - random.uniform(8, 20)];
  const stations = sources.map(({ system, hz }, index) => {
    const own = { interleaving: pick(['long', 'short']), late: random.uniform(0, 0.5) };
    const { interleaving, late } = system === 'drm' && synchronous ? shared : own;
    const table = systemTable(system, IDS[system], 2 * seed, { interleaving, synchronous, listed });
    const snrDb = coverage(random, system, starts[index], ends[index]);
    const fading = system === 'drm' && random.integer(3) === 0 ? 2 : 1;
    return {
      frequency: hz,
      snrDb,
      fading,
      delaySeconds: DELAYS[system === 'drm' ? interleaving : system] + late,
      [system]: table,
    };
  });
  const strangers = decoys.map(({ system, hz }) => {
    const table = systemTable(system, system === 'drm' ? 'B70002' : 'D882', 2 * seed + 1, {
      interleaving: 'short',
      listed: [],
    });
    return { frequency: hz, snrDb: NEEDS_DB[system] + 20, [system]: table };
  });
  const air = {
    ...{ seed, seconds: SECONDS, board: { version: 1, tuner: board.tuner } },
    firstStation: { frequency: first.hz, bearer: first.system },
    station: [...stations, ...strangers],
  };
  const text = Object.entries(air).map(([key, value]) => `${key} = ${toml(value)}`);
  return { toml: text.join('\n'), board: board.name, tuners: board.tuner.length };
}

export async function randomDrive(seed: number) {
  const air = randomAir(seed);
  const world = await wholeRadio(air);
  await world.play();
  await world.assembly.close();
  const { switches } = world;
  const audio = world.audio();
  const windows = identify(audio, 2 * seed, 2 * seed + 1);
  const marginDb = (hz: number, seconds: number) => {
    const station = world.simulation.air.stations.find((one) => one.hz === hz)!;
    return station.snrDbAt(seconds) - NEEDS_DB[station.system];
  };
  const undone = switches.slice(1).filter((next, index) => {
    const last = switches[index];
    const failed = next.badFrames > last.badFrames || marginDb(next.from.hz, next.seconds) < 0;
    return next.to.hz === last.from.hz && next.seconds - last.seconds < 10 && !failed;
  });
  return {
    ...{ board: air.board, tuners: air.tuners, switches, undone: undone.length },
    decoyWindows: windows.filter(({ holds }) => holds === 'decoy').length,
    // The areas overlap, so some source is receivable all the time.
    receivableSeconds: SECONDS - Math.min(SECONDS, firstSoundSeconds(audio)),
    lost: lostSpans(audio, windows),
    fadeErrorsMs: air.tuners > 1 ? fadeErrorsMs(audio, switches, 2 * seed) : [],
  };
}

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { openBoard } from '../../firmware/cli/board/open.js';
import { changeOfSystem } from '../firmware/cli/run/timings.js';
import { MAIN } from '../support/skywave.js';
import { keptLog } from '../support/virtual-board.js';
import { wholeRadio } from '../support/whole-radio.js';
import type { Section } from './section.js';

/** Presses are spread over the 1.2 s of a DRM super frame. */
const TRIES = 8;

const station = (khz: number, interleaving: string, label: string) => `
  [[station]]
  frequency = "${khz} kHz"
  drm = { mode = "B", interleaving = "${interleaving}", service = [{ id = "A0${khz}", label = "${label}", programme = { music = 1 } }] }`;

const row = (measure: string, values: number[], limit: number | string = '') => ({
  measure,
  mean: values.reduce((sum, value) => sum + value) / values.length,
  worst: Math.max(...values),
  limit,
});

async function buttons() {
  const world = await wholeRadio({ toml: station(6175, 'short', 'Short') + station(7320, 'long', 'Long') });
  const { radio, simulation } = world;
  const [glass] = simulation.glasses;
  const times = { display: [], cpu: [], 1: [], 2: [] };
  let writtenAt = 0;
  let heardAt = 0;
  glass.watch(() => (writtenAt = world.seconds()));
  simulation.listen((period) => period.some((sample) => sample !== 0) && (heardAt = world.seconds()));
  await world.play(async () => {
    for (const [slot, hz] of [
      [1, 6175e3],
      [2, 7320e3],
    ]) {
      radio.send({ type: 'tune', hz });
      await world.until(() => radio.state.station?.hz === hz);
      radio.send({ type: 'store', slot });
    }
    for (let press = 0; press < 2 * TRIES; press++) {
      const slot = 1 + (press % 2);
      await world.wait(2.4 + (1.2 * Math.floor(press / 2)) / TRIES - (world.seconds() % 1.2));
      simulation.hand.set(`preset-${slot}`, true);
      await world.wait(0.08);
      simulation.hand.set(`preset-${slot}`, false);
      const [releasedAt, cpu] = [world.seconds(), process.cpuUsage()];
      await world.wait(0.08);
      times.display.push(1000 * (writtenAt - releasedAt));
      times.cpu.push(process.cpuUsage(cpu).user / 1000);
      await world.until(() => heardAt > releasedAt + 0.2, 10, 0.01);
      times[slot].push(heardAt - releasedAt);
    }
  });
  await world.assembly.close();
  return [
    row('button to the last byte in the OLED, with debounce and I2C (ms)', times.display, 50),
    row('CPU in the 80 ms after a button, with the simulator (ms)', times.cpu),
    row('preset to sound, short interleaving (s)', times[1], 2.5),
    row('preset to sound, long interleaving (s)', times[2], 4),
  ];
}

async function scan() {
  const world = await wholeRadio('demo');
  let seconds;
  await world.play(async () => {
    await world.wait(0.1);
    world.radio.send({ type: 'scan' });
    seconds = await world.until(() => !world.radio.state.scan, 600);
  });
  await world.assembly.close();
  return row(`scan of all bands of the demo air, ${world.radio.state.stations.length} stations (s)`, [seconds]);
}

/** The real command on a real board file. Its dongles are this process's models, served on loopback. */
async function memory(scratch: string, name: string, firstStation: string, dongles: number) {
  const { hardware, simulation } = await openBoard({ air: 'drive', fast: true, log: keptLog() });
  const servers = [1234, 1235].slice(0, dongles).map((port) =>
    createServer(async (socket) => {
      const listener = { data: (bytes) => socket.write(Buffer.from(bytes)), lost: () => socket.destroy() };
      const link = await hardware.connect({ host: '127.0.0.1', port }, listener).catch(() => void socket.destroy());
      socket
        .on('data', (bytes) => link?.write(bytes))
        .on('error', () => {})
        .on('close', () => link?.close());
    }).listen(0, '127.0.0.1'),
  );
  await Promise.all(servers.map((server) => once(server, 'listening')));
  const tuners = servers.map(
    (server, at) =>
      `{ type = "rtl_tcp", name = "${at}", host = "127.0.0.1", port = ${server.address().port}, hf = "built-in" }`,
  );
  const config = join(scratch, 'board.toml');
  writeFileSync(
    config,
    `version = 1\ntuner = [${tuners}]\naudio = { device = "null" }\nradio = { firstStation = ${firstStation} }`,
  );
  const child = spawn(process.execPath, [
    MAIN,
    'run',
    '--config',
    config,
    '--state',
    join(scratch, name),
    '--panel',
    '127.0.0.1:0',
    '--json',
  ]);
  let output = '';
  child.stdout.on('data', (text) => (output += text));
  child.stderr.resume();
  await simulation!.run({ seconds: 75 });
  const peakMiB = Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${child.pid}/status`, 'utf8'))![1]) / 1024;
  child.kill();
  await once(child, 'close');
  for (const server of servers) server.close();
  const { audioFrames } = JSON.parse(output.trim().split('\n').at(-1)!);
  return row(`peak memory without the simulator, ${name}, ${audioFrames.good} frames played (MiB)`, [peakMiB], 120);
}

async function changes() {
  const rows = [];
  for (const [from, to, limit] of [
    ['drm', 'fm', 1],
    ['dab', 'fm', 1],
    ['drm', 'dab', 4],
    ['dab', 'drm', 4],
  ]) {
    const seconds = [];
    for (const late of [0, 0.3, 0.6, 0.9]) seconds.push(await changeOfSystem(from, to, late));
    rows.push(row(`one dongle, silence from ${from} to ${to} (s)`, seconds, limit));
  }
  return rows;
}

export default {
  title: 'how quickly the radio answers, in signal time, and the memory that it takes',
  slow: true,
  run: async ({ scratch }) => [
    ...(await buttons()),
    await scan(),
    ...(await changes()),
    await memory(scratch, 'one tuner', '"6175 kHz"', 1),
    await memory(scratch, 'two tuners', '"6175 kHz"', 2),
  ],
} satisfies Section;

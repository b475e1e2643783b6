/**
 * DAB+ beside welle-cli, which is used if it is installed or given as `--peer welle=PROGRAM`. It paces files to real
 * time and takes some seconds to choose a service, so both receivers are judged on the same later stretch. It may also
 * drop frames when starved of CPU: the row at 8 dB, where neither should lose any, is the check for that.
 */
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { appendFileSync, existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { CIF_SECONDS } from '../../firmware/bearers/dab/ofdm/modes.js';
import { AacStream } from '../../firmware/bearers/dab/service/aac-stream.js';
import { createMultiplexer } from '../../firmware/sim/dab/multiplexer.js';
import { ensemble, onAir, RATE_HZ, service, START_UTC_MS, transmitter } from '../support/dab.js';
import { needsSignals, readSignal } from '../support/signals.js';
import { MAIN, skywave } from '../support/skywave.js';
import { measureCommand, type Section } from './section.js';

const KBPS = 72;
const STATION = { services: [service({ programme: { music: 1 }, kbps: KBPS, stereo: true, texts: ['Benchmark'] })] };
const JUDGED = { fromSeconds: 12, toSeconds: 27 };
const FILE_SECONDS = 30;
const URBAN = { profile: 8, speedKmh: 50, radioMhz: 220 };
const CHANNELS = {
  'white noise, 5 dB': { snrDb: 5 },
  'white noise, 6 dB': { snrDb: 6 },
  'white noise, 8 dB': { snrDb: 8 },
  'urban, 50 km/h, 9 dB': { ...URBAN, snrDb: 9 },
  'urban, 50 km/h, 13 dB': { ...URBAN, snrDb: 13 },
};

function writeSignal(path: string, faults): void {
  writeFileSync(path, '');
  for (const iq of onAir(transmitter(STATION), FILE_SECONDS, faults)) {
    const bytes = new Uint8ClampedArray(iq.length);
    for (let i = 0; i < iq.length; i++) bytes[i] = 127.5 + 28 * iq[i];
    appendFileSync(path, new Uint8Array(bytes.buffer));
  }
}

const decodeArguments = (path: string) => ['decode', path, '--format', 'cu8', '--rate', String(RATE_HZ), '--json'];

/** CPU seconds for each second of signal once the compiler has settled: four rounds of the file, less one. */
function skywaveCost(path: string, scratch: string) {
  const long = join(scratch, 'long.iq');
  writeFileSync(long, '');
  for (let round = 0; round < 4; round++) appendFileSync(long, readFileSync(path));
  const cost = (file: string) => measureCommand([process.execPath, MAIN, ...decodeArguments(file)]).cpuSeconds;
  return (cost(long) - cost(path)) / (3 * FILE_SECONDS);
}

/** Runs welle-cli on a file, with its sound thrown away. Returns its CPU seconds for each second that is judged. */
async function runWelle(program: string, options: string[], scratch: string) {
  const alsa = join(scratch, 'alsa.conf');
  writeFileSync(alsa, 'pcm.!default { type null }');
  const child = spawn(program, options, {
    cwd: scratch,
    env: { ...process.env, ALSA_CONFIG_PATH: alsa },
    stdio: ['pipe', 'ignore', 'ignore'],
  });
  const ended = once(child, 'close');
  const cpuSeconds = () => {
    const [user, system] = readFileSync(`/proc/${child.pid}/stat`, 'utf8').split(' ').slice(13, 15).map(Number);
    return (user + system) / 100;
  };
  // On a busy machine it falls behind real time, so its progress is taken from what it has read.
  const reach = async (seconds: number) => {
    const bytesRead = () => Number(/rchar: (\d+)/.exec(readFileSync(`/proc/${child.pid}/io`, 'utf8'))![1]);
    while (bytesRead() < 2 * RATE_HZ * seconds) await sleep(50);
    return { cpu: cpuSeconds(), seconds: bytesRead() / (2 * RATE_HZ) };
  };
  const [from, to] = [await reach(JUDGED.fromSeconds), await reach(JUDGED.toSeconds)];
  const cost = (to.cpu - from.cpu) / (to.seconds - from.seconds);
  await reach(FILE_SECONDS);
  child.stdin.end('.\n');
  const timer = setTimeout(() => child.kill(), 5000);
  await ended;
  clearTimeout(timer);
  return cost;
}

/** The sound access units in a run of logical frames. Both receivers' frames go through the same outer decoder. */
function accessUnits(frames: Uint8Array[]): Set<string> {
  const units = new Set<string>();
  const stream = new AacStream(({ bytes }) => bytes && units.add(Buffer.from(bytes).toString('hex')));
  for (const frame of frames) stream.push(frame);
  return units;
}

function percentLost(frames: Uint8Array[]): number {
  const source = createMultiplexer(ensemble(STATION), START_UTC_MS);
  const [first, end] = [JUDGED.fromSeconds / CIF_SECONDS, JUDGED.toSeconds / CIF_SECONDS].map(Math.round);
  const sent = accessUnits(Array.from({ length: end - first }, (_, i) => source.logicalFrame(1, first + i)!.bytes));
  const heard = accessUnits(frames);
  return (100 * [...sent].filter((unit) => !heard.has(unit)).length) / sent.size;
}

function dumpedFrames(path: string): Uint8Array[] {
  const dump = existsSync(path) ? readFileSync(path) : Buffer.alloc(0);
  rmSync(path, { force: true });
  return Array.from({ length: Math.floor(dump.length / (3 * KBPS)) }, (_, i) =>
    dump.subarray(3 * KBPS * i, 3 * KBPS * (i + 1)),
  );
}

export default {
  title: 'one DAB+ service at 72 kbit/s and EEP 3-A, beside welle-cli',
  slow: true,
  async run({ peers, scratch }) {
    const welle = peers.welle ?? (spawnSync('welle-cli', ['-v']).error ? undefined : 'welle-cli');
    const path = join(scratch, 'signal.iq');
    const rows: Record<string, string | number>[] = [];
    const compareCost = async (name: string, label: string) => {
      const ours = skywaveCost(path, scratch);
      const theirs = welle && (await runWelle(welle, ['-f', path, '-p', label], scratch));
      rows.push({
        measure: `CPU s per s, ${name}`,
        Skywave: ours,
        ...(theirs && { 'welle-cli': theirs, ratio: ours / theirs }),
      });
    };

    writeSignal(path, { snrDb: 20 });
    await compareCost('our transmitter, AAC-LC', 'First');
    if (!needsSignals.skip) {
      writeFileSync(path, Buffer.alloc(2 * RATE_HZ * FILE_SECONDS, readSignal('dab/dab_lab_2048k.cu8.xz')));
      await compareCost('ODR-DabMod looped, HE-AAC', 'One HE-AAC');
    }
    for (const [name, faults] of Object.entries(CHANNELS)) {
      writeSignal(path, faults);
      const frames = skywave([...decodeArguments(path), '--frames']).events.filter(({ event }) => event === 'frame');
      const row = {
        measure: `audio frames lost in %, ${name}`,
        Skywave: percentLost(frames.map(({ hex }) => Buffer.from(hex, 'hex'))),
      };
      if (welle) await runWelle(welle, ['-f', path, '-D'], scratch);
      rows.push(welle ? { ...row, 'welle-cli': percentLost(dumpedFrames(join(scratch, 'First.msc'))) } : row);
    }
    return rows;
  },
} satisfies Section;

/** HD Radio beside nrsc5, which is used if it is installed or given as `--peer nrsc5=PROGRAM`. */
import { spawnSync } from 'node:child_process';
import { appendFileSync, existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Noise } from '../../firmware/sim/channel/noise.js';
import { dumpedPackets, impair, programme, render, station } from '../support/hd.js';
import { needsSignals, readSignal } from '../support/signals.js';
import { MAIN, skywave } from '../support/skywave.js';
import { measureCommand, type Section } from './section.js';

interface Input {
  path: string;
  band: 'FM' | 'AM';
  rateHz: number;
}

const RECORDINGS = [
  { band: 'FM', name: 'hd_fm_mp1_1488375.cu8', rateHz: 1_488_375, seconds: 9, noises: [0.35, 0.5, 0.7] },
  { band: 'AM', name: 'hd_am_ma1_46512.cs16', rateHz: 46_511.71875, seconds: 24, noises: [0.003, 0.006, 0.01] },
] as const;

const MORE_ROUNDS = 3;

const OURS = [
  {
    mode: 'MP1',
    seconds: 16,
    channels: [
      { snrDb: 12 },
      { snrDb: 13.5 },
      { snrDb: 15 },
      { snrDb: 20, profile: 8, speedKmh: 60 },
      { snrDb: 22, carriers: [{ offsetHz: 160e3, levelDb: -6 }] },
    ],
  },
  {
    mode: 'MA1',
    seconds: 45,
    channels: [
      { snrDb: 21 },
      { snrDb: 25 },
      { snrDb: 28 },
      { snrDb: 34, carriers: [{ offsetHz: 12e3, levelDb: -10 }] },
    ],
  },
];

const ourArguments = ({ path, rateHz }: Input) => ['decode', path, '--rate', String(rateHz), '--json'];

function peerArguments({ path, band }: Input, scratch: string): string[] {
  const format = ['--iq-input-format', path.split('.').at(-1)];
  return [
    ...(band === 'AM' ? ['--am'] : []),
    '-r',
    path,
    ...format,
    '-o',
    join(scratch, 'peer.wav'),
    '--dump-hdc',
    join(scratch, 'peer.hdc'),
    '0',
  ];
}

function packetsOf(input: Input, peer: string | undefined, scratch: string) {
  const { events } = skywave([...ourArguments(input), '--bearer', 'hd', '--frames']);
  const ours = events.filter(({ event }) => event === 'frame').map(({ hex }) => hex);
  if (!peer) return { ours };
  rmSync(join(scratch, 'peer.hdc'), { force: true });
  spawnSync(peer, peerArguments(input, scratch));
  const dump = existsSync(join(scratch, 'peer.hdc')) ? readFileSync(join(scratch, 'peer.hdc')) : Buffer.alloc(0);
  return { ours, theirs: dumpedPackets(dump).map((packet) => packet.toString('hex')) };
}

/** Both are judged on the packets that both get from the clean signal. */
function lossRows(input: Input, cases: [string, () => Uint8Array][], peer: string | undefined, scratch: string) {
  const clean = packetsOf(input, peer, scratch);
  const judged = clean.ours.filter((packet) => clean.theirs?.includes(packet) ?? true);
  const lost = (packets?: string[]) => (packets ? judged.filter((packet) => !packets.includes(packet)).length : '');
  return cases.map(([name, make]) => {
    writeFileSync(input.path, make());
    const { ours, theirs } = packetsOf(input, peer, scratch);
    return { signal: name, measure: `packets lost of ${judged.length}`, Skywave: lost(ours), nrsc5: lost(theirs) };
  });
}

/** The least of three runs of the whole command, which finds the system by itself and writes the sound. */
function costOf(input: Input, peer: string | undefined, scratch: string) {
  const cost = (command: string[]) => Math.min(...[1, 2, 3].map(() => measureCommand(command).cpuSeconds));
  return {
    ours: cost([process.execPath, MAIN, ...ourArguments(input), '--wav', join(scratch, 'ours.wav')]),
    theirs: peer ? cost([peer, ...peerArguments(input, scratch)]) : 0,
  };
}

/** The steady cost is what a looped input takes beyond a single one. It includes a new lock at each seam. */
function costRows(signal: string, input: Input, seconds: number, peer: string | undefined, scratch: string) {
  const file = readFileSync(input.path);
  const once = costOf(input, peer, scratch);
  for (let round = 0; round < MORE_ROUNDS; round++) appendFileSync(input.path, file);
  const looped = costOf(input, peer, scratch);
  writeFileSync(input.path, file);
  const row = (measure: string, cost: (who: 'ours' | 'theirs') => number) => ({
    signal,
    measure,
    Skywave: cost('ours'),
    nrsc5: peer ? cost('theirs') : '',
  });
  return [
    row('CPU s per s, with start-up', (who) => once[who] / seconds),
    row('CPU s per s, steady', (who) => (looped[who] - once[who]) / (MORE_ROUNDS * seconds)),
  ];
}

/** `share` is the power of the noise against that of the recording. */
function withNoise(file: Buffer, eightBit: boolean, share: number): Uint8Array {
  const iq = eightBit
    ? Float32Array.from(file, (byte) => byte - 127.5)
    : Float32Array.from(new Int16Array(new Uint8Array(file).buffer));
  new Noise(1).add(iq, (share * iq.reduce((sum, value) => sum + value ** 2, 0)) / (iq.length / 2));
  return new Uint8Array(
    (eightBit ? Uint8ClampedArray.from(iq, (value) => value + 127.5) : Int16Array.from(iq, Math.round)).buffer,
  );
}

function recordingRows(
  { band, name, rateHz, seconds, noises }: (typeof RECORDINGS)[number],
  peer: string | undefined,
  scratch: string,
) {
  const input = { band, rateHz, path: join(scratch, name) };
  const file = readSignal(`hd/${name}.xz`);
  const title = `gr-nrsc5 ${band}`;
  writeFileSync(input.path, file);
  const rows = costRows(`${title}, ${seconds} s`, input, seconds, peer, scratch);
  const cases = noises.map((share): [string, () => Uint8Array] => [
    `${title}, ${(-10 * Math.log10(share)).toFixed(1)} dB over added noise`,
    () => withNoise(file, band === 'FM', share),
  ]);
  return [...rows, ...lossRows(input, cases, peer, scratch)];
}

function ownRows({ mode, seconds, channels }: (typeof OURS)[number], peer: string | undefined, scratch: string) {
  const signal = render(station({ mode, programmes: [programme({ programme: { music: 1 }, kbps: 64 })] }), seconds, {
    fromSeconds: 0.5,
  });
  const input: Input = { band: mode === 'MA1' ? 'AM' : 'FM', rateHz: signal.rateHz, path: join(scratch, 'own.cs16') };
  const bytes = (faults) => Buffer.copyBytesFrom(impair(signal, faults));
  writeFileSync(input.path, bytes({}));
  const nameOf = (faults) =>
    `${mode} at ${faults.snrDb} dB${faults.profile ? ', urban at 60 km/h' : ''}${faults.carriers ? ', a carrier in one sideband' : ''}`;
  return lossRows(
    input,
    channels.map((faults): [string, () => Uint8Array] => [nameOf(faults), () => bytes(faults)]),
    peer,
    scratch,
  );
}

export default {
  title: 'HD Radio beside nrsc5',
  slow: true,
  async run({ peers, scratch }) {
    const peer = peers.nrsc5 ?? (spawnSync('nrsc5', ['-v']).error ? undefined : 'nrsc5');
    const recordings = needsSignals.skip ? [] : RECORDINGS;
    return [
      ...recordings.flatMap((each) => recordingRows(each, peer, scratch)),
      ...OURS.flatMap((each) => ownRows(each, peer, scratch)),
    ];
  },
} satisfies Section;

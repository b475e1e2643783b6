/** Keys, small releases, a server and radios, with real files and sockets. */
import { createCipheriv, createHash } from 'node:crypto';
import { once } from 'node:events';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { dirname, join } from 'node:path';
import { pino } from 'pino';
import { factoryState } from '../../../firmware/radio/memory/format.js';
import { sha256 } from '../../../firmware/update/disk.js';
import { Launcher } from '../../../firmware/update/launch/launcher.js';
import { Keys } from '../../../firmware/update/release/keys.js';
import { pack } from '../../../firmware/update/release/pack.js';
import { serveUpdates } from '../../../firmware/update/server/server.js';
import { ENTRY_POINT, Slots } from '../../../firmware/update/slots.js';
import { enrol } from '../../../firmware/update/updater/enrolment.js';
import { fetchUpdate } from '../../../firmware/update/updater/fetch.js';
import { THIS_PLATFORM } from '../../../firmware/update/version.js';
import { systemClock as clock } from '../../../hal/clock.js';
import { eventually } from '../../support/processes.js';

export const log = pino({ level: 'silent' });
const FAVOURITE = { key: 'drm:A10001', id: 'A10001', label: 'Favourite', kind: 'audio', bearer: 'drm', hz: 6175e3 };

/** Bytes that do not deflate, the same for the same seed. */
export const noise = (seed: string, bytes: number) =>
  createCipheriv('aes-256-ctr', createHash('sha256').update(seed).digest(), Buffer.alloc(16)).update(
    Buffer.alloc(bytes),
  );

export function put(folder: string, files: Record<string, string | Buffer>): string {
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), content);
  }
  return folder;
}

function installation(folder: string, version: string, { files = {}, behaviour = 'good', then = undefined } = {}) {
  const own = { 'dist/own.txt': `of ${version}`, ...files };
  const hashes = Object.fromEntries(Object.entries(own).map(([path, content]) => [path, sha256(content)]));
  return put(folder, {
    ...own,
    'package.json': JSON.stringify({ type: 'module', version }),
    'dist/plan.json': JSON.stringify({ behaviour, hashes, then }),
    [ENTRY_POINT]: readFileSync(new URL('stand-in.js', import.meta.url)),
  });
}

export class TestRadio {
  readonly slots: Slots;
  readonly state: string;

  constructor(
    readonly root: string,
    private readonly shop: Workshop,
  ) {
    this.slots = new Slots(root, shop.base);
    this.state = join(root, 'state');
  }

  /** Each start that got as far as its presets, as `1.0.0 Favourite`. */
  get runs(): string[] {
    const path = join(this.state, 'runs');
    return existsSync(path) ? readFileSync(path, 'utf8').trim().split('\n') : [];
  }

  fetch(options = {}) {
    return fetchUpdate(this.slots, {
      endpoint: this.shop.endpoint,
      timeoutMs: 120e3,
      reserveMiB: 1,
      clock,
      ...options,
    });
  }

  launcher(options = {}) {
    const usual = { stateFolder: this.state, runArguments: [], provingBeats: 3, patienceMs: 120e3, clock, log };
    return new Launcher(this.slots, { ...usual, ...options });
  }

  /** Switches it on until the active version is the one that runs. */
  async boot(options = {}) {
    const [launcher, before] = [this.launcher(options), this.runs.length];
    const ended = launcher.launch();
    const isActive = () => this.runs.at(-1)!.startsWith(`${this.slots.active.version} `);
    await eventually(() => this.runs.length > before && !this.slots.trial && isActive()).finally(() => launcher.stop());
    await ended;
    return this.slots.status;
  }
}

export class Workshop {
  endpoint: string;
  readonly base: string;
  private server;
  private count = 0;

  static async open(folder: string) {
    return new Workshop(folder, await Keys.create(join(folder, 'keys')));
  }

  private constructor(
    readonly folder: string,
    readonly keys: Keys,
  ) {
    this.base = installation(join(folder, 'base'), '0.1.0');
  }

  /** Returns the bundle's path. */
  pack(version: string, { keys = this.keys, files, behaviour, then, ...options } = {}): string {
    const from = installation(join(this.folder, `source-${this.count++}`), version, { files, behaviour, then });
    pack(keys, { from, out: `${from}.bundle`, version, ...THIS_PLATFORM, ...options });
    return `${from}.bundle`;
  }

  async serve(bundles: string | string[], options = {}) {
    this.close();
    const usual = { keys: this.keys, endpoint: 'tcp://127.0.0.1:*', clock, log };
    this.server = await serveUpdates({ ...usual, bundles: [bundles].flat(), ...options });
    this.endpoint = this.server.endpoint;
  }

  async radio({ keys = this.keys, channel = 'stable' } = {}) {
    const name = `radio-${this.count++}`;
    const radio = new TestRadio(join(this.folder, name), this);
    await enrol(keys, radio.root, { name, channel });
    const state = factoryState();
    put(radio.state, {
      'state.json': JSON.stringify({ version: 1, ...state, presets: state.presets.with(0, FAVOURITE) }),
    });
    return radio;
  }

  close() {
    this.server?.close();
    this.server = undefined;
  }
}

/** Relays a TCP endpoint, and counts what it sends. `cut` is asked after each piece whether to drop the connection. */
export async function relay(endpoint: string, cut: (bytes: number) => boolean = () => false) {
  const meter = { bytes: 0, cuts: 0 };
  const server = createServer((near) => {
    const far = connect(Number(new URL(endpoint).port), '127.0.0.1');
    const drop = () => [near, far].forEach((socket) => socket.destroy());
    for (const socket of [near, far]) socket.setNoDelay().on('error', drop).on('close', drop);
    near.pipe(far).on('data', (piece) => {
      near.write(piece);
      if (cut((meter.bytes += piece.length)) && ++meter.cuts) drop();
    });
  });
  await once(server.listen(0, '127.0.0.1').unref(), 'listening');
  return Object.assign(meter, { endpoint: `tcp://127.0.0.1:${server.address().port}` });
}

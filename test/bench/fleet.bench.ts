import { cpSync, readFileSync, statSync, appendFileSync } from 'node:fs';
import { join } from 'node:path';
import { pack } from '../../firmware/update/release/pack.js';
import { THIS_INSTALLATION } from '../../firmware/update/slots.js';
import { THIS_PLATFORM } from '../../firmware/update/version.js';
import { noise, relay, Workshop } from '../firmware/update/workshop.js';
import { startSkywave } from '../support/processes.js';
import type { Section } from './section.js';

const MIB = 2 ** 20;

/** One server process, and radios that each have their own keys, socket, folder and the real updater. */
async function crowd(shop: Workshop, bundle: string, count: number) {
  const radios = [];
  while (radios.length < count) radios.push(await shop.radio());
  const server = startSkywave(['update', 'serve', '--keys', shop.keys.folder, '--bind', 'tcp://127.0.0.1:*', bundle]);
  try {
    await server.logs('serving');
    const { endpoint } = JSON.parse(server.output.stderr);
    const memoryMiB = (field: string) =>
      Number(new RegExp(`${field}:\\s*(\\d+)`).exec(readFileSync(`/proc/${server.child.pid}/status`, 'utf8'))![1]) /
      1024;
    const idleMiB = memoryMiB('VmRSS');
    const results = await Promise.all(radios.map((radio) => radio.fetch({ endpoint, timeoutMs: 600e3 })));
    return {
      case: `${count} at once`,
      staged: results.filter(({ outcome }) => outcome === 'staged').length,
      'bundle MiB': statSync(bundle).size / MIB,
      'sent MiB': results.reduce((sum, { receivedBytes }) => sum + receivedBytes, 0) / MIB,
      'server idle MiB': idleMiB,
      'server peak MiB': memoryMiB('VmHWM'),
    };
  } finally {
    await server.stop();
  }
}

/** This installation, to a radio that has none of it, and then with one file changed. Bytes are counted on the wire. */
async function oneFileChange(shop: Workshop) {
  const radio = await shop.radio();
  async function deliver(name: string, version: string, from: string) {
    const out = join(shop.folder, `${version}.bundle`);
    const { bytes } = pack(shop.keys, { from, out, version, ...THIS_PLATFORM });
    await shop.serve(out);
    const link = await relay(shop.endpoint);
    const staged = Number((await radio.fetch(link)).outcome === 'staged');
    radio.slots.beginTrial();
    radio.slots.confirm();
    const sent = { 'sent MiB': link.bytes / MIB, '% of bundle': (100 * link.bytes) / bytes };
    return { case: name, staged, 'bundle MiB': bytes / MIB, ...sent };
  }
  const first = await deliver('Skywave, all new', '2.0.0', THIS_INSTALLATION);
  const changed = join(shop.folder, 'changed');
  cpSync(radio.slots.active.folder, changed, { recursive: true });
  appendFileSync(join(changed, 'dist/firmware/radio/radio.js'), '// A fix.\n');
  return [first, await deliver('Skywave, one file changed', '2.0.1', changed)];
}

export default {
  title: 'one update server and many radios, and what a small change costs',
  slow: true,
  async run({ scratch, full }) {
    const shop = await Workshop.open(scratch);
    const files = Array.from({ length: full ? 60 : 16 }, (_, i) => [`dist/${i}.bin`, noise(`${i}`, MIB / 4)]);
    const bundle = shop.pack('1.0.0', { files: Object.fromEntries(files) });
    try {
      return [await crowd(shop, bundle, 20), await crowd(shop, bundle, 200), ...(await oneFileChange(shop))];
    } finally {
      shop.close();
    }
  },
} satisfies Section;

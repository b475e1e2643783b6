import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import t from 'tap';
import { MAIN, scratch, skywave } from '../../../support/skywave.js';

const node = process.env.SKYWAVE_ARM64_NODE;
const skip = node ? false : 'set SKYWAVE_ARM64_NODE to an arm64 Node, and install qemu-user-static';

t.test('arm64 decodes a fading signal to the same bits and figures', { skip, timeout: 300_000 }, async (t) => {
  const file = join(scratch(t), 'fading.wav');
  skywave(['transmit', 'fading', '--out', file, '--seconds', '8', '--rate', '12001']);
  const args = ['decode', file, '--bearer', 'drm', '--frames', '--json'];
  const there = execFileSync('qemu-aarch64-static', ['-L', '/usr/aarch64-linux-gnu', node, MAIN, ...args], {
    encoding: 'utf8',
    stdio: 'pipe',
  });
  // The AAC library is this machine's, so sound is left out.
  const demodulated = (output: string) =>
    output.split('\n').filter((line) => /^\{"event":"(frame|quality|sync)"/.test(line));
  const here = demodulated(skywave(args).stdout);
  t.ok(here.filter((line) => line.includes('"frame"')).length >= 10);
  t.same(demodulated(there), here);
});

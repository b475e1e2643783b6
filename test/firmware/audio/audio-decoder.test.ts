import t from 'tap';
import { AudioDecoder } from '../../../firmware/audio/audio-decoder.js';
import { withComponent } from '../../../firmware/audio/fetch-fdk.js';
import { OutputConverter } from '../../../firmware/audio/output-converter.js';
import { BitWriter } from '../../../firmware/fec/bits.js';
import { AacEncoder } from '../../../firmware/sim/aac/encoder.js';
import { Random } from '../../../firmware/sim/random.js';
import { fidelityDb, tone } from '../../support/fixed-point.js';

const AAC = { codec: 'AAC', transport: 'drm', config: Uint8Array.of(0x03, 0), frameSeconds: 0.04 };
const MP2 = { codec: 'MP2', transport: 'mpeg1', config: new Uint8Array(0), frameSeconds: 0.024 };
const hum = {
  read: (start: number, stereo: Float32Array) =>
    stereo.forEach((_, i) => (stereo[i] = Math.sin((start + (i >> 1)) / 20) / 4)),
};
const encoder = new AacEncoder(hum, { rateHz: 24_000, channels: 1 });
const peak = ({ samples }) => Math.max(...samples);

/** Mono at 48 kHz and 64 kbit/s, with a constant value in the lowest sub-band (ISO/IEC 11172-3 §2.4.1). */
function mp2Frame(): Uint8Array {
  const bits = new BitWriter().write(0xfffd44c0, 32).write(2, 4);
  for (let band = 1; band < 27; band++) bits.write(0, band < 11 ? 4 : band < 23 ? 3 : 2);
  bits.write(2, 2).write(9, 6);
  for (let sample = 0; sample < 36; sample++) bits.write(6, 3);
  return Uint8Array.from({ length: 192 }, (_, i) => bits.toBytes()[i] ?? 0);
}

for (const [format, frameAt] of [
  [AAC, (index: number) => encoder.drmFrame(index, 100)],
  [MP2, mp2Frame],
]) {
  t.test(`${format.codec} keeps the timeline through lost and damaged frames`, async (t) => {
    const decoder = new AudioDecoder(t.fail);
    const random = new Random(1);
    t.equal(await decoder.decode(format), undefined, 'nothing is heard before the first good frame');
    const sounds = [];
    for (let index = 0; index < 80; index++) {
      const lost = index === 10 || (index >= 20 && index < 35);
      sounds.push(
        await decoder.decode(format, lost ? undefined : index >= 35 && index < 60 ? random.bytes(100) : frameAt(index)),
      );
    }
    const states = sounds.map(({ state }) => state[0]).join('');
    t.equal(states, `${'g'.repeat(10)}c${'g'.repeat(9)}${'c'.repeat(40)}${'g'.repeat(20)}`);
    const seconds = sounds.reduce((sum, { samples }) => sum + samples.length / 96_000, 0);
    t.ok(Math.abs(seconds - 80 * format.frameSeconds) < 0.001);
    t.ok(Math.min(peak(sounds[10]), peak(sounds[11])) > peak(sounds[8]) / 4, 'one lost frame leaves no hole');
    t.ok(peak(sounds[34]) < 33, 'a long loss fades to 60 dB below full scale');
    t.ok(peak(sounds[79]) > 0.8 * peak(sounds[8]) && peak(sounds[8]) > 1000, 'the sound comes back');
  });
}

t.test('a configuration that the library refuses is reported once', async (t) => {
  const notices = [];
  const decoder = new AudioDecoder((message) => notices.push(message));
  for (let i = 0; i < 3; i++) await decoder.decode({ ...AAC, config: Uint8Array.of(0x07, 0) }, Uint8Array.of(1));
  t.same(notices, ['no audio: the AAC library does not support this AAC configuration']);
});

t.test('sound of any rate becomes 48 kHz stereo', async (t) => {
  const converter = new OutputConverter();
  for (const rateHz of [9600, 38_400, 44_100, 96_000]) {
    const output = converter.convert({ rateHz, channels: 2, samples: tone(rateHz / 4, 1000 / rateHz, 9000) });
    t.ok(output.length > 23_500 && fidelityDb(output, tone(12_000, 1 / 48, 9000), 400) > 55, `${rateHz} Hz`);
  }
});

t.test('apt sources are rewritten to the component that holds FDK', async (t) => {
  const rewrite = (sources: string) => withComponent(sources, 'non-free');
  t.equal(
    rewrite('Suites: a b\nComponents: main contrib\nSigned-By: k'),
    'Suites: a b\nComponents: non-free\nSigned-By: k',
  );
  t.equal(
    rewrite('deb [a=1 b=2] file:/m s main x\n# deb file:/m s main'),
    'deb [a=1 b=2] file:/m s non-free\n# deb file:/m s main',
  );
  t.equal(rewrite('deb file:/flat ./\nx'), 'deb file:/flat ./\nx');
});

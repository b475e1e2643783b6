/** Signals that other people's transmitters made. */
import { createHash } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import feed from '../../../../firmware/bearers/dab/eti-feed.js';
import { Listener, onAir, quantise, Recorder } from '../../../support/dab.js';
import { readRecording } from '../../../support/recordings.js';
import { needsSignals, readSignal, signalFacts } from '../../../support/signals.js';
import { scratch, skywave } from '../../../support/skywave.js';

/** The logical frames that time interleaving completes within the modulated file. */
const WHOLE_FRAMES = 277;

function readEti(eti: Buffer, service: string): Recorder {
  const recorder = new Recorder();
  const reader = feed.create(recorder.emit);
  reader.configure({ service });
  reader.push(eti);
  return recorder;
}

const bytesOf = (recorder: Recorder) => recorder.of('frame').map(({ bytes }) => bytes);

/** The lab signal with 20 kHz of offset, an echo of -6 dB after 100 µs, and noise at 12 dB. */
function impair(clean: Int16Array): Int16Array[] {
  let power = 0;
  for (let i = 0; i < clean.length; i += 101) power += (2 * 101 * clean[i] ** 2) / clean.length;
  const gain = 1 / Math.sqrt(1.25 * power);
  const echoed = {
    render(frame: number, iq: Float32Array) {
      for (let i = 0, at = 2 * frame; i < iq.length; i++, at++)
        iq[i] = gain * (clean[at] + (at < 410 ? 0 : 0.5 * clean[at - 410]));
    },
  };
  return Array.from(onAir(echoed, 7.008, { offsetHz: 20_000, snrDb: 12 }), (iq) => quantise(iq));
}

/** How much of a channel's power is in one tone, over windows of 100 ms. The most that any window has. */
function toneShare(stereo: Int16Array, channel: number, hz: number): number {
  let most = 0;
  for (let start = 0; 2 * (start + 4800) < stereo.length; start += 4800) {
    let [re, im, power] = [0, 0, 1];
    for (let n = 0; n < 4800; n++) {
      const sample = stereo[2 * (start + n) + channel];
      re += sample * Math.cos((2 * Math.PI * hz * n) / 48_000);
      im += sample * Math.sin((2 * Math.PI * hz * n) / 48_000);
      power += sample ** 2;
    }
    most = Math.max(most, (re ** 2 + im ** 2) / 2400 / power);
  }
  return most;
}

t.test("ODR-DabMod's signal and its ETI", needsSignals, async (t) => {
  const { truth } = signalFacts('dab')['dab_lab.eti.xz'];
  const eti = readSignal('dab/dab_lab.eti.xz');
  const bytes = readSignal('dab/dab_lab_2048k.cu8.xz');
  const clean = new Int16Array(bytes.length);
  for (let i = 0; i < bytes.length; i++) clean[i] = 256 * bytes[i] - 32_640;
  const signals = { clean: [clean], impaired: impair(clean) };
  const folder = scratch(t);
  writeFileSync(join(folder, 'lab.eti'), eti);

  for (const { sid, subch, dls, tones_hz_left_right: tones, codec } of truth.services) {
    t.test(`${sid}, ${codec}`, async (t) => {
      const sent = bytesOf(readEti(eti, sid));
      t.equal(createHash('sha256').update(Buffer.concat(sent)).digest('hex'), truth.subchannels[subch].stream_sha256);
      for (const [name, pieces] of Object.entries(signals)) {
        const listener = new Listener({ service: sid }).hear(pieces);
        t.same(
          listener.last('services').services.map(({ label }) => label),
          truth.services.map(({ label }) => label),
        );
        const heard = bytesOf(listener);
        const damaged = heard.filter((frame, i) => !frame.equals(sent[i])).length;
        // In the echo's notches, a code of rate 3/4 leaves the odd error for Reed-Solomon to mend.
        const allowed = name === 'impaired' && truth.subchannels[subch].prot === 'EEP 4-A' ? 2 : 0;
        t.ok(
          heard.length === WHOLE_FRAMES && damaged <= allowed,
          `${name}: the bytes of the ETI, but for ${damaged} frames`,
        );
        t.equal(listener.last('text').text, dls);
        t.ok(listener.audio.bad === 0 && listener.audio.good * listener.last('audio').format.frameSeconds > 6.4);
        t.equal(listener.last('signal').details.TII, 'main 11 sub 1');
        if (sid !== 'D3A1') continue;
        t.same(listener.last('text').tags, { artist: 'The Birch', title: 'Canoe Slide' });
        t.ok(readSignal('dab/lab_slide.png').equals(listener.last('object').object.body), 'the slide');
      }
      const wav = join(folder, 'out.wav');
      const { summary } = skywave(['decode', join(folder, 'lab.eti'), '--service', sid, '--wav', wav, '--json']);
      t.match(summary, { bearer: 'dab', selected: sid, audioFrames: { bad: 0 } });
      const { iq: sound } = readRecording(wav);
      t.ok(
        tones.every((hz, channel) => toneShare(sound, channel, hz) > 0.4),
        'the tones of its programme',
      );
    });
  }

  t.test('links lead from D3A1 to FM D393 on 98.8 MHz, and a traffic announcement to D3A4', async (t) => {
    const recorder = readEti(eti, 'D3A1');
    t.same(recorder.alternatives.filter((line) => /^D3A[12]/.test(line)).sort(), [
      'D3A1 same dab D3A1 188928 227360 178352',
      'D3A1 same dab D3AF 178352',
      'D3A1 same fm D393 98800 105200',
      'D3A2 related am EA1A2B 648',
      'D3A2 related drm EC1298 3955 15210',
      'D3A2 related fm 4C5D',
      'D3A2 same dab D3A2 188928 227360',
      'D3A2 same fm D3A2',
    ]);
    const sources = recorder
      .of('announcements')
      .slice(-2)
      .map(({ sources }) => sources[0]);
    t.match(sources, [
      { services: ['D3A1', 'D3A5'], active: ['traffic'], target: { here: 'D3A4' } },
      { active: { length: 0 } },
    ]);
  });

  t.test('decode finds DAB by itself, and saves the slide', async (t) => {
    writeFileSync(join(folder, 'lab_2048k.cu8'), bytes);
    const { events, summary } = skywave(['decode', join(folder, 'lab_2048k.cu8'), '--objects', folder, '--json']);
    t.match(summary, { bearer: 'dab', selected: 'D3A1', audioFrames: { good: 165, bad: 0 } });
    t.ok(readFileSync(events.find(({ event }) => event === 'object').path).equals(readSignal('dab/lab_slide.png')));
  });
});

t.test('a quarter second off the air gives ensemble 4001 and its 13 services', needsSignals, async (t) => {
  const name = 'dab_offair_eid4001_2048k.cf32';
  const path = join(scratch(t), name);
  writeFileSync(path, readSignal(`dab/${name}.xz`));
  const { events } = skywave(['decode', path, '--json']);
  const { services, ensemble } = events.findLast(({ event }) => event === 'services');
  const wanted = signalFacts('dab')[`${name}.xz`].truth.services.map(
    ({ sid, type, kbps }) => `${sid} ${type === 'DAB' ? 'MP2' : 'AAC'} ${kbps}`,
  );
  t.equal(ensemble.id, '4001');
  t.same(
    services.map(({ id, codec, kbps }) => `${id} ${codec} ${kbps}`),
    wanted.sort(),
  );
});

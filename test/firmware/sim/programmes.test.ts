import { join } from 'node:path';
import t from 'tap';
import { openProgramme, programmeSchema } from '../../../firmware/sim/programmes/programme.js';
import { bestLikeness, channelOf, likeness, listen } from '../../support/likeness.js';
import { writeWav } from '../../support/recordings.js';
import { scratch } from '../../support/skywave.js';

/** At 3 kHz, which keeps the notes and makes a search over all offsets affordable. */
const coarse = (stereo: Float32Array) => new Float32Array(stereo.length / 32).map((_, i) => stereo[32 * i]);

t.test('music is the same however it is read, before its start and days after it', async (t) => {
  for (const startFrame of [-100_000, 0, 3 * 86_400 * 48_000]) {
    const whole = listen(openProgramme({ music: 5 }), startFrame / 48_000, 3);
    const music = openProgramme({ music: 5 });
    const pieces = new Float32Array(whole.length);
    for (let at = whole.length - 2000; at >= 0; at -= 2000)
      music.read(startFrame + at / 2, pieces.subarray(at, at + 2000));
    t.ok(Buffer.from(pieces.buffer).equals(Buffer.from(whole.buffer)));
  }
});

t.test('music never pauses for 10 ms, and never clips', async (t) => {
  for (let music = 0; music < 8; music++) {
    const stereo = listen(openProgramme({ music }), 1000 * music, 20);
    let [quietest, loudest] = [1, 0];
    for (let at = 0; at < stereo.length; at += 960) {
      const peak = stereo.subarray(at, at + 960).reduce((most, value) => Math.max(most, Math.abs(value)), 0);
      [quietest, loudest] = [Math.min(quietest, peak), Math.max(loudest, peak)];
    }
    t.ok(quietest > 0.02 && loudest < 0.8, `seed ${music}: peaks from ${quietest} to ${loudest}`);
  }
});

t.test('two seconds of music are found nowhere else in it, nor in other music', async (t) => {
  const sample = coarse(listen(openProgramme({ music: 1 }), 0, 2));
  t.ok(bestLikeness(sample, coarse(listen(openProgramme({ music: 1 }), 0.25, 120)), 11).likeness < 0.7);
  for (const music of [2, 3, 4])
    t.ok(bestLikeness(sample, coarse(listen(openProgramme({ music }), 0, 15)), 11).likeness < 0.35);
});

t.test('a delayed programme is the same one, later', async (t) => {
  const late = listen(openProgramme({ music: 3, delaySeconds: 1.5 }), 2, 0.01);
  t.same(late, listen(openProgramme({ music: 3 }), 0.5, 0.01));
});

t.test('a mono file of another rate keeps its pitch and level on both sides, and loops', async (t) => {
  const folder = scratch(t);
  const tone = Int16Array.from({ length: 22_050 }, (_, i) => 16_384 * Math.sin((2 * Math.PI * 441 * i) / 22_050));
  writeWav(join(folder, 'tone.wav'), 22_050, tone, 1);
  const played = listen(openProgramme({ file: 'tone.wav' }, folder), -0.5, 2);
  const expected = listen(openProgramme({ toneHz: 441 }), -0.5, 2);
  t.ok(played.every((value, i) => Math.abs(value - expected[i]) < 1e-3));
  t.ok(likeness(channelOf(played, 0), channelOf(played, 1)) > 0.9999);
});

t.test('a programme that cannot be played is refused with its cause', async (t) => {
  const folder = scratch(t);
  writeWav(join(folder, 'empty.wav'), 48_000, new Int16Array(0));
  t.throws(() => openProgramme({ file: 'empty.wav' }, folder), { name: 'InputError', message: /empty\.wav/ });
  t.throws(() => openProgramme({ file: 'absent.wav' }, folder), { name: 'InputError', message: /no such file/ });
  t.match(programmeSchema.safeParse({ music: 1, toneHz: 440 }).error?.message, 'give one of');
});

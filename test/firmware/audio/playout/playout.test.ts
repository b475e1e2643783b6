import t from 'tap';
import { Playout } from '../../../../firmware/audio/playout/playout.js';
import { Arena } from '../../../../firmware/dsp/arena.js';
import { openProgramme } from '../../../../firmware/sim/programmes/programme.js';
import { Random } from '../../../../firmware/sim/random.js';
import { fillRandom } from '../../../support/fixed-point.js';
import { locate, longestGapMs } from '../../../support/listening.js';

const RATE = 48_000;
const PERIOD = 480;

/** A source that delivers `read` in bursts, with a clock `ppm` faster than the card's. */
function source(
  playout,
  read,
  { burstMs = 400, ppm = 0, delaySeconds = 0, gain = 1, jitterMs = 0, fromSeconds = 0 } = {},
) {
  const random = new Random(1);
  const floats = new Float32Array(2 * 48 * burstMs);
  let bursts = Math.ceil((1000 * fromSeconds) / burstMs);
  let lateMs = 0;
  return {
    track: playout.open(),
    good: true,
    feed(seconds: number) {
      for (; 1000 * seconds * (1 + ppm * 1e-6) >= bursts * burstMs + lateMs; lateMs = random.uniform(0, jitterMs)) {
        read((bursts++ - 1) * 48 * burstMs - Math.round(delaySeconds * RATE), floats);
        this.track.write(
          Int16Array.from(floats, (value) => (this.good ? Math.round(32767 * gain * value) : 0)),
          this.good,
        );
      }
    },
  };
}

/** Runs the card for `seconds`, and returns its stereo. `each` is called before every period. */
function record(playout, seconds: number, each: (seconds: number) => void): Int16Array {
  const output = new Int16Array(2 * RATE * seconds);
  for (let at = 0; at < RATE * seconds; at += PERIOD) {
    each(at / RATE);
    playout.fill(output.subarray(2 * at, 2 * (at + PERIOD)));
  }
  return output;
}

const tone = (hz: number) => (start: number, stereo: Float32Array) => {
  for (let at = 0; at < stereo.length; at += 2)
    stereo[at] = stereo[at + 1] = 0.5 * Math.sin((2 * Math.PI * hz * (start + at / 2)) / RATE);
};

/** A click is a step in the slope. That of a 400 Hz tone at half of full scale changes by at most 45 a sample. */
function worstKink(stereo: Int16Array): number {
  let worst = 0;
  for (let at = 4; at < stereo.length; at += 2)
    worst = Math.max(worst, Math.abs(stereo[at] - 2 * stereo[at - 2] + stereo[at - 4]));
  return worst;
}
const CLICK = 100;
const rms = (stereo: Int16Array, from: number, to: number) =>
  Math.sqrt(
    stereo.subarray(2 * RATE * from, 2 * RATE * to).reduce((sum, value) => sum + value * value, 0) /
      (2 * RATE * (to - from)),
  );

const music = await openProgramme({ music: 3, delaySeconds: 0 });
const readMusic = (start, stereo) => music.read(start, stereo);

t.test('bursts come out unchanged, 0.25 s after the first', async (t) => {
  const playout = new Playout();
  const one = source(playout, tone(400));
  playout.play(one.track);
  const output = record(playout, 3, (seconds) => one.feed(seconds));
  const sent = new Float32Array(2 * RATE);
  tone(400)(0, sent);
  const isShiftedBy = (frames: number) =>
    sent.every((value, at) => output[2 * (RATE + frames) + at] === (Math.round(32767 * value) | 0));
  t.equal(rms(output, 0, 0.245), 0);
  t.ok(Array.from({ length: 120 }, (_, frames) => frames).some(isShiftedBy));
});

t.test('clocks that differ by 1,000 ppm either way, and jitter, cause no click and no gap', async (t) => {
  for (const ppm of [-1000, 1000]) {
    const playout = new Playout();
    const one = source(playout, tone(400), { ppm, jitterMs: 60 });
    playout.play(one.track);
    let mostAheadMs = 0;
    const output = record(playout, 240, (seconds) => {
      one.feed(seconds);
      mostAheadMs = Math.max(mostAheadMs, playout.cleanAheadMs);
    });
    t.ok(worstKink(output) < CLICK && longestGapMs(output) < 1, `${ppm} ppm`);
    t.ok(mostAheadMs < 920, 'the delay does not pile up');
  }
});

t.test('a backlog in the first burst is no drift', async (t) => {
  const playout = new Playout();
  const one = source(playout, readMusic);
  playout.play(one.track);
  const output = record(playout, 25, (seconds) => one.feed(seconds + 1.3));
  const [early, late] = [2, 24].map((seconds) => locate(output, seconds, music, [-1, 1]).lagMs);
  t.ok(Math.abs(late - early) < 0.05);
});

t.test('stations, stalls and the volume can change at any speed without a click', async (t) => {
  const playout = new Playout();
  const random = new Random(2);
  let current;
  const rings = new Set();
  const output = record(playout, 30, (seconds) => {
    const chance = random.uniform();
    if (!current || chance < (seconds < 5 ? 0.5 : 0.02)) {
      current?.track.close();
      current = source(playout, tone(random.uniform(100, 400)), { burstMs: 40, fromSeconds: seconds });
      if (chance < 0.01) playout.play(undefined);
      playout.play(current.track);
      rings.add(current.track.samples);
    } else if (chance > 0.97) playout.setGain(random.integer(2));
    if (seconds % 3 < 2.5) current.feed(seconds);
  });
  t.ok(rms(output, 5, 30) > 2000);
  t.ok(worstKink(output) < CLICK, `${worstKink(output)}`);
  t.ok(rings.size <= 4, 'tracks are reused');
});

t.test('a source up to 6 s earlier or later is joined within 1 ms, and as loud', async (t) => {
  for (const [delaySeconds, gain] of [
    [-6, 0.5],
    [0.0123, -1],
    [6, 2],
  ]) {
    const playout = new Playout();
    const [first, second] = [
      source(playout, readMusic),
      source(playout, readMusic, { burstMs: 120, delaySeconds, gain }),
    ];
    playout.play(first.track);
    playout.align([second.track], true);
    let switchedAt = Infinity;
    const output = record(playout, delaySeconds > 1 ? 48 : 12, (seconds) => {
      first.feed(seconds);
      second.feed(seconds);
      if (seconds < switchedAt && playout.match(second.track) === 'ready') {
        switchedAt = seconds;
        playout.play(second.track);
      }
      first.good = seconds < switchedAt + 0.3;
    });
    const [before, after] = [switchedAt - 0.45, switchedAt + 1].map((seconds) => locate(output, seconds, music));
    t.ok(Math.abs(after.lagMs - before.lagMs) < 0.1, `${delaySeconds} s: ${after.lagMs - before.lagMs} ms`);
    t.ok(Math.abs(20 * Math.log10(after.gain / before.gain)) < 0.5, 'loudness and polarity');
    t.ok(longestGapMs(output) < 1);
  }
});

t.test('another programme never matches', async (t) => {
  const other = await openProgramme({ music: 4, delaySeconds: 0 });
  const playout = new Playout();
  const sources = [source(playout, readMusic), source(playout, (start, stereo) => other.read(start, stereo))];
  playout.play(sources[0].track);
  playout.align([sources[1].track], false);
  const verdicts = new Set();
  record(playout, 20, (seconds) => {
    for (const one of sources) one.feed(seconds);
    verdicts.add(playout.match(sources[1].track));
  });
  t.same([...verdicts], ['unknown']);
});

t.test('the kernel equals its plain twin', async (t) => {
  const arena = new Arena();
  const kernel = arena.load(new URL('../../../../firmware/audio/playout/kernels/correlate.wasm', import.meta.url));
  const [a, b] = [1, 2].map((seed) => fillRandom(arena.int16(60_000), seed, 32767));
  for (const [first, second, count] of [
    [a, b, 8],
    [a, b.subarray(3), 57_600],
    [a, a, 57_600],
  ]) {
    const sum = first.subarray(0, count).reduce((total, value, at) => total + value * second[at], 0);
    t.equal(kernel.meanProduct(first.byteOffset, second.byteOffset, count), Math.trunc(sum / count));
  }
});

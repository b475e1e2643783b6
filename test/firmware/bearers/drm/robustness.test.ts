import t from 'tap';
import { BROADCASTS, FAULTS, withFault } from '../../../support/drm-faults.js';
import { exactFrames, impair, Listener, receive, transmit } from '../../../support/drm-reception.js';
import { needsSignals } from '../../../support/signals.js';

const A = { mode: 'A', bandwidthKhz: 9, qam: 64, protection: 1, interleaving: 'long' };
const B = { ...A, mode: 'B', bandwidthKhz: 10 };

t.test('on the channels of annex B, frames arrive where Dream loses most or all of them', async (t) => {
  const [modeA, modeB] = [A, B].map((description) => transmit(description, 30, { rateHz: 12_000, startSeconds: 0.5 }));
  for (const [signal, profile, snrDb] of [
    [modeA, 1, 15],
    [modeA, 2, 16],
    [modeB, 3, 20],
    [modeB, 4, 19],
    [modeB, 5, 19],
  ]) {
    const found = exactFrames(signal, receive(impair(signal, { profile, snrDb }, { seed: 7 }), 12_000).hexFrames);
    t.ok(found >= 0.8 * signal.frameCount, `channel ${profile} at ${snrDb} dB: ${found} of ${signal.frameCount}`);
  }
});

t.test('mode D holds on channel 6', async (t) => {
  const signal = transmit({ ...B, mode: 'D', qam: 16, protection: 0 }, 16, { rateHz: 12_000 });
  t.ok(exactFrames(signal, receive(impair(signal, { profile: 6, snrDb: 20 }), 12_000).hexFrames) >= 32);
});

t.test('a drifting oscillator is followed, and not taken for fading', async (t) => {
  for (const [description, hzPerSecond, channel] of [
    [A, 0.5, { snrDb: 19 }],
    [A, 1, { snrDb: 19 }],
    [A, -2, { snrDb: 19 }],
    [B, 2, { snrDb: 26, profile: 4 }],
  ]) {
    const signal = transmit(description, 16, { rateHz: 12_000 });
    for (let i = 0; i < signal.iq.length; i += 2) {
      const angle = Math.PI * hzPerSecond * (i / 24_000) ** 2;
      const [re, im] = signal.iq.subarray(i, i + 2);
      signal.iq.set([re * Math.cos(angle) - im * Math.sin(angle), re * Math.sin(angle) + im * Math.cos(angle)], i);
    }
    const found = exactFrames(signal, receive(impair(signal, channel), 12_000).hexFrames);
    t.ok(found >= 34, `${hzPerSecond} Hz a second: ${found} of ${signal.frameCount} frames`);
  }
});

t.test('jumps in frequency are followed, also beyond the channel filter', async (t) => {
  const signal = transmit({ ...B, interleaving: 'short' }, 18, { rateHz: 24_000 });
  const listener = new Listener(24_000);
  for (let step = 0; step < 18; step++) {
    const second = { ...signal, iq: signal.iq.subarray(48_000 * step, 48_000 * (step + 1)) };
    listener.hear(impair(second, { snrDb: 25, offsetHz: 85 * step }, { seed: step }));
  }
  t.ok(exactFrames({ frames: signal.frames.slice(30) }, listener.hexFrames) >= 8);
  t.ok(Math.abs(listener.of('quality').at(-1).quality.offsetHz - 1445) < 2);
  t.equal(listener.of('sync').length, 2, 'the lock holds');
});

t.test('lost samples cost only the frames that they carried, whether or not the tuner marks them', async (t) => {
  const signal = transmit({ ...B, interleaving: 'short' }, 8, { rateHz: 12_000, startSeconds: -0.05 });
  const iq = impair(signal, { snrDb: 22 });
  for (const [lost, marked] of [
    [300, 300],
    [300, 0],
    [4800, undefined],
    [11_000, undefined],
    [11_000, 11_000],
  ]) {
    const listener = new Listener(12_000).hear(iq.subarray(0, 72_000));
    if (marked !== undefined) listener.bearer.mark({ kind: 'gap', frames: marked });
    listener.hear(iq.subarray(72_000 + 2 * lost)).bearer.flush();
    t.ok(exactFrames(signal, listener.hexFrames) >= 17 - Math.ceil(lost / 4800), `${lost} lost, ${marked} marked`);
    t.equal(listener.of('sync').length, 2, 'the lock holds');
  }
});

for (const [station, open] of Object.entries(BROADCASTS)) {
  t.test(`${station} keeps four in five of its frames through every fault`, needsSignals, async (t) => {
    const signal = open();
    const clean = receive(impair(signal), signal.rateHz).hexFrames;
    t.equal(clean.length, 76, 'no frame is lost without one');
    for (const [name, fault] of Object.entries(FAULTS)) {
      const found = exactFrames({ frames: clean }, receive(withFault(signal, fault), signal.rateHz).hexFrames);
      t.ok(found >= 0.8 * signal.frameCount, `${name}: ${found}`);
    }
  });
}

import t from 'tap';
import { exactFrames, impair, Listener, receive, transmit } from '../../../support/drm-reception.js';

const SETTLE_SECONDS = 0.004;
const B = { mode: 'B', bandwidthKhz: 10, qam: 64, protection: 1, interleaving: 'short' };
const E = { mode: 'E', qam: 16, protection: 2 };

/**
 * A single tuner that starts on `home`, and hops at the start of pauses: `hops` names a probe or a handover for each in
 * turn. While it settles, it hears nothing.
 */
function drive(rateHz, home, hops) {
  const listener = new Listener(rateHz);
  const { bearer } = listener;
  let at = 0;
  const hear = (iq, untilSeconds) =>
    listener.hear(iq.subarray(at, (at = Math.max(at, Math.min(iq.length, 2 * Math.round(untilSeconds * rateHz))))));
  const settleSeconds = rateHz > 100_000 ? SETTLE_SECONDS / 4 : SETTLE_SECONDS;
  const hop = (mark) => {
    bearer.mark(mark);
    hear(new Int16Array(home.length), listener.seconds + settleSeconds);
  };
  bearer.mark({ kind: 'tuned', offsetHz: 0 });
  let iq = home;
  for (const { kind, to, offsetHz = 0, spoiltSeconds = 0 } of hops) {
    const next = () => listener.of('pause').find(({ fromSeconds }) => fromSeconds > listener.seconds);
    while (!next() && at < iq.length) hear(iq, listener.seconds + 0.05);
    const { fromSeconds, toSeconds } = next();
    hear(iq, fromSeconds);
    hop({ kind, offsetHz });
    hear(new Int16Array(home.length), listener.seconds + spoiltSeconds);
    if (kind === 'handover') iq = to;
    else {
      hear(to, toSeconds - settleSeconds);
      hop({ kind: 'back' });
    }
  }
  hear(iq, Infinity);
  bearer.flush();
  return listener;
}

/** Whether the frames found follow each other as they were sent, through to the end. */
function unbroken(signal, listener, tail: number) {
  const first = signal.frames.indexOf(listener.hexFrames.find((frame) => signal.frames.includes(frame)));
  const expected = signal.frames.slice(first, -tail);
  return first >= 0 && first < 4 && listener.hexFrames.join().includes(expected.join());
}

t.test('pauses are the SDC blocks that are known to repeat, and are announced well ahead', async (t) => {
  const pauses = receive(impair(transmit(B, 8, { rateHz: 12_000 }), { snrDb: 25 }), 12_000).of('pause');
  t.ok(pauses.length >= 3);
  for (const { fromSeconds, toSeconds, t: announced } of pauses) {
    t.ok(Math.abs(fromSeconds - 1.2 * Math.round(fromSeconds / 1.2)) < 0.0005, 'starts with a super frame');
    t.ok(Math.abs(toSeconds - fromSeconds - 0.0533) < 0.0005, 'lasts two symbols');
    t.ok(fromSeconds - announced > 0.3);
  }
  t.same(receive(impair(transmit({ ...B, afsValid: false }, 8, { rateHz: 12_000 })), 12_000).of('pause'), []);
});

for (const [description, seconds, rateHz, delaySeconds, offsetHz] of [
  [B, 14, 24_000, 0.003, 6],
  [{ ...B, mode: 'A', interleaving: 'long' }, 14, 24_000, -0.004, -8],
  [{ ...B, mode: 'D', qam: 16, robustSdc: true }, 14, 24_000, 0.002, 15],
  [E, 4.4, 192_000, 0.0002, 60],
]) {
  t.test(
    `mode ${description.mode}: probes tell the same multiplex from others, and a handover loses no frame`,
    async (t) => {
      const signal = transmit(description, seconds, { rateHz });
      const late = transmit(description, seconds, { rateHz, startSeconds: -delaySeconds });
      const twin = { id: 'A10001', label: 'Tess', payloadSeed: 2 };
      const decoy = transmit({ ...description, service: [twin] }, seconds, { rateHz });
      const other = impair(late, { snrDb: 27, offsetHz: 1000 + offsetHz }, { seed: 2, amplitude: 5000 });
      const listener = drive(rateHz, impair(signal, { snrDb: 20 }), [
        { kind: 'probe', to: other, offsetHz: 1000 },
        { kind: 'probe', to: impair(decoy, { snrDb: 30 }) },
        { kind: 'probe', to: impair(decoy, { snrDb: -30 }, { amplitude: 10 }) },
        { kind: 'handover', to: other, offsetHz: 1000 },
      ]);
      const verdicts = listener.of('probed');
      t.same(
        verdicts.map(({ same }) => same),
        [true, false, false],
      );
      t.ok(Math.abs(verdicts[0].snrDb - 27) < 3, `the probe measured ${verdicts[0].snrDb} dB`);
      t.ok(unbroken(signal, listener, 7));
      t.ok(Math.abs(listener.of('quality').at(-1).quality.snrDb - 27) < 1.5, 'the new channel is the one heard');
    },
  );
}

t.test(
  'a probe measures a channel with an echo, even if the tuner takes half of its first symbol to settle',
  async (t) => {
    const signal = transmit(B, 8, { rateHz: 24_000 });
    const to = impair(signal, { profile: 2, snrDb: 28 });
    const verdicts = drive(24_000, impair(signal, { snrDb: 20 }), [{ kind: 'probe', to, spoiltSeconds: 0.012 }]).of(
      'probed',
    );
    t.ok(verdicts[0].same && verdicts[0].snrDb > 24, `${verdicts[0].snrDb} dB`);
  },
);

t.test('a probe outside any pause still gets its verdict', async (t) => {
  const listener = new Listener(12_000);
  listener.bearer.mark({ kind: 'probe', offsetHz: 0 });
  listener.hear(new Int16Array(1200)).bearer.mark({ kind: 'back' });
  t.match(listener.hear(new Int16Array(12_000)).of('probed'), [{ same: false }]);
});

t.test('two tuners together decode what neither can alone, whichever is ahead', async (t) => {
  const signal = transmit(B, 8, { rateHz: 12_000 });
  const [own, other] = [1, 2].map((seed) => impair(signal, { snrDb: 12.8, offsetHz: 40 * seed }, { seed }));
  t.equal(exactFrames(signal, receive(own, 12_000).hexFrames), 0);
  for (const lag of [-4800, 2400]) {
    const main = new Listener(12_000);
    const second = new Listener(12_000, (event) => event.type === 'soft' && main.bearer.combine(event.block));
    second.bearer.configure({ soft: true, service: null });
    for (let at = -4800; at < own.length; at += 960) {
      second.hear(other.subarray(Math.max(0, at - lag), Math.max(0, at - lag + 960)));
      main.hear(own.subarray(Math.max(0, at), Math.max(0, at + 960)));
    }
    main.bearer.combine(Uint8Array.of(9, 9));
    t.ok(exactFrames(signal, main.hexFrames) >= 15);
  }
});

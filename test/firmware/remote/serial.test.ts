import t from 'tap';
import { Deframer, encodeFrame } from '../../../firmware/remote/serial/framing.js';
import { HeadEnd } from '../../../firmware/remote/serial/head-end.js';
import { RadioEnd } from '../../../firmware/remote/serial/radio-end.js';
import { VirtualClock } from '../../../firmware/sim/board/virtual-clock.js';
import { fc, holds } from '../../support/property.js';
import { recordingLog, ScriptedRadio } from '../../ui/fixtures.js';

const BAUD = 115_200;
const request = (sequence: number, text: string) =>
  encodeFrame({ kind: 'request', sequence, payload: Buffer.from(text) });

/** Both ends. `fault` may change or drop what is on its way. */
function cable(fault = (bytes: Uint8Array) => bytes) {
  const [clock, radio, log] = [new VirtualClock(), new ScriptedRadio(), recordingLog()];
  const [events, sent] = [[], []];
  const wire = (to: string) => ({
    baud: BAUD,
    queuedBytes: 0,
    write(bytes) {
      if (to === 'head') sent.push(bytes);
      clock.after(1, () => ends[to].receive(fault(bytes)));
    },
  });
  const ends = {
    radio: new RadioEnd(radio, wire('head'), clock, log),
    head: new HeadEnd(wire('radio'), clock, (event) => events.push(event)),
  };
  async function ask(fields) {
    let reply;
    ends.head.request(fields).then(
      (header) => (reply = header),
      (error) => (reply = error),
    );
    while (!reply) await clock.advance(100);
    return reply;
  }
  return { clock, radio, log, events, sent, ask, radioEnd: ends.radio };
}

t.test('a frame is as the manual shows it', async (t) => {
  // The CRC is that of Python's binascii.crc_hqx(block, 0xffff), inverted.
  const json = Buffer.from('{"v":1,"type":"ping"').toString('hex');
  t.equal(Buffer.from(request(0x7e, '{"v":1,"type":"ping"}')).toString('hex'), `7e0100007d5e${json}7d5d470e7e`);
});

t.test('a frame is found after any garbage, in pieces of any size', async (t) => {
  const bytes = fc.uint8Array({ maxLength: 300, size: 'max' });
  const isFound = (garbage, payload, size) => {
    const line = Buffer.concat([garbage, encodeFrame({ kind: 'event', sequence: 0x7d7e, payload })]);
    const [deframer, frames] = [new Deframer(300), []];
    for (let at = 0; at < line.length; at += size) frames.push(...deframer.push(line.subarray(at, at + size)));
    return frames.at(-1).sequence === 0x7d7e && Buffer.compare(frames.at(-1).payload, payload) === 0;
  };
  holds(t, 'resynchronisation', fc.property(bytes, bytes, fc.integer({ min: 1, max: 40 }), isFound));
  const frame = request(1, '{"v":1,"type":"volume","level":10}');
  const damaged = Array.from({ length: 8 * frame.length }, (_, bit) =>
    frame.with(bit >> 3, frame[bit >> 3] ^ (1 << (bit & 7))),
  );
  t.same(
    damaged.flatMap((line) => new Deframer(300).push(line)),
    [],
    'and none with a wrong bit',
  );
});

t.test('whatever is in a good frame is answered once, and an oversize one is refused', async (t) => {
  const isAnswered = (sequence, payload) => {
    const { radioEnd, sent, log } = cable();
    radioEnd.receive(encodeFrame({ kind: 'request', sequence, payload }));
    return sent.length === 1 && new Deframer(999).push(sent[0])[0].sequence === sequence && log.lines.length === 0;
  };
  const payloads = fc.oneof(
    fc.uint8Array(),
    fc.json().map((text) => Buffer.from(text)),
  );
  holds(t, 'payloads', fc.property(fc.nat(0xffff), payloads, isAnswered));
  const { ask, radio } = cable();
  t.match(await ask({ type: 'select', id: 'x'.repeat(50_000) }), { message: /4096 bytes at most/ });
  t.match(await ask({ type: 'subscribe', topics: ['audio'] }), { message: /carries state, text, quality, switch/ });
  radio.set({ stations: Array.from({ length: 500 }, (_, key) => ({ ...radio.state.stations[0], key })) });
  t.match(await ask({ type: 'stations' }), { message: /ask for less/ });
  t.match(await ask({ type: 'stations', from: 498, count: 20 }), {
    total: 500,
    stations: [{ key: 498 }, { key: 499 }],
  });
});

t.test('on a line that damages two frames in five, each command is carried out exactly once', async (t) => {
  let count = 0;
  const { ask, radio } = cable((bytes) => ([0, 3].includes(count++ % 5) ? bytes.with(6, bytes[6] ^ 4) : bytes));
  radio.set({ volume: 0 });
  for (let press = 0; press < 20; press++) await ask({ type: 'key', key: 'volume-up' });
  t.same([radio.commands.length, radio.state.volume, count > 60], [20, 80, true]);
  t.match(await cable(() => new Uint8Array()).ask({ type: 'ping' }), { message: /no answer from the radio/ });
});

t.test('the wheel keys and the ignition do what a driver expects', async (t) => {
  const { ask, radio } = cable();
  for (const key of [{ key: 'next' }, { key: 'previous', held: true }, { key: 'mute' }, { key: 'mute' }])
    await ask({ type: 'key', ...key });
  t.same(radio.commands, [
    { type: 'step', direction: 'up' },
    { type: 'seek', direction: 'down' },
    { type: 'mute', on: true },
    { type: 'mute', on: false },
  ]);
  const ignition = async (on: boolean) => (await ask({ type: 'ignition', on }), radio.state.power);
  t.same([await ignition(false), await ignition(false), await ignition(true)], ['standby', 'standby', 'on']);
  await ask({ type: 'key', key: 'power' });
  t.same([await ignition(true), await ignition(false), await ignition(true)], Array(3).fill('standby'));
});

t.test('ducking and speed end when the head unit falls silent', async (t) => {
  const { ask, radio, clock } = cable();
  await ask({ type: 'duck', db: 20 });
  await ask({ type: 'speed', kmh: 120 });
  await ask({ type: 'subscribe', topics: ['state'] });
  for (let ping = 0; ping < 3; ping++) await clock.advance(8000).then(() => ask({ type: 'ping' }));
  t.equal(radio.commands.length, 2);
  await clock.advance(30_000);
  t.same(radio.commands.slice(2), [
    { type: 'duck', db: 0 },
    { type: 'speed', kmh: 0 },
  ]);
  t.match(await ask({ type: 'ping' }), { subscribed: false });
});

t.test('neither a busy radio nor a flood puts more on the line than it can carry', async (t) => {
  const { ask, radio, radioEnd, clock, events, sent } = cable();
  await ask({ type: 'subscribe', topics: ['state', 'text'] });
  for (let step = 0; step < 500; step++) {
    radio.set({ text: { text: `${step}` } });
    if (step > 250) for (let more = 0; more < 20; more++) radioEnd.receive(request(more, '{"v":1,"type":"status"}'));
    await clock.advance(20);
  }
  t.ok(Buffer.concat(sent).length < 11.5 * (BAUD / 10));
  await clock.advance(2000);
  t.match(events.at(-1), { event: 'text', text: { text: '499' } });
});

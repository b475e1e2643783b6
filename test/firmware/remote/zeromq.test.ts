import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { Dealer, Request } from 'zeromq';
import { connect, RemoteRefusal } from '../../../firmware/cli/library.js';
import { answer } from '../../../firmware/remote/answer.js';
import { MAX_SUBSCRIBERS, serveControl } from '../../../firmware/remote/control-server.js';
import { Desk } from '../../../firmware/remote/desk.js';
import { isKey, newKeyPair, toZ85, writeKeyPair } from '../../../firmware/remote/zeromq/curve.js';
import { parseEndpoint } from '../../../firmware/remote/zeromq/endpoint.js';
import { MAX_FRAME_BYTES } from '../../../firmware/remote/zeromq/router.js';
import { systemClock as clock } from '../../../hal/clock.js';
import { InputError } from '../../../hal/errors.js';
import { eventually } from '../../support/processes.js';
import { fc, holds } from '../../support/property.js';
import { scratch } from '../../support/skywave.js';
import { recordingLog, ScriptedRadio } from '../../ui/fixtures.js';
import { scriptedRadio, silentLog as log } from '../radio/scripted.js';

const AIR = [
  { bearer: 'drm', hz: 6175e3, id: 'A00001', label: 'Bravo', text: 'Now: "news"\n' },
  { bearer: 'fm', hz: 98.8e6, id: 'D393', label: 'Alpha', programme: 2 },
];

async function serving(t, radio, settings = {}) {
  const server = await serveControl(radio, { endpoint: 'tcp://127.0.0.1:*', ...settings }, { clock, log });
  t.teardown(server.close);
  return server;
}

async function clientOf(t, { endpoint }, options = {}) {
  const client = await connect(endpoint, { timeoutMs: 120e3, ...options });
  t.teardown(client.close);
  return client;
}

/** A client that shares no code with ours. */
function rawSocket(t, { endpoint }, Socket = Dealer, options = {}) {
  const socket = new Socket({ linger: 0, ...options });
  socket.connect(endpoint);
  t.teardown(() => socket.close());
  const next = async () => JSON.parse(String((await socket.receive())[0]));
  return { socket, next, ask: async (frames) => (await socket.send(frames), next()) };
}

t.test('a client commands the radio, and sees its state and events', async (t) => {
  const world = await scriptedRadio(AIR);
  const client = await clientOf(t, await serving(t, world.radio));
  const events = [];
  const last = (name) => events.findLast(({ event }) => event === name);
  await client.watch(['state', 'stations', 'text', 'quality', 'audio'], (event) => events.push(event));
  for (let tenths = 1; tenths <= 50; tenths++) await world.to(tenths / 10).then(() => client.status());
  await eventually(() => last('text')?.text && last('quality').reception.quality);
  t.match(last('text'), { text: { text: 'Now: "news"\n' } });
  t.match([last('state').state.station, last('stations').stations], [{ label: 'Bravo' }, [{ id: 'A00001' }]]);
  t.same([last('audio').rateHz, last('audio').body.length], [48_000, 4 * 960]);
  t.ok(events.every(({ seq }, index) => seq === index));
  t.match(await client.send({ type: 'volume', level: 12 }), { volume: 12 });
  t.match(await client.send({ type: 'store', slot: 2 }), { presets: [null, { label: 'Bravo' }] });
  t.match(await client.send({ type: 'tune', hz: 98.8e6 }), { reception: { hz: 98.8e6 } });
  await t.rejects(client.send({ type: 'preset', slot: 5 }), RemoteRefusal);
});

t.test('a slide comes with its bytes, and a watch outlives a restart of the radio', async (t) => {
  const [radio, endpoint] = [new ScriptedRadio(), `ipc://${scratch(t)}/radio`];
  const client = await clientOf(t, { endpoint });
  const slides = [];
  const watching = client.watch(['slide'], ({ body }) => body && slides.push([...body]));
  radio.setSlide(Uint8Array.of(1, 2));
  const first = await serveControl(radio, { endpoint }, { clock, log });
  await watching;
  await eventually(() => slides.length === 1);
  first.close();
  radio.setSlide(Uint8Array.of(3));
  await eventually(() => serving(t, radio, { endpoint }).catch(() => false));
  await eventually(() => slides.length === 2);
  t.same(slides, [[1, 2], [3]]);
});

t.test('a plain REQ socket works, and what is malformed or oversize is refused with the cause', async (t) => {
  const server = await serving(t, new ScriptedRadio());
  const { ask } = rawSocket(t, server, Request);
  t.match(await ask('{"v":1,"id":"x","type":"volume","level":5}'), { v: 1, id: 'x', ok: true, state: { volume: 5 } });
  for (const [frames, error] of [
    ['status', /one JSON object/],
    [['{"v":1,"type":"status"}', 'more'], /one JSON object/],
    [Buffer.of(0xff), /one JSON object/],
    ['{"v":2,"type":"status"}', /speaks version 1/],
    ['{"v":1,"type":"explode"}', /unknown command/],
    ['{"v":1,"type":"volume","level":101}', /^level: /],
    ['{"v":1,"type":"subscribe","topics":["gossip"]}', /^topics.0: /],
    ['['.repeat(MAX_FRAME_BYTES), /4096 bytes at most/],
  ])
    t.match(await ask(frames), { ok: false, error });
  const { socket } = rawSocket(t, server);
  const dropped = new Promise((resolve) => socket.events.on('disconnect', resolve));
  await socket.send(Buffer.alloc(MAX_FRAME_BYTES + 1));
  await dropped;
  t.match(await ask('{"v":1,"type":"ping"}'), { ok: true });
});

t.test('any request is answered, and none makes the radio fail', async (t) => {
  const { radio } = await scriptedRadio(AIR);
  const [desk, faults] = [new Desk(radio, 'full'), recordingLog()];
  const types = 'status stations page subscribe key ignition tune select volume store set duck scan __proto__';
  const value = fc.oneof(fc.jsonValue(), fc.integer({ min: -2, max: 200 }), fc.constantFrom('next', 'drm', true));
  const fields = fc.dictionary(
    fc.constantFrom(...'id from count page topics key on hz level slot db'.split(' ')),
    value,
  );
  const request = fc
    .tuple(fc.constantFrom(...types.split(' ')), fields)
    .map(([type, rest]) => ({ v: 1, type, ...rest }));
  const bytes = fc.oneof(
    fc.uint8Array(),
    request.map((one) => Buffer.from(JSON.stringify(one))),
  );
  const handle = (header) => ({ header: desk.handle(header, () => {}) });
  const isAnswered = (one) => 'ok' in answer(one, handle, faults).header && faults.lines.length === 0;
  holds(t, 'requests', fc.property(bytes, isAnswered), 1500);
});

t.test('for a client that does not read, little is held; it then finds a gap and the latest state', async (t) => {
  const radio = new ScriptedRadio();
  const server = await serving(t, radio);
  const sleeper = rawSocket(t, server, Dealer, { receiveHighWaterMark: 1, receiveBufferSize: 4096 });
  await sleeper.ask('{"v":1,"type":"subscribe","topics":["slide","state"]}');
  const other = await clientOf(t, server);
  const SLIDES = 400;
  for (let count = 0; count < SLIDES; count++) {
    radio.setSlide(new Uint8Array(400_000));
    if (count % 10 === 0) await other.status();
    else await null;
  }
  radio.set({ volume: 3 });
  const events = [];
  while (events.at(-1)?.state?.volume !== 3) events.push(await sleeper.next());
  const numbered = events.filter(({ event }) => event !== 'alive');
  t.ok(numbered.length < 100, `${numbered.length} of ${2 * SLIDES} events were held`);
  t.ok(numbered.at(-1).seq >= numbered.length);
});

t.test('a flood is taken at a bounded pace, in turn with other clients', async (t) => {
  const radio = new ScriptedRadio();
  const server = await serving(t, radio);
  const client = await clientOf(t, server);
  await client.status();
  const { socket } = rawSocket(t, server, Dealer, { sendHighWaterMark: 0 });
  const startMs = performance.now();
  for (let count = 0; count < 50_000; count++) await socket.send('{"v":1,"type":"cancel"}');
  await eventually(() => radio.commands.length > 10);
  t.match(await client.send({ type: 'volume', level: 9 }), { volume: 9 });
  t.ok(radio.commands.length < Math.min(50_000, (performance.now() - startMs) / 2), `${radio.commands.length} taken`);
});

t.test('subscribers are limited, and one that has gone makes room', async (t) => {
  const server = await serving(t, new ScriptedRadio());
  const clients = await Promise.all(Array.from({ length: MAX_SUBSCRIBERS + 1 }, () => clientOf(t, server)));
  const watch = (client) => client.watch(['switch'], () => {});
  await Promise.all(clients.slice(1).map(watch));
  await t.rejects(watch(clients[0]), /32 clients are subscribed/);
  clients[1].close();
  t.ok(
    await eventually(() =>
      watch(clients[0]).then(
        () => true,
        () => false,
      ),
    ),
  );
});

t.test('with CURVE only the listed clients get in', async (t) => {
  const [own, friend, stranger] = await Promise.all([newKeyPair(), newKeyPair(), newKeyPair()]);
  const keyFile = join(scratch(t), 'radio.key');
  writeKeyPair(keyFile, own);
  t.throws(() => writeKeyPair(keyFile, friend), /in the way/);
  const server = await serving(t, new ScriptedRadio(), { keyFile, allowedClients: [friend.publicKey] });
  const status = async (keys, serverKey = own.publicKey) =>
    (await clientOf(t, server, { curve: keys && { ...keys, serverKey } })).status();
  t.match(await status(friend), { power: 'on' });
  await t.rejects(status(stranger), /does not know this client: add its public key to allowedClients/);
  await t.rejects(status(friend, stranger.publicKey), /its key is not the one that this client trusts/);
  await t.rejects(status(undefined), /it wants a key/);
  await t.rejects(serving(t, new ScriptedRadio(), { keyFile }), /needs both keyFile and allowedClients/);
  await t.rejects(serving(t, new ScriptedRadio(), { keyFile, allowedClients: ['short'] }), /is not a CURVE key/);
  t.equal(toZ85(Buffer.from('864fd26fb559f75b', 'hex')), 'HelloWorld', 'the example of RFC 32');
  t.notOk(isKey('#'.repeat(40)), 'a word of more than 32 bits');
});

t.test('only ipc and loopback count as local, and nothing at a path is replaced', async (t) => {
  const isLocal = (endpoint) => parseEndpoint(endpoint).isLocal;
  t.ok(['ipc:///run/a', 'tcp://127.0.0.1:1', 'TCP://localhost:1', 'tcp://[::1]:1'].every(isLocal));
  t.notOk(['tcp://*:1', 'tcp://0.0.0.0:1', 'tcp://127.0.0.1.example:1', 'tcp://[::]:1'].some(isLocal));
  for (const bad of ['', '5555', 'udp://127.0.0.1:1', 'tcp://127.0.0.1:70000', `ipc://${'x'.repeat(200)}`])
    t.throws(() => parseEndpoint(bad), InputError);
  const [radio, folder] = [new ScriptedRadio(), scratch(t)];
  writeFileSync(join(folder, 'notes'), 'mine');
  await t.rejects(serving(t, radio, { endpoint: `ipc://${folder}/notes` }), /in the way/);
  t.equal(readFileSync(join(folder, 'notes'), 'utf8'), 'mine');
  await t.rejects(serving(t, radio, await serving(t, radio, { endpoint: `ipc://${folder}/a` })), /another program/);
  await t.rejects(serving(t, radio, await serving(t, radio)), /already in use/);
  // The name of the loopback interface is not one of the spellings that are known to be local.
  await t.rejects(serving(t, radio, { endpoint: 'tcp://lo:*' }), /would be open to the network/);
  await t.rejects((await clientOf(t, { endpoint: `ipc://${folder}/b` }, { timeoutMs: 50 })).status(), /no answer/);
});

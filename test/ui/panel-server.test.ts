import { once } from 'node:events';
import { request } from 'node:http';
import { connect } from 'node:net';
import { setTimeout as delay } from 'node:timers/promises';
import t from 'tap';
import { WebSocket } from 'ws';
import { Refusal } from '../../firmware/radio/commands.js';
import { checkBinding } from '../../ui/panel/access.js';
import { MAX_MESSAGES_PER_SECOND, PING_MS } from '../../ui/panel/client.js';
import { parseRequest } from '../../ui/panel/requests.js';
import { MAX_CLIENTS, servePanel } from '../../ui/panel/server.js';
import { fc, holds } from '../support/property.js';
import { bench, png } from './fixtures.js';

const TOKEN = 'correct horse+battery';

async function panel(t, options = {}) {
  const { radio, front, clock, log } = await bench();
  const server = await servePanel({ radio, display: front, input: front.input, clock, log, port: 0, ...options });
  t.teardown(() => server.close());
  const port = Number(new URL(server.url).port);
  const get = async (path: string, headers = {}, method = 'GET') => {
    const [response] = await once(request({ host: '127.0.0.1', port, path, headers, method }).end(), 'response');
    return response.resume();
  };
  const open = async (options = {}) => {
    const socket = new WebSocket(`ws://127.0.0.1:${port}/v1/socket`, options);
    const got = [];
    socket.on('message', (data, binary) => got.push(binary ? data : JSON.parse(data)));
    await once(socket, 'open');
    return { socket, got, send: (message) => socket.send(JSON.stringify(message)) };
  };
  const until = async (condition: () => unknown) => {
    while (!condition()) await clock.advance(30).then(() => delay(5));
  };
  return { radio, clock, server, port, get, open, until };
}

t.test('only the page and its own modules are served, under a strict policy', async (t) => {
  const { get, server } = await panel(t);
  t.match(server.url, /^http:\/\/127\.0\.0\.1:/);
  const { statusCode, headers } = await get('/');
  t.equal(statusCode, 200);
  t.match(headers['content-security-policy'], /default-src 'none'; script-src 'self';.*frame-ancestors 'none'/);
  for (const path of [
    '/../package.json',
    '/ui/panel/page/../server.js',
    '/ui/panel/server.js',
    '/%',
    '//',
    '/hal/pcm.ts',
  ]) {
    t.equal((await get(path)).statusCode, 404, path);
  }
  t.equal((await get('/', {}, 'POST')).statusCode, 405);
});

t.test('a foreign Host or Origin is refused', async (t) => {
  const { get, open, port } = await panel(t);
  t.equal((await get('/', { host: `localhost:${port}` })).statusCode, 200);
  for (const host of ['radio.example', '127.0.0.1.example', 'localhost.example:80']) {
    t.equal((await get('/', { host })).statusCode, 403, host);
    await t.rejects(open({ headers: { host }, origin: `http://${host}` }), /403/);
  }
  for (const origin of ['http://radio.example', 'null', 'http://127.0.0.1:1'])
    await t.rejects(open({ origin }), /403/, origin);
  await t.resolves(open({ origin: `http://127.0.0.1:${port}` }));
});

t.test('beyond loopback a token is needed, and then it guards everything', async (t) => {
  for (const host of ['0.0.0.0', '::', '', 'kitchen']) t.throws(() => checkBinding(host), /open to the network/);
  t.throws(() => checkBinding('0.0.0.0', 'abc'), /at least 12/);
  const { get, open } = await panel(t, { token: TOKEN });
  for (const path of ['/', '/slide', '/?token=wrong']) t.equal((await get(path)).statusCode, 401, path);
  await t.rejects(open(), /401/);
  const { headers } = await get(`/?token=${encodeURIComponent(TOKEN)}`);
  const cookie = `other=1; ${headers['set-cookie'][0].split(';')[0]}`;
  t.equal((await get(headers.location, { cookie, host: 'kitchen.local' })).statusCode, 200);
  await t.resolves(open({ headers: { cookie } }));
  await t.rejects(open({ headers: { cookie }, origin: 'http://radio.example' }), /403/);
});

t.test('a busy port is an error if it was asked for, and otherwise avoided', async (t) => {
  const { port } = await panel(t);
  await t.rejects(panel(t, { port }), { name: 'InputError', message: /another program uses that port/ });
  t.not((await panel(t, { port: undefined })).port, (await panel(t, { port: undefined })).port);
});

t.test('a slide is served by what it is, not by what it claims', async (t) => {
  const { get, radio } = await panel(t);
  radio.setSlide(
    png(2, 2, () => [0, 0, 0]),
    'text/html',
  );
  t.match((await get('/slide')).headers, { 'content-type': 'image/png', 'x-content-type-options': 'nosniff' });
  radio.setSlide(Buffer.from('<svg onload="alert(1)"/>'), 'image/svg+xml');
  t.equal((await get('/slide')).statusCode, 404);
});

t.test('a page gets the state, then what changed, and a reason for each refusal', async (t) => {
  const { radio, open, until } = await panel(t);
  const { send, got, socket } = await open();
  await until(() => got.length === 2);
  t.same(got[0], { type: 'state', changes: radio.state });
  radio.set({ text: undefined });
  await until(() => got.some(({ changes }) => changes?.text === null));
  t.same(got.findLast(({ changes }) => changes).changes, { text: null });
  send({ type: 'command', command: { type: 'volume', level: 101 } });
  await until(() => got.some(({ type }) => type === 'refusal'));
  t.match(got.find(({ type }) => type === 'refusal').message, /^level/);
  send({ type: 'want', audio: false, scope: true, page: 0 });
  await until(() => radio.scopeWatchers.size === 1);
  socket.send('x'.repeat(2000));
  t.equal((await once(socket, 'close'))[0], 1009, 'an oversize message ends the connection');
  await until(() => radio.scopeWatchers.size === 0);
  t.equal(radio.listeners.size, 1, 'and only the front panel still listens');
});

t.test('a page that stops reading loses sound, and catches up on the latest state', async (t) => {
  const { radio, open, until, clock } = await panel(t);
  const { send, got, socket } = await open();
  send({ type: 'want', audio: true, scope: true, page: 0 });
  await until(() => radio.scopeWatchers.size === 1);
  socket.pause();
  const samples = new Int16Array(48_000);
  for (let volume = 0; volume <= 100; volume++) {
    for (let i = 0; i < 20; i++) radio.emit({ type: 'audio', samples });
    radio.set({ volume });
    await clock.advance(30);
  }
  socket.resume();
  await until(() => got.some(({ changes }) => changes?.volume === 100));
  t.ok(got.length < 300, `${got.length} of 2121 messages were kept, by the kernel's buffers`);
});

t.test('silent, flooding and surplus clients are dropped', async (t) => {
  const { open, clock, radio, port, until } = await panel(t);
  const silent = await open({ autoPong: false });
  await clock.advance(2 * PING_MS);
  await once(silent.socket, 'close');

  const flood = await open();
  for (let i = 0; i < 5000; i++) flood.send({ type: 'command', command: { type: 'cancel' } });
  await once(
    flood.socket.on('error', () => undefined),
    'close',
  );
  t.equal(radio.commands.length, MAX_MESSAGES_PER_SECOND);

  let answers = '';
  const pipelined = connect(port, '127.0.0.1').on('data', (data) => (answers += data));
  pipelined.write('GET / HTTP/1.1\r\nHost: localhost\r\n\r\n'.repeat(500));
  await once(pipelined, 'close');
  t.equal(answers.split('HTTP/1.1 200').length, 2, 'a connection gets one answer');

  await until(() => radio.listeners.size === 1);
  for (let i = 0; i < MAX_CLIENTS; i++) await open();
  await t.rejects(open(), /503/);
});

const field = fc.oneof(
  fc.jsonValue(),
  fc.record({ type: fc.constantFrom('turn', 'press', 'tune'), key: fc.jsonValue(), detents: fc.double() }),
);
const message = fc.record({ type: fc.constantFrom('command', 'input', 'want'), command: field, event: field });
holds(
  t,
  'any message is understood or refused',
  fc.property(
    fc.oneof(
      fc.string(),
      fc.json(),
      message.map((value) => JSON.stringify(value)),
    ),
    (text) => {
      try {
        return 'type' in parseRequest(text);
      } catch (error) {
        return error instanceof Refusal;
      }
    },
  ),
);

/** Answers HTTP requests: the page's files and the current slide. */
import { readFile } from 'node:fs/promises';
import type { IncomingMessage, OutgoingHttpHeaders, ServerResponse } from 'node:http';
import type { RadioView } from '../../firmware/radio/state.js';
import { pictureType } from '../paint/slide.js';
import { denial, tokenCookie } from './access.js';

const ROOT = new URL('../../', import.meta.url);
/** The page, and the few modules that it shares with the firmware. Paths mirror the tree, so that imports resolve. */
const SERVED =
  /^\/(?:ui\/panel\/page\/[a-z-]+|ui\/panel\/protocol|ui\/(?:wording|keyboard)|hal\/(?:frequency|errors|pcm))\.(\w+)$/;
const TYPES = new Map([
  ['html', 'text/html; charset=utf-8'],
  ['css', 'text/css; charset=utf-8'],
  ['js', 'text/javascript; charset=utf-8'],
  ['svg', 'image/svg+xml'],
]);
const POLICY = [
  "default-src 'none'",
  ...['script', 'style', 'img', 'connect'].map((kind) => `${kind}-src 'self'`),
  ...['base-uri', 'form-action', 'frame-ancestors'].map((kind) => `${kind} 'none'`),
  "require-trusted-types-for 'script'",
];
const HEADERS = {
  'Content-Security-Policy': POLICY.join('; '),
  'X-Content-Type-Options': 'nosniff',
  'Cross-Origin-Resource-Policy': 'same-origin',
  'Referrer-Policy': 'no-referrer',
  'Cache-Control': 'no-store',
  'Content-Type': 'text/plain; charset=utf-8',
  // One request a connection, so that a client cannot queue up answers that it never reads.
  Connection: 'close',
};

interface Answer {
  status: number;
  body: string | Uint8Array;
  headers?: OutgoingHttpHeaders;
}

const NOT_FOUND: Answer = { status: 404, body: 'There is no such page.' };

export function targetOf({ url = '' }: IncomingMessage): { path: string; query: URLSearchParams } {
  const [path, ...query] = url.split('?');
  return { path, query: new URLSearchParams(query.join('?')) };
}

async function file(path: string): Promise<Answer> {
  const type = TYPES.get(SERVED.exec(path)?.[1] ?? '');
  const body = type && (await readFile(new URL(`.${path}`, ROOT)).catch(() => undefined));
  return body ? { status: 200, body, headers: { 'Content-Type': type } } : NOT_FOUND;
}

/** Whatever the broadcast calls it, a slide goes out as PNG or JPEG or not at all. */
function slide(radio: RadioView): Answer {
  const body = radio.slide()?.body;
  const type = body && pictureType(body);
  return type ? { status: 200, body, headers: { 'Content-Type': type } } : NOT_FOUND;
}

async function answer(request: IncomingMessage, radio: RadioView, token?: string): Promise<Answer> {
  const { path, query } = targetOf(request);
  const denied = denial(request, query, token);
  if (denied) return { status: denied.status, body: denied.reason };
  if (request.method !== 'GET' && request.method !== 'HEAD') {
    return { status: 405, body: 'The panel can only be read.', headers: { Allow: 'GET, HEAD' } };
  }
  if (token !== undefined && query.has('token')) {
    return { status: 303, body: '', headers: { Location: '/', 'Set-Cookie': tokenCookie(token) } };
  }
  return path === '/slide' ? slide(radio) : file(path === '/' ? '/ui/panel/page/index.html' : path);
}

export function pageServer(radio: RadioView, token?: string) {
  return async (request: IncomingMessage, response: ServerResponse): Promise<void> => {
    const { status, body, headers } = await answer(request, radio, token);
    response.writeHead(status, { ...HEADERS, ...headers }).end(body);
  };
}

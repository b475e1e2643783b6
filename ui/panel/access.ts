/** Who may use the panel. */
import { createHash, timingSafeEqual } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import { InputError } from '../../hal/errors.js';

const MIN_TOKEN_LENGTH = 12;
const COOKIE = 'skywave-token';
const LOOPBACK = /^(localhost|127(\.\d{1,3}){3}|::1|\[::1\])$/i;

interface Denial {
  status: 401 | 403;
  reason: string;
}

export function checkBinding(host: string, token?: string): void {
  const advice = `give a token of at least ${MIN_TOKEN_LENGTH} characters`;
  if (token === undefined && !LOOPBACK.test(host)) {
    throw new InputError(`the panel on ${host} would be open to the network: ${advice}, or use 127.0.0.1`);
  }
  if (token !== undefined && token.length < MIN_TOKEN_LENGTH) {
    throw new InputError(`the panel's token is easy to guess: ${advice}`);
  }
}

/** Keeps the token from scripts, and from requests that other sites make. */
export function tokenCookie(token: string): string {
  return `${COOKIE}=${encodeURIComponent(token)}; HttpOnly; SameSite=Lax; Path=/; Max-Age=31536000`;
}

function carriesToken({ headers }: IncomingMessage, query: URLSearchParams, token: string): boolean {
  const digest = (text: string): Buffer => createHash('sha256').update(text).digest();
  const cookies = new URLSearchParams(headers.cookie?.replace(/;\s*/g, '&'));
  return timingSafeEqual(digest(query.get('token') ?? cookies.get(COOKIE) ?? ''), digest(token));
}

/**
 * Without a token, the Host must be a loopback name, which defeats DNS rebinding. With one, the radio may go by any
 * name. Either way, a request that a page makes must come from a page of ours.
 */
export function denial(request: IncomingMessage, query: URLSearchParams, token?: string): Denial | undefined {
  const { host = '', origin } = request.headers;
  if (token === undefined && !LOOPBACK.test(host.replace(/:\d+$/, ''))) {
    return { status: 403, reason: 'Open the panel as localhost or 127.0.0.1.' };
  }
  if (origin !== undefined && origin.replace(/^https?:\/\//, '') !== host.toLowerCase()) {
    return { status: 403, reason: 'Other sites may not use the panel.' };
  }
  if (token !== undefined && !carriesToken(request, query, token)) {
    return { status: 401, reason: "Add the radio's token to the address: /?token=..." };
  }
  return undefined;
}

/** CURVE keys, which are 32 bytes written as 40 characters of Z85 (ZeroMQ RFC 32). */
import { readFileSync, writeFileSync } from 'node:fs';
import { fileError, InputError } from '../../../hal/errors.js';
import { decodeHeader } from '../message.js';
import { loadZeromq } from './native.js';

const Z85 = '0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ.-:+=^!/*?&<>()[]{}@%$#';

export interface KeyPair {
  publicKey: string;
  secretKey: string;
}

export function toZ85(bytes: Buffer): string {
  let text = '';
  for (let at = 0; at < bytes.length; at += 4) {
    for (let place = 4; place >= 0; place--) text += Z85[Math.floor(bytes.readUInt32BE(at) / 85 ** place) % 85];
  }
  return text;
}

export function isKey(value: unknown): value is string {
  if (typeof value !== 'string' || value.length !== 40) return false;
  const digits = [...value].map((character) => Z85.indexOf(character));
  const wordAt = (at: number): number => digits.slice(at, at + 5).reduce((word, digit) => 85 * word + digit);
  return digits.every((digit, at) => digit >= 0 && (at % 5 > 0 || wordAt(at) < 2 ** 32));
}

export function checkKey(key: string): string {
  if (isKey(key)) return key;
  throw new InputError(`"${key}" is not a CURVE key: it is the 40 characters that "skywave ctl keygen" prints`);
}

export async function newKeyPair(): Promise<KeyPair> {
  return (await loadZeromq()).curveKeyPair();
}

/** Never replaces a file, since a key cannot be made again. */
export function writeKeyPair(path: string, keys: KeyPair): void {
  try {
    writeFileSync(path, `${JSON.stringify({ format: 1, ...keys })}\n`, { flag: 'wx', mode: 0o600, flush: true });
  } catch (error) {
    throw fileError('write', path, error);
  }
}

export function readKeyPair(path: string): KeyPair {
  let text: Buffer;
  try {
    text = readFileSync(path);
  } catch (error) {
    throw fileError('read', path, error);
  }
  const { format, publicKey, secretKey } = decodeHeader(text) ?? {};
  if (format === 1 && isKey(publicKey) && isKey(secretKey)) return { publicKey, secretKey };
  throw new InputError(`${path} is not a key file: make one with "skywave ctl keygen"`);
}

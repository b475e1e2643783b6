/** What a radio is given once, by hand: its own key, the server's, and the root of trust. */
import { join } from 'node:path';
import { InputError } from '../../../hal/errors.js';
import { newKeyPair, type KeyPair } from '../../remote/zeromq/curve.js';
import { readRecord, writeRecord } from '../disk.js';
import type { Keys } from '../release/keys.js';
import { Fleet, type Member } from '../server/fleet.js';

export interface Enrolment extends KeyPair {
  serverKey: string;
  endpoint?: string;
}

/** The TUF metadata that the radio has verified, by role, and when it was enrolled. */
export interface Trust {
  enrolledAtMs: number;
  metadata: Record<string, string>;
}

export const trustPath = (root: string): string => join(root, 'trust.json');

export async function enrol(
  keys: Keys,
  root: string,
  { name, channel, endpoint }: { name?: string; channel: string; endpoint?: string },
): Promise<Member> {
  const enrolment: Enrolment = { ...(await newKeyPair()), serverKey: keys.server.publicKey, endpoint };
  const trust: Trust = { enrolledAtMs: Date.now(), metadata: { root: String(keys.roots.at(-1)) } };
  writeRecord(trustPath(root), trust);
  writeRecord(join(root, 'enrolment.json'), enrolment, 0o600);
  return new Fleet(keys.folder).enrol(enrolment.publicKey, channel, name);
}

export function readEnrolment(root: string): Enrolment & { trust: Trust } {
  const [enrolment, trust] = [readRecord<Enrolment>(join(root, 'enrolment.json')), readRecord<Trust>(trustPath(root))];
  if (!enrolment || !trust) throw new InputError(`${root} is not enrolled: run "skywave update enrol"`);
  return { ...enrolment, trust };
}

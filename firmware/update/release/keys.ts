/**
 * The key folder, and the TUF metadata signed with it. The root key names the others and can stay in a safe. The
 * targets key signs releases. The server has only the online key, for TUF's snapshot and timestamp roles.
 */
import { createPrivateKey, generateKeyPairSync, sign } from 'node:crypto';
import { join } from 'node:path';
import * as tuf from '@tufjs/models';
import { InputError } from '../../../hal/errors.js';
import { newKeyPair, readKeyPair, writeKeyPair, type KeyPair } from '../../remote/zeromq/curve.js';
import { readFile, recordsIn, removeFile, replaceFile, sha256 } from '../disk.js';
import type { Label } from './manifest.js';

export const KEY_NAMES = ['root', 'targets', 'online'] as const;
export type KeyName = (typeof KEY_NAMES)[number];

const ROLES = { root: ['root'], targets: ['targets'], online: ['snapshot', 'timestamp'] };
const LIFETIME_DAYS = { root: 3650, targets: 365, timestamp: 2 };
/** Older releases drop out of targets.json, and can no longer be served. */
const MAX_RELEASES = 200;

type Signed = tuf.Root | tuf.Targets | tuf.Snapshot | tuf.Timestamp;
export type Targets = tuf.Metadata<tuf.Targets>;

export const encodeMetadata = (metadata: tuf.Metadata<Signed>): Buffer => Buffer.from(JSON.stringify(metadata));

function preamble(version: number, days: number): { version: number; specVersion: string; expires: string } {
  const expires = new Date(Date.now() + days * 86_400_000).toISOString().replace(/\.\d+/, '');
  return { version, specVersion: '1.0.31', expires };
}

const metaFileOf = (version: number, bytes: Buffer): tuf.MetaFile =>
  new tuf.MetaFile({ version, length: bytes.length, hashes: { sha256: sha256(bytes) } });

export class Keys {
  /** Every root there has been, the first first, since a radio goes from each to the next. */
  readonly roots: Buffer[] = [];

  static async create(folder: string): Promise<Keys> {
    if (recordsIn(join(folder, 'metadata')).length > 0)
      throw new InputError(`${folder} has keys already, which radios may trust: use "skywave update rotate"`);
    const keys = new Keys(folder);
    keys.rotate(KEY_NAMES);
    writeKeyPair(join(folder, 'server.key'), await newKeyPair());
    return keys;
  }

  static open(folder: string): Keys {
    const keys = new Keys(folder);
    if (keys.roots.length === 0) throw new InputError(`${folder} has no keys: make them with "skywave update keygen"`);
    return keys;
  }

  private constructor(readonly folder: string) {
    for (let root; (root = readFile(this.metadataPath(`${this.roots.length + 1}.root`)));) this.roots.push(root);
  }

  /** For CURVE. */
  get server(): KeyPair {
    return readKeyPair(join(this.folder, 'server.key'));
  }

  /** The latest that was signed in this folder. */
  get targets(): Buffer | undefined {
    return readFile(this.metadataPath('targets'));
  }

  /** Undefined unless it is signed by the present targets key. */
  verifiedTargets(bytes: Buffer | undefined): Targets | undefined {
    try {
      const targets = tuf.Metadata.fromJSON(tuf.MetadataKind.Targets, JSON.parse(String(bytes)));
      this.root.verifyDelegate('targets', targets);
      return targets;
    } catch {
      return undefined;
    }
  }

  /** Replaces the named keys, and signs the root and the releases for a new term. Radios follow by themselves. */
  rotate(names: readonly KeyName[]): void {
    const before = this.roots.length > 0 ? this.root.signed : undefined;
    const kept = before ? (names.includes('targets') ? ['root'] : ['root', 'targets']) : [];
    for (const name of kept as KeyName[]) this.secret(name, this.root.signed);
    const root = new tuf.Root({ ...preamble(this.roots.length + 1, LIFETIME_DAYS.root), consistentSnapshot: false });
    for (const name of KEY_NAMES) {
      const key = before && !names.includes(name) ? publicKey(name, before) : this.newKey(name);
      for (const role of ROLES[name]) root.addKey(key, role);
    }
    const bytes = this.signed(root, 'root', before ? [before, root] : [root]);
    replaceFile(this.metadataPath(`${root.version}.root`), bytes);
    this.roots.push(bytes);
    this.signTargets([], LIFETIME_DAYS.targets);
    if (before) for (const name of names) removeFile(this.keyPath(name, publicKey(name, before)));
  }

  /** Returns the new targets.json. */
  signRelease(label: Label, manifest: Buffer, days = LIFETIME_DAYS.targets): Buffer {
    const hash = sha256(manifest);
    const path = `${label.arch}-${label.abi}-${label.version}-${hash.slice(0, 12)}`;
    const file = { path, length: manifest.length, hashes: { sha256: hash }, unrecognizedFields: { custom: label } };
    return this.signTargets([new tuf.TargetFile(file)], days);
  }

  /** It depends on nothing but the targets, so that several servers agree on it. */
  snapshotOf(targets: Targets): Buffer {
    const { version, specVersion, expires } = targets.signed;
    const meta = { 'targets.json': metaFileOf(version, encodeMetadata(targets)) };
    return this.signed(new tuf.Snapshot({ version, specVersion, expires, meta }), 'online');
  }

  /** Its version is the time of signing, in milliseconds, which gives a radio without a clock the time. */
  timestampOf(targets: Targets, snapshot: Buffer): Buffer {
    const fields = preamble(Date.now(), LIFETIME_DAYS.timestamp);
    const snapshotMeta = metaFileOf(targets.signed.version, snapshot);
    return this.signed(new tuf.Timestamp({ ...fields, snapshotMeta }), 'online');
  }

  private get root(): tuf.Metadata<tuf.Root> {
    return this.parsed(`${this.roots.length}.root`, (json) => tuf.Metadata.fromJSON(tuf.MetadataKind.Root, json));
  }

  private parsed<Metadata>(name: string, parse: (json: never) => Metadata): Metadata {
    try {
      return parse(JSON.parse(String(readFile(this.metadataPath(name)))) as never);
    } catch {
      throw new InputError(`${this.metadataPath(name)} is missing or damaged: restore it from a backup`);
    }
  }

  private signTargets(added: tuf.TargetFile[], days: number): Buffer {
    const isFirst = this.roots.length === 1 && !this.targets;
    const before = isFirst
      ? undefined
      : this.parsed('targets', (json) => tuf.Metadata.fromJSON(tuf.MetadataKind.Targets, json)).signed;
    const targets = new tuf.Targets(preamble((before?.version ?? 0) + 1, days));
    for (const file of [...Object.values(before?.targets ?? {}), ...added].slice(-MAX_RELEASES))
      targets.addTarget(file);
    const bytes = this.signed(targets, 'targets');
    replaceFile(this.metadataPath('targets'), bytes);
    return bytes;
  }

  /** With the key of that name in each of `roots`. */
  private signed(content: Signed, name: KeyName, roots = [this.root.signed]): Buffer {
    const metadata = new tuf.Metadata(content);
    for (const root of roots) {
      const [{ keyID }, secret] = [publicKey(name, root), createPrivateKey(this.secret(name, root))];
      metadata.sign((bytes) => new tuf.Signature({ keyID, sig: sign(null, bytes, secret).toString('hex') }));
    }
    return encodeMetadata(metadata);
  }

  private secret(name: KeyName, root: tuf.Root): Buffer {
    const path = this.keyPath(name, publicKey(name, root));
    const pem = readFile(path);
    if (!pem) throw new InputError(`this needs the ${name} key, and ${path} is not there`);
    return pem;
  }

  private newKey(name: KeyName): tuf.Key {
    const pair = generateKeyPairSync('ed25519');
    const keyVal = { public: pair.publicKey.export({ type: 'spki', format: 'der' }).subarray(-32).toString('hex') };
    // TUF names a key by the hash of its canonical JSON.
    const keyID = sha256(JSON.stringify({ keytype: 'ed25519', keyval: keyVal, scheme: 'ed25519' }));
    const key = new tuf.Key({ keyID, keyType: 'ed25519', scheme: 'ed25519', keyVal });
    replaceFile(this.keyPath(name, key), pair.privateKey.export({ type: 'pkcs8', format: 'pem' }), 0o600);
    return key;
  }

  /** A new key has a new file, so a rotation that is cut short has lost nothing. */
  private keyPath(name: KeyName, { keyID }: tuf.Key): string {
    return join(this.folder, `${name}-${keyID.slice(0, 8)}.key`);
  }

  private metadataPath(name: string): string {
    return join(this.folder, 'metadata', `${name}.json`);
  }
}

function publicKey(name: KeyName, root: tuf.Root): tuf.Key {
  return root.keys[root.roles[ROLES[name][0]].keyIDs[0]];
}

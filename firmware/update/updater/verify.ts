/** TUF's client workflow, run by tuf-js over ZeroMQ. */
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { Updater, type Fetcher, type TargetFile } from 'tuf-js';
import { DownloadHTTPError } from 'tuf-js/dist/error.js';
import { messageOf } from '../../../hal/errors.js';
import { recordsIn, sha256, writeRecord } from '../disk.js';
import { decodeManifest, LABEL, MAX_MANIFEST_BYTES, type Label, type ReleaseFile } from '../release/manifest.js';
import { trustPath, type Trust } from './enrolment.js';
import type { Source } from './source.js';

/** tuf-js reports in words only. */
const EXPLANATIONS: [RegExp, string][] = [
  [/signed by \d+\/\d+ keys/, 'its signature is not by a key that this radio trusts'],
  [/expired/, "it has expired: sign it again, or correct this radio's clock"],
  [/less than current version/, 'it is older than what this radio has already seen'],
];

export interface SignedRelease extends Label {
  target: TargetFile;
}

function fetcherFor(source: Source): Fetcher {
  return {
    async downloadBytes(url, maxBytes) {
      const bytes = await source.readWhole(basename(url), maxBytes);
      if (!bytes) throw new DownloadHTTPError(`the server has no ${basename(url)}`, 404);
      return bytes;
    },
    downloadFile: () => Promise.reject(new Error('a release is fetched in chunks, not as one target file')),
  };
}

/**
 * tuf-js goes by the system clock, and to one that is unset nothing has expired. It cannot be earlier than the radio's
 * enrolment, nor than the signing of the timestamp, which TUF never lets go back.
 */
function checkExpiry({ enrolledAtMs, metadata }: Trust): void {
  const signed = (role: string): { version: number; expires: string } => JSON.parse(metadata[role]).signed;
  const earliestMs = Math.max(enrolledAtMs, signed('timestamp').version);
  const stale = Object.keys(metadata).find((role) => Date.parse(signed(role).expires) <= earliestMs);
  if (stale) throw new Error(`${stale}.json is expired`);
}

/** tuf-js rewrites its files in place, which a power cut could ruin. So it gets a copy, which is then kept whole. */
async function lookUp(name: string, source: Source, root: string, trust: Trust): Promise<TargetFile | undefined> {
  const folder = join(root, 'verifying');
  const pathOf = (role: string): string => join(folder, `${role}.json`);
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder);
  try {
    for (const [role, json] of Object.entries(trust.metadata)) writeFileSync(pathOf(role), json);
    const updater = new Updater({ metadataDir: folder, metadataBaseUrl: 'zeromq:/', fetcher: fetcherFor(source) });
    const target = await updater.getTargetInfo(name).catch((error: unknown) => new Error(messageOf(error)));
    // What was verified is kept even if a later step failed: a key that has been replaced must stay replaced.
    const metadata = Object.fromEntries(recordsIn(folder).map((role) => [role, readFileSync(pathOf(role), 'utf8')]));
    if (Object.values(metadata).every(isJson)) writeRecord(trustPath(root), { ...trust, metadata });
    if (target instanceof Error) throw target;
    checkExpiry({ ...trust, metadata });
    return target;
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** On a full disk, a file may have been written in part. */
function isJson(text: string): boolean {
  try {
    return Boolean(JSON.parse(text));
  } catch {
    return false;
  }
}

/** What the keys that this radio trusts say of the target that the server offers. */
export async function signedRelease(name: string, source: Source, root: string, trust: Trust): Promise<SignedRelease> {
  const target = await lookUp(name, source, root, trust).catch((error: unknown) => {
    const problem = messageOf(error);
    const explanation = EXPLANATIONS.find(([pattern]) => pattern.test(problem))?.[1];
    throw new Error(`the server's metadata is refused: ${explanation ? `${explanation} (${problem})` : problem}`);
  });
  const { data } = LABEL.safeParse(target?.custom);
  if (!target || !data) throw new Error(`the server offers ${name}, which is not a signed release`);
  return { ...data, target };
}

export async function signedFiles({ target }: SignedRelease, source: Source): Promise<ReleaseFile[]> {
  const manifest = await source.readWhole(target.path, Math.min(target.length, MAX_MANIFEST_BYTES));
  if (!manifest || sha256(manifest) !== target.hashes.sha256)
    throw new Error("the release's list of files does not match its signed hash");
  return decodeManifest(manifest);
}

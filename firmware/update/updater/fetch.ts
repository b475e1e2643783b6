/** One visit to the server: report, verify, download, stage. It may be killed at any moment, and run again. */
import { once } from 'node:events';
import { statfsSync, statSync } from 'node:fs';
import { createServer, type Server } from 'node:net';
import type { Clock } from '../../../hal/clock.js';
import { InputError } from '../../../hal/errors.js';
import type { Slots } from '../slots.js';
import { compareVersions, samePlatform, THIS_PLATFORM, type Platform } from '../version.js';
import { Download } from './download.js';
import { readEnrolment, type Trust } from './enrolment.js';
import { Source } from './source.js';
import { SpareSlot } from './spare-slot.js';
import { signedFiles, signedRelease, type SignedRelease } from './verify.js';

const MIB = 2 ** 20;
const PROGRESS_PACE_MS = 500;
/** The part of the progress bar that is for the download. The rest is for filling the slot. */
const DOWNLOAD_SHARE = 0.8;

export interface FetchOptions {
  /** By default, the one given at enrolment. */
  endpoint?: string;
  /** How long the server may be silent or unreachable. */
  timeoutMs: number;
  /** What must stay free on the disk, so that the radio can still store its presets. */
  reserveMiB: number;
  clock: Clock;
}

export type Outcome = 'staged' | 'up to date' | 'nothing offered' | 'on trial';

/** A socket without a file is a lock that the kernel gives back however its holder ends. */
async function lock(root: string): Promise<Server> {
  const { dev, ino } = statSync(root);
  const server = createServer((caller) => caller.destroy()).listen(`\0skywave-update-${dev}-${ino}`);
  await once(server, 'listening').catch(() => {
    throw new Error(`another updater is at work in ${root}: wait for it`);
  });
  return server;
}

/** Whether the release is news. Throws if it must not be taken. */
function isWanted(release: SignedRelease, slots: Slots): boolean {
  const { version } = release;
  const { active, staged, rolledBack } = slots.status;
  const named = ({ arch, abi }: Platform): string => `architecture ${arch} with Node ABI ${abi}`;
  if (!samePlatform(release, THIS_PLATFORM))
    throw new Error(`${version} is refused: it is for ${named(release)}, and this radio has ${named(THIS_PLATFORM)}`);
  const failure = rolledBack.find((one) => one.version === version);
  if (failure) throw new Error(`${version} is refused: it was rolled back, because ${failure.cause}`);
  const order = compareVersions(version, staged ?? active);
  if (order < 0) throw new Error(`${version} is refused: it is older than ${staged ?? active}, which this radio has`);
  return order > 0;
}

function checkRoom(root: string, spare: SpareSlot, download: Download, reserveMiB: number): void {
  const { bsize, bavail } = statfsSync(root);
  // A file wastes less than one block at its end.
  const slotBytes = spare.toWrite.reduce((sum, { bytes }) => sum + bytes + bsize, 0);
  const neededMiB = (slotBytes + download.missingBytes + spare.toFetch.length * bsize) / MIB + reserveMiB;
  const freeMiB = (bsize * bavail) / MIB;
  if (neededMiB <= freeMiB) return;
  const room = `${Math.ceil(neededMiB)} MiB of space and ${root} has ${Math.floor(freeMiB)}`;
  throw new Error(`the disk is too full: the update needs ${room}; nothing was changed`);
}

async function stage(release: SignedRelease, source: Source, slots: Slots, options: FetchOptions): Promise<Outcome> {
  const { version, target } = release;
  const { active, spareFolder } = slots;
  const running = { folder: active.folder, isSlot: active.folder.startsWith(slots.path('slots/')) };
  const spare = new SpareSlot(spareFolder, await signedFiles(release, source), running);
  const download = new Download(slots.path('download'), spare.toFetch);
  checkRoom(slots.root, spare, download, options.reserveMiB);
  let shownAtMs = -Infinity;
  const show = (progress: number): void => {
    if (options.clock.nowMs() - shownAtMs < PROGRESS_PACE_MS) return;
    shownAtMs = options.clock.nowMs();
    slots.showProgress({ phase: 'downloading', version, progress });
  };
  await download.run(source, target.path, (share) => show(DOWNLOAD_SHARE * share));
  slots.unstage();
  // Meanwhile the launcher may have taken what was staged before.
  if (slots.trial || slots.spareFolder !== spareFolder) return 'on trial';
  spare.fill(download, (share) => show(DOWNLOAD_SHARE + (1 - DOWNLOAD_SHARE) * share));
  slots.stage(version);
  download.discard();
  return 'staged';
}

async function visit(source: Source, slots: Slots, trust: Trust, options: FetchOptions): Promise<Outcome> {
  const { offer, halted } = await source.check(slots.status);
  if (halted.includes(slots.staged?.version ?? '')) slots.unstage();
  if (slots.trial) return 'on trial';
  if (offer === undefined) return 'nothing offered';
  const release = await signedRelease(offer, source, slots.root, trust);
  if (!isWanted(release, slots)) return 'up to date';
  const outcome = await stage(release, source, slots, options).catch((error: unknown) => {
    slots.showProgress({ phase: 'failed', version: release.version, progress: 0 });
    throw error;
  });
  slots.showProgress(undefined);
  // The fleet list is worth a try, but the update does not depend on it.
  await source.check(slots.status).catch(() => undefined);
  return outcome;
}

export async function fetchUpdate(
  slots: Slots,
  options: FetchOptions,
): Promise<{ outcome: Outcome; receivedBytes: number }> {
  const { trust, ...enrolment } = readEnrolment(slots.root);
  const endpoint = options.endpoint ?? enrolment.endpoint;
  if (endpoint === undefined) throw new InputError('say where the server is, as in --from tcp://updates.local:5556');
  const held = await lock(slots.root);
  let source: Source | undefined;
  try {
    source = await Source.open(enrolment, endpoint, options.clock, options.timeoutMs);
    return { outcome: await visit(source, slots, trust, options), receivedBytes: source.line.receivedBytes };
  } finally {
    source?.line.close();
    held.close();
  }
}

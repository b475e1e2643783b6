/**
 * A radio's two slots, and which is for what. A small record names the slot of a release, and is renamed as the
 * release advances: staged.json, trial.json, active.json. A rename is atomic, so it is the whole switch. It also
 * hands the slot from the updater to the launcher, which therefore need no lock between them.
 */
import { readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { UpdateStatus } from '../radio/state.js';
import { moveFile, readRecord, recordsIn, removeFile, writeRecord } from './disk.js';
import { compareVersions } from './version.js';

/** What an installation is started by. */
export const ENTRY_POINT = 'dist/firmware/cli/main.js';
export const THIS_INSTALLATION = fileURLToPath(new URL('../../..', import.meta.url));
/** Progress that has not been renewed for this long is that of an updater that has gone. */
const PROGRESS_LASTS_MS = 30_000;

type Role = 'staged' | 'trial' | 'active';

interface Marker {
  version: string;
  slot: 'a' | 'b';
  /** On trial: the starts that have come to nothing. */
  starts?: number;
}

export interface Installed {
  version: string;
  folder: string;
}

export interface Rollback {
  version: string;
  cause: string;
}

export interface SlotStatus {
  active: string;
  staged: string | null;
  trial: string | null;
  rolledBack: Rollback[];
}

export class Slots {
  readonly root: string;
  readonly base: Installed;

  /** `base` is the installation outside the slots, which runs until there is a newer one in them. */
  constructor(root: string, base = THIS_INSTALLATION) {
    this.root = resolve(root);
    this.base = { version: JSON.parse(readFileSync(join(base, 'package.json'), 'utf8')).version, folder: base };
  }

  get active(): Installed {
    const marker = this.read('active');
    return marker && compareVersions(marker.version, this.base.version) >= 0 ? this.installed(marker) : this.base;
  }

  get trial(): (Installed & { starts: number }) | undefined {
    const marker = this.read('trial');
    return marker && { ...this.installed(marker), starts: marker.starts ?? 0 };
  }

  get staged(): Installed | undefined {
    const marker = this.read('staged');
    return marker && compareVersions(marker.version, this.active.version) > 0 ? this.installed(marker) : undefined;
  }

  /** The slot that is not the active one. */
  get spareFolder(): string {
    return join(this.root, 'slots', this.spare);
  }

  get rolledBack(): Rollback[] {
    const versions = recordsIn(this.path('rolled-back')).sort(compareVersions);
    return versions.map((version) => ({ version, cause: 'unknown', ...readRecord(this.rollbackPath(version)) }));
  }

  /** Read in the order in which a release advances, so that one on the move is not missed. */
  get status(): SlotStatus {
    const [staged, trial, active] = [this.staged, this.trial, this.active];
    const { rolledBack } = this;
    return { active: active.version, staged: staged?.version ?? null, trial: trial?.version ?? null, rolledBack };
  }

  /** What the display should say. */
  get news(): UpdateStatus | undefined {
    const { staged } = this;
    if (staged) return { phase: 'ready', version: staged.version, progress: 1 };
    const path = this.path('progress.json');
    const ageMs = Date.now() - (statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0);
    return Math.abs(ageMs) < PROGRESS_LASTS_MS ? readRecord(path) : undefined;
  }

  /** Only for the display, so it neither waits for the medium nor fails. */
  showProgress(progress: UpdateStatus | undefined): void {
    try {
      if (progress) writeFileSync(this.path('progress.json'), JSON.stringify({ format: 1, ...progress }));
      else rmSync(this.path('progress.json'), { force: true });
    } catch {
      // The step that matters will meet the same fault, and report it.
    }
  }

  path(name: string): string {
    return join(this.root, name);
  }

  /** For the updater. Unless a trial has begun, the spare slot is then its own. */
  unstage(): void {
    removeFile(this.path('staged.json'));
  }

  /** For the updater, once all of the spare slot is on the medium. */
  stage(version: string): void {
    writeRecord(this.path('staged.json'), { version, slot: this.spare });
  }

  beginTrial(): void {
    moveFile(this.path('staged.json'), this.path('trial.json'));
  }

  countStarts(starts: number): void {
    writeRecord(this.path('trial.json'), { ...this.read('trial'), starts });
  }

  confirm(): void {
    moveFile(this.path('trial.json'), this.path('active.json'));
  }

  /** The version will not be taken again. */
  condemn({ version, cause }: Rollback): void {
    writeRecord(this.rollbackPath(version), { cause });
  }

  endTrial(): void {
    removeFile(this.path('trial.json'));
  }

  private get spare(): Marker['slot'] {
    return this.read('active')?.slot === 'a' ? 'b' : 'a';
  }

  private read(role: Role): Marker | undefined {
    const marker = readRecord<Marker>(this.path(`${role}.json`));
    return typeof marker?.version === 'string' && ['a', 'b'].includes(marker.slot) ? marker : undefined;
  }

  private installed({ version, slot }: Marker): Installed {
    return { version, folder: join(this.root, 'slots', slot) };
  }

  private rollbackPath(version: string): string {
    return this.path(`rolled-back/${version}.json`);
  }
}

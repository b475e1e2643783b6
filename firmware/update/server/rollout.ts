/** Which radios are offered a version. The rules are files, so they can be changed while the server runs. */
import { join } from 'node:path';
import { readRecord, recordsIn, sha256, writeRecord } from '../disk.js';
import type { Member } from './fleet.js';

const HALT_AFTER_ROLLBACKS = 2;
const EVERY_CHANNEL = '*';

export interface Rollout {
  /** By channel. Until one is named, the version goes to everybody. */
  percent?: Record<string, number>;
  haltAfter: number;
  /** The ids of the radios that have rolled it back. */
  rolledBackBy: string[];
}

export interface RolloutChange {
  channel?: string;
  percent?: number;
  haltAfter?: number;
}

export const isHalted = ({ rolledBackBy, haltAfter }: Rollout): boolean => rolledBackBy.length >= haltAfter;

/** A radio keeps its place as the percentage grows, and has another place for each version. */
export function reaches({ percent }: Rollout, version: string, { id, channel }: Member): boolean {
  if (!percent) return true;
  const place = (100 * parseInt(sha256(`${id} ${version}`).slice(0, 8), 16)) / 2 ** 32;
  return place < (percent[Object.hasOwn(percent, channel) ? channel : EVERY_CHANNEL] ?? 0);
}

export class Rollouts {
  private readonly folder: string;

  constructor(keyFolder: string) {
    this.folder = join(keyFolder, 'rollouts');
  }

  of(version: string): Rollout {
    const rule = readRecord<Partial<Rollout>>(join(this.folder, `${version}.json`));
    return { haltAfter: HALT_AFTER_ROLLBACKS, ...rule, rolledBackBy: recordsIn(join(this.folder, version)) };
  }

  change(version: string, change: RolloutChange): void {
    const { percent, haltAfter } = this.of(version);
    const isAimed = change.channel !== undefined || change.percent !== undefined;
    writeRecord(join(this.folder, `${version}.json`), {
      percent: isAimed ? { ...percent, [change.channel ?? EVERY_CHANNEL]: change.percent ?? 100 } : percent,
      haltAfter: change.haltAfter ?? haltAfter,
    });
  }

  /** Returns false if it was known. */
  noteRollback(version: string, { id }: Member, cause: string): boolean {
    const path = join(this.folder, version, `${id}.json`);
    if (readRecord(path)) return false;
    writeRecord(path, { cause });
    return true;
  }
}

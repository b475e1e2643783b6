/** The radios that may fetch updates, and what each last reported. One file each, so a running server sees changes. */
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { readRecord, recordsIn, sha256, writeRecord } from '../disk.js';
import type { Report } from '../protocol.js';

export interface Member {
  id: string;
  name: string;
  channel: string;
}

type Sighting = Report & { seen: string };

export const idOf = (publicKey: string): string => sha256(publicKey).slice(0, 32);

export class Fleet {
  constructor(private readonly folder: string) {}

  enrol(publicKey: string, channel: string, name?: string): Member {
    const id = idOf(publicKey);
    const fields = { name: name ?? `radio-${id.slice(0, 8)}`, channel };
    writeRecord(this.path('radios', id), fields);
    return { id, ...fields };
  }

  admits(publicKey: string): boolean {
    return existsSync(this.path('radios', idOf(publicKey)));
  }

  member(id: string): Member | undefined {
    const fields = readRecord<Omit<Member, 'id'>>(this.path('radios', id));
    return fields && { id, ...fields };
  }

  /** The time is kept to the minute, so that a radio that keeps asking does not keep the disk busy. */
  note({ id }: Member, report: Report): void {
    const sighting = { ...report, seen: new Date().toISOString().replace(/:[\d.]+Z/, 'Z') };
    const path = this.path('reports', id);
    if (JSON.stringify(readRecord(path)) !== JSON.stringify(sighting)) writeRecord(path, sighting);
  }

  list(): (Member & Partial<Sighting>)[] {
    const members = recordsIn(join(this.folder, 'radios')).flatMap((id) => this.member(id) ?? []);
    return members.map((member) => ({ ...member, ...readRecord<Sighting>(this.path('reports', member.id)) }));
  }

  private path(kind: 'radios' | 'reports', id: string): string {
    return join(this.folder, kind, `${id}.json`);
  }
}

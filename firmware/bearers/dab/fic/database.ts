import { CIF_SECONDS } from '../ofdm/modes.js';
import type { Fig } from './fig.js';

/** The most that one table holds. An ensemble has at most 64 sub-channels, and 63 services. */
export const MAX_TABLE_ENTRIES = 256;

/** How often entries are expired, and FIGs read afresh to keep theirs alive. */
const SWEEP_CIFS = 20;

type Key = number | string;

interface Entry<Value> {
  value: Value;
  fingerprint: string;
  expiresCif: number;
}

/**
 * What the FIC has said. Everything in it is repeated on the air, so what is not heard again is forgotten: that removes
 * what a station has dropped without notice, and the rare damaged FIB whose CRC holds.
 */
export class Database {
  /** Grows with every change of content. */
  revision = 0;
  /** Counts only CIFs whose FIC was heard, so that nothing is forgotten in a tunnel. */
  heardCifs = 0;
  private readonly tables: { expire(): void }[] = [];
  private readonly recent = { revision: 0, figs: new Set<string>() };

  table<Value>(lifeSeconds: number): Table<Value> {
    const table = new Table<Value>(this, lifeSeconds / CIF_SECONDS);
    this.tables.push(table);
    return table;
  }

  countCif(): void {
    if (++this.heardCifs % SWEEP_CIFS !== 0) return;
    for (const table of this.tables) table.expire();
    this.recent.figs.clear();
  }

  /** Most FIGs are sent ten times a second. One that was read a moment ago, with no change since, can be skipped. */
  isRepetition({ type, body }: Fig): boolean {
    const { recent } = this;
    if (recent.revision !== this.revision) recent.figs.clear();
    recent.revision = this.revision;
    const known = recent.figs.size;
    return (
      recent.figs.add(type + Buffer.from(body.buffer, body.byteOffset, body.length).toString('latin1')).size === known
    );
  }
}

export class Table<Value> {
  private readonly entries = new Map<Key, Entry<Value>>();

  constructor(
    private readonly database: Database,
    private readonly lifeCifs: number,
  ) {}

  get size(): number {
    return this.entries.size;
  }

  get(key: Key): Value | undefined {
    return this.entries.get(key)?.value;
  }

  values(): Value[] {
    return Array.from(this.entries.values(), ({ value }) => value);
  }

  /** A repetition keeps the object that is already there. */
  set(key: Key, value: Value): void {
    const fingerprint = JSON.stringify(value);
    const expiresCif = this.database.heardCifs + this.lifeCifs;
    const entry = this.entries.get(key);
    if (entry && entry.fingerprint === fingerprint) entry.expiresCif = expiresCif;
    else if (entry || this.entries.size < MAX_TABLE_ENTRIES) {
      this.entries.set(key, { value, fingerprint, expiresCif });
      this.database.revision++;
    }
  }

  /** For a piece of a list, which is told from the other pieces only by its content. */
  add(value: Value): void {
    this.set(JSON.stringify(value), value);
  }

  remove(isGone: (value: Value) => boolean): void {
    this.drop(({ value }) => isGone(value));
  }

  expire(): void {
    this.drop(({ expiresCif }) => expiresCif <= this.database.heardCifs);
  }

  /** Takes over the entries of `next`, and gives the others only `graceCifs` more to be heard again. */
  adopt(next: Table<Value>, graceCifs: number): void {
    for (const entry of this.entries.values()) entry.expiresCif = this.database.heardCifs + graceCifs;
    for (const [key, { value }] of next.entries) this.set(key, value);
    next.entries.clear();
  }

  private drop(isGone: (entry: Entry<Value>) => boolean): void {
    for (const [key, entry] of this.entries) {
      if (!isGone(entry)) continue;
      this.entries.delete(key);
      this.database.revision++;
    }
  }
}

/**
 * The labels of the ensemble and its services: FIG 1, and the extended labels of FIG 2 (EN 300 401
 * §8.1.13, 8.1.14).
 */
import { Charset, decodeText, displayable } from '../../../data/charsets.js';
import { readRest } from '../../../data/fields.js';
import { BitReader } from '../../../fec/bits.js';
import type { Database, Table } from './database.js';

export const LABEL_BYTES = 16;
const LIFE_SECONDS = 60;
/** What each extension labels, and the width of its id. */
const SUBJECTS: Partial<Record<number, { subject: Subject; idBits: number }>> = {
  0: { subject: 'ensemble', idBits: 16 },
  1: { subject: 'service', idBits: 16 },
  5: { subject: 'service', idBits: 32 },
};

type Subject = 'ensemble' | 'service';

/** An extended label, as far as it has arrived. */
interface Segmented {
  toggle: number;
  charset?: number;
  count?: number;
  segments: (number[] | undefined)[];
}

const labelText = (bytes: Uint8Array, charset: number): string =>
  displayable(decodeText(bytes, charset)).replaceAll('\n', ' ');

export class Labels {
  private readonly plain: Table<string>;
  private readonly extended: Table<string>;
  private readonly partial: Table<Segmented>;

  constructor(database: Database) {
    this.plain = database.table(LIFE_SECONDS);
    this.extended = database.table(LIFE_SECONDS);
    this.partial = database.table(LIFE_SECONDS);
  }

  /** A station that sends both kinds uses the extended one for its own script. */
  of(subject: Subject, id: number): string | undefined {
    return this.extended.get(`${subject} ${id}`) ?? this.plain.get(`${subject} ${id}`);
  }

  readFig1(body: Uint8Array): void {
    const bits = new BitReader(body);
    const [charset, otherEnsemble, key] = [bits.read(4), bits.flag(), readKey(bits)];
    const bytes = bits.bytes(LABEL_BYTES);
    if (key && !otherEnsemble && !bits.overrun) this.plain.set(key, labelText(bytes, charset));
  }

  readFig2(body: Uint8Array): void {
    const bits = new BitReader(body);
    const [toggle, index, hasTextControl, key] = [bits.read(1), bits.read(3), bits.flag(), readKey(bits)];
    if (!key) return;
    const earlier = this.partial.get(key);
    const label: Segmented = earlier?.toggle === toggle ? structuredClone(earlier) : { toggle, segments: [] };
    if (index === 0) {
      label.charset = bits.flag() ? Charset.ucs2 : Charset.utf8;
      label.count = bits.read(3) + 1;
      // The older form has the 16 flags of a short label in place of a text control field.
      bits.skip(hasTextControl ? 4 : 20);
    }
    if (bits.overrun) return;
    label.segments[index] = [...readRest(bits)];
    this.partial.set(key, label);

    const segments = label.segments.slice(0, label.count).filter((segment) => segment !== undefined);
    if (label.charset === undefined || segments.length !== label.count) return;
    this.extended.set(key, labelText(Uint8Array.from(segments.flat()), label.charset));
  }
}

function readKey(bits: BitReader): string | undefined {
  const field = SUBJECTS[bits.read(3)];
  return field && `${field.subject} ${bits.read(field.idBits)}`;
}

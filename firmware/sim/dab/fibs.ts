/** Packs FIGs into fast information blocks (EN 300 401 §5.2). */
import { FIB_DATA_BYTES } from '../../bearers/dab/fic/fig.js';
import type { BitWriter } from '../../fec/bits.js';
import { CRC16 } from '../../fec/crc.js';

const END_MARKER = 0xff;

/** One field of a FIG, with the FIG's type and the byte that opens its data. */
export interface Field {
  type: number;
  header: number;
  bytes: Uint8Array;
}

interface Flags {
  next?: boolean;
  otherEnsemble?: boolean;
  dataService?: boolean;
}

export function fig0(extension: number, bits: BitWriter, { next, otherEnsemble, dataService }: Flags = {}): Field {
  return {
    type: 0,
    header: (next ? 0x80 : 0) | (otherEnsemble ? 0x40 : 0) | (dataService ? 0x20 : 0) | extension,
    bytes: bits.toBytes(),
  };
}

/** At least one FIB. Neighbouring fields of one kind of FIG 0 share their header. */
export function packFibs(fields: Field[]): Uint8Array[] {
  const fibs: number[][] = [[]];
  let open: { header: number; at: number } | undefined;
  for (const { type, header, bytes } of fields) {
    let fib = fibs[fibs.length - 1];
    if (type === 0 && open?.header === header && fib.length + bytes.length <= FIB_DATA_BYTES) {
      fib[open.at] += bytes.length;
    } else {
      if (fib.length + 2 + bytes.length > FIB_DATA_BYTES) fibs.push((fib = []));
      open = type === 0 ? { header, at: fib.length } : undefined;
      fib.push((type << 5) | (1 + bytes.length), header);
    }
    fib.push(...bytes);
  }
  return fibs.map((fib) =>
    CRC16.append(Array.from({ length: FIB_DATA_BYTES }, (_, at) => fib[at] ?? (at === fib.length ? END_MARKER : 0))),
  );
}

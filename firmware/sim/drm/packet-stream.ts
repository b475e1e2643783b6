/** Packet mode and its error correction (ES 201 980 §6.6). */
import { InputError } from '../../../hal/errors.js';
import { concatenate } from '../../data/fields.js';
import { BitWriter } from '../../fec/bits.js';
import { CRC16 } from '../../fec/crc.js';
import { ReedSolomon } from '../../fec/reed-solomon.js';
import { cut } from '../data/text.js';
import { modulo, recent } from '../timeline.js';
import type { PacketsDescription } from './description.js';
import { PACKET_OVERHEAD_BYTES } from './streams.js';

const FEC_PACKET_ID = 3;
const PARITY_BYTES = 16;
const CODE = new ReedSolomon({ parityBytes: PARITY_BYTES, firstRoot: 0 });

interface Piece {
  first: boolean;
  last: boolean;
  data: Uint8Array;
}

function piecesOf(unit: Uint8Array, length: number): Piece[] {
  return cut(unit, length).map((data, i, all) => ({ first: i === 0, last: i === all.length - 1, data }));
}

function writePacket({ first, last, data }: Piece, id: number, continuity: number, length: number): Uint8Array {
  const padded = data.length < length;
  const packet = new Uint8Array(1 + length);
  packet.set(new BitWriter().flag(first).flag(last).write(id, 2).flag(padded).write(continuity, 3).toBytes());
  if (padded) packet[1] = data.length;
  packet.set(data, padded ? 2 : 1);
  return CRC16.append(packet);
}

/** Carousels of data units, which take turns packet by packet. A carousel's place in the list is its packet id. */
export class PacketStream {
  private readonly carousels: Piece[][];
  private readonly length: number;
  private readonly packet: (index: number) => Uint8Array;

  constructor(
    carousels: Uint8Array[][],
    { length, fec }: PacketsDescription,
    private readonly frameBytes: number,
  ) {
    this.length = length;
    this.carousels = carousels.map((units) => units.flatMap((unit) => piecesOf(unit, length)));
    this.packet = fec ? this.withParity(fec.rows, fec.columns) : (index) => this.dataPacket(index);
  }

  logicalFrame(frame: number): Uint8Array {
    const count = this.frameBytes / (this.length + PACKET_OVERHEAD_BYTES);
    return concatenate(Array.from({ length: count }, (_, i) => this.packet(frame * count + i)));
  }

  private dataPacket(index: number): Uint8Array {
    const id = modulo(index, this.carousels.length);
    const turn = Math.floor(index / this.carousels.length);
    const pieces = this.carousels[id];
    return writePacket(pieces[modulo(turn, pieces.length)], id, turn, this.length);
  }

  /** Each cycle is the data packets that fill the table, column by column, and then the parity of its rows. */
  private withParity(rows: number, columns: number): (index: number) => Uint8Array {
    const { length } = this;
    const dataCount = Math.floor((rows * columns) / (length + PACKET_OVERHEAD_BYTES));
    const parityCount = Math.ceil((PARITY_BYTES * rows) / length);
    if (dataCount === 0)
      throw new InputError('the table of the packet FEC holds no whole packet: raise rows or columns');
    const cycle = recent(1, (index) => {
      const packets = Array.from({ length: dataCount }, (_, i) => this.dataPacket(index * dataCount + i));
      const table = concatenate(packets);
      const parity = new Uint8Array(parityCount * length);
      for (let row = 0; row < rows; row++) {
        const word = new Uint8Array(columns + PARITY_BYTES).map((_, column) => table[column * rows + row] ?? 0);
        CODE.encode(word);
        word.subarray(columns).forEach((byte, column) => (parity[column * rows + row] = byte));
      }
      return [...packets, ...piecesOf(parity, length).map((piece, i) => writePacket(piece, FEC_PACKET_ID, i, length))];
    });
    const count = dataCount + parityCount;
    return (index) => cycle(Math.floor(index / count))[modulo(index, count)];
  }
}

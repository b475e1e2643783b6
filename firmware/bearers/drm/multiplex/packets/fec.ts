/** The outer code of a packet stream (ES 201 980 §6.6.5): sets of data packets, each followed by its FEC packets. */
import { ReedSolomon } from '../../../../fec/reed-solomon.js';
import type { PacketFecEntity } from '../sdc.js';
import { PACKET_OVERHEAD_BYTES, readPacket, type Packet } from './packet.js';

const FEC_PACKET_ID = 3;
const PARITY_BYTES = 16;
const MAX_ROWS = 180;
const MAX_COLUMNS = 239;

/** A packet's place in the stream. `bytes` is absent if its frame was lost, and `packet` if its CRC failed. */
export interface Slot {
  bytes?: Uint8Array;
  packet?: Packet;
}

type Table = Pick<PacketFecEntity, 'rows' | 'columns' | 'packetLength'>;

/** The standard also limits a table to 3072 bytes, which stations in service exceed. */
export function isValidTable({ rows, columns, packetLength }: Table): boolean {
  const holdsPacket = packetLength > 0 && rows * columns >= packetLength + PACKET_OVERHEAD_BYTES;
  return holdsPacket && rows <= MAX_ROWS && columns <= MAX_COLUMNS;
}

export class PacketFec {
  private readonly code = new ReedSolomon({ parityBytes: PARITY_BYTES, firstRoot: 0 });
  private readonly packetBytes: number;
  private readonly dataPackets: number;
  /** The latest packets, as many as a set has. Those from before the stream was found count as lost. */
  private readonly recent: Slot[];
  /** The place of the next packet in its set; absent until an FEC packet has shown it. */
  private place?: number;

  /** `deliver` gets each set's data packets in order, with whether they were damaged or lost on arrival. */
  constructor(
    private readonly table: Table,
    private readonly deliver: (packet: Packet | undefined, wasDamaged: boolean) => void,
  ) {
    const { rows, columns, packetLength } = table;
    this.packetBytes = packetLength + PACKET_OVERHEAD_BYTES;
    this.dataPackets = Math.floor((rows * columns) / this.packetBytes);
    const fecPackets = Math.ceil((rows * PARITY_BYTES) / packetLength);
    this.recent = Array.from({ length: this.dataPackets + fecPackets }, () => ({}));
  }

  push(slot: Slot): void {
    this.recent.shift();
    this.recent.push(slot);
    const { packet } = slot;
    if (packet?.id === FEC_PACKET_ID && !packet.padded) {
      if (packet.last) this.place = this.recent.length - 1;
      else if (packet.first) this.place = this.dataPackets;
    }
    if (this.place === undefined) return;
    this.place = (this.place + 1) % this.recent.length;
    if (this.place === 0) this.finishSet();
  }

  private finishSet(): void {
    const slots = this.recent.slice(0, this.dataPackets);
    const cells = slots.some(({ packet }) => !packet) ? this.repairTable() : new Uint8Array();
    slots.forEach(({ packet }, index) => {
      const start = index * this.packetBytes;
      this.deliver(packet ?? readPacket(cells.slice(start, start + this.packetBytes)), !packet);
    });
  }

  /** The table is filled column by column: whole data packets, zeros, and then the data fields of the FEC packets. */
  private repairTable(): Uint8Array {
    const { rows, columns, packetLength } = this.table;
    const cells = new Uint8Array(rows * (columns + PARITY_BYTES) + packetLength);
    const doubtful = new Uint8Array(cells.length);
    this.recent.forEach(({ bytes, packet }, index) => {
      const isData = index < this.dataPackets;
      const start = isData ? index * this.packetBytes : rows * columns + (index - this.dataPackets) * packetLength;
      if (bytes) cells.set(isData ? bytes : bytes.subarray(1, -2), start);
      if (!packet) doubtful.fill(1, start, start + (isData ? this.packetBytes : packetLength));
    });

    const word = new Uint8Array(columns + PARITY_BYTES);
    for (let row = 0; row < rows; row++) {
      const erasures = [...word.keys()].filter((column) => doubtful[row + rows * column]);
      word.forEach((_, column) => (word[column] = cells[row + rows * column]));
      // Most bytes of a damaged packet are right, so a row with too many erasures may still have few errors.
      this.code.correct(word, erasures.length <= PARITY_BYTES ? erasures : []);
      for (const column of erasures) cells[row + rows * column] = word[column];
    }
    return cells;
  }
}

import type { PacketFecEntity } from '../sdc.js';
import { DataUnits } from './data-units.js';
import { isValidTable, PacketFec } from './fec.js';
import { PACKET_OVERHEAD_BYTES, readPacket } from './packet.js';

export interface PacketStreamLayout {
  packetLength: number;
  fec?: PacketFecEntity;
}

/**
 * Turns the logical frames of a packet mode stream into data units. An FEC set can last many minutes, so a unit that
 * arrives whole is delivered at once, and the outer code later adds only those that it has mended.
 */
export class PacketStream {
  private readonly units: DataUnits;
  private readonly fec?: PacketFec;

  constructor(
    private readonly layout: PacketStreamLayout,
    deliver: (packetId: number, unit: Uint8Array) => void,
  ) {
    this.units = new DataUnits(deliver);
    if (layout.fec?.packetLength === layout.packetLength && isValidTable(layout.fec)) {
      const mendedUnits = new DataUnits(deliver);
      this.fec = new PacketFec(layout.fec, (packet, wasDamaged) => mendedUnits.push(packet, wasDamaged));
    }
  }

  /** Called for every logical frame, without its bytes if it is lost. */
  push(frame: Uint8Array | undefined, frameBytes: number): void {
    const packetBytes = this.layout.packetLength + PACKET_OVERHEAD_BYTES;
    for (let end = packetBytes; end <= frameBytes; end += packetBytes) {
      const bytes = frame?.subarray(end - packetBytes, end);
      const packet = bytes && readPacket(bytes);
      this.units.push(packet, true);
      this.fec?.push({ bytes, packet });
    }
  }
}

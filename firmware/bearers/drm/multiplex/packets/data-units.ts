/** Joins packets into data units (ES 201 980 §6.6.3), for each packet id by itself. */
import { concatenate } from '../../../../data/fields.js';
import type { Packet } from './packet.js';

const MAX_DATA_UNIT_BYTES = 8215;
const CONTINUITY_RANGE = 8;

interface Unit {
  pieces: Uint8Array[];
  bytes: number;
  nextContinuity: number;
  /** Damaged packets since its last one. They may have belonged to another id. */
  missed: number;
  wanted: boolean;
}

export class DataUnits {
  private readonly open = new Map<number, Unit>();

  constructor(private readonly deliver: (packetId: number, unit: Uint8Array) => void) {}

  /** Called for every packet, without one if it is damaged. A unit is delivered if any packet of it is `wanted`. */
  push(packet: Packet | undefined, wanted: boolean): void {
    if (!packet) {
      // The continuity index cannot show the loss of a whole turn.
      for (const [id, unit] of this.open) if (++unit.missed >= CONTINUITY_RANGE) this.open.delete(id);
      return;
    }
    const { first, last, id, continuity, data } = packet;
    const unit = first ? { pieces: [], bytes: 0, nextContinuity: continuity, missed: 0, wanted } : this.open.get(id);
    this.open.delete(id);
    if (unit?.nextContinuity !== continuity || unit.bytes + data.length > MAX_DATA_UNIT_BYTES) return;

    if (data.length > 0) unit.pieces.push(data);
    unit.bytes += data.length;
    unit.nextContinuity = (continuity + 1) % CONTINUITY_RANGE;
    unit.missed = 0;
    unit.wanted ||= wanted;
    if (!last) this.open.set(id, unit);
    else if (unit.wanted && unit.bytes > 0) this.deliver(id, concatenate(unit.pieces));
  }
}

import { concatenate } from '../../../data/fields.js';
import { type AudioPacket, type AudioPdu, SEQUENCE_NUMBERS } from './audio-pdu.js';

/** A PDU may run this many packets behind the clock, so the latest losses are told only once they are certain. */
const MAX_LATENCY_PACKETS = 10;
/** Larger than any packet that a PDU can hold whole. */
const MAX_PACKET_BYTES = 1 << 15;

/** Puts one programme's packets in order: one for every packet's worth of time, and nothing for one that is lost. */
export class PacketStream {
  /** The sequence number that is due. */
  private next?: number;
  /** The start of that packet, if the last PDU held it. */
  private begun?: AudioPacket;
  private overdue = 0;

  constructor(private readonly sink: (packet?: AudioPacket) => void) {}

  push({ packets, sequence, continues, breaksOff }: AudioPdu): void {
    const whole = packets.slice(continues);
    let first = sequence;
    const { begun } = this;
    if (
      continues &&
      packets.length > 0 &&
      begun &&
      this.gapTo(sequence) === 1 &&
      begun.bytes.length < MAX_PACKET_BYTES
    ) {
      whole.unshift({ bytes: concatenate([begun.bytes, packets[0].bytes]), good: begun.good && packets[0].good });
      first--;
    }
    this.begun = breaksOff ? whole.pop() : undefined;
    for (let lost = this.gapTo(first); lost > 0; lost--) this.sink();
    for (const packet of whole) this.sink(packet);
    this.next = first + whole.length;
    this.overdue = 0;
  }

  /** A PDU of about `count` packets has not come. */
  miss(count: number): void {
    this.begun = undefined;
    if (this.next === undefined) return;
    for (this.overdue += count; this.overdue > MAX_LATENCY_PACKETS; this.overdue--) {
      this.next = (this.next + 1) % SEQUENCE_NUMBERS;
      this.sink();
    }
  }

  private gapTo(sequence: number): number {
    const half = SEQUENCE_NUMBERS / 2;
    return ((sequence - (this.next ?? sequence) + half) & (SEQUENCE_NUMBERS - 1)) - half;
  }
}

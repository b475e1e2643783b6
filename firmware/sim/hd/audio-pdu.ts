import {
  CONTROL_WIDTHS,
  type ControlWord,
  Expansion,
  FIXED_HEADER_BYTES,
  locatorBits,
  PARITY_BYTES,
} from '../../bearers/hd/transport/audio-pdu.js';
import { HEADER_CODE, HEADER_WORD_BYTES, PACKET_CRC } from '../../bearers/hd/transport/checks.js';

const ANOTHER_FOLLOWS = 0x80;

interface PduContent extends Omit<ControlWord, 'packetCount' | 'expanded' | 'lastServiceDataByte'> {
  programme: number;
  programmeType: number;
  serviceData: number[];
  packets: Uint8Array[];
}

/** It must come to at least 96 bytes. */
export function writeAudioPdu({ programme, programmeType, serviceData, packets, ...given }: PduContent): Uint8Array {
  const expansion = [
    ANOTHER_FOLLOWS | (Expansion.programme << 4) | (programme << 1),
    ANOTHER_FOLLOWS | (Expansion.type << 4) | (programmeType >> 7),
    programmeType & 0x7f,
  ];
  const locators = new Uint8Array(Math.ceil((packets.length * locatorBits(given)) / 8));
  const front = Uint8Array.of(...new Uint8Array(FIXED_HEADER_BYTES), ...locators, ...expansion, ...serviceData);
  const pdu = Buffer.concat([front, ...packets.map((packet) => PACKET_CRC.append(packet))]);

  let position = 8 * PARITY_BYTES;
  const put = (value: number, width: number): void => {
    for (let bit = 0; bit < width; bit++, position++) pdu[position >> 3] |= ((value >> bit) & 1) << (position & 7);
  };
  let last = front.length - 1;
  const control: ControlWord = { ...given, packetCount: packets.length, expanded: 1, lastServiceDataByte: last };
  for (const [name, width] of Object.entries(CONTROL_WIDTHS)) put(control[name as keyof ControlWord], width);
  for (const { length } of packets) put((last += length + 1), locatorBits(given));

  const word = pdu.subarray(0, HEADER_WORD_BYTES).reverse();
  HEADER_CODE.encode(word);
  word.reverse();
  return pdu;
}

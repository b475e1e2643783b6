/** DAB+ audio super frames (TS 102 563 §5 and 6). */
import {
  fireCode,
  forEachWord,
  FRAMES_PER_SUPER_FRAME,
  headerBytes,
  OUTER_CODE,
  readAudioParameters,
  WORD_BYTES,
  WORD_DATA_BYTES,
} from '../../bearers/dab/service/super-frame.js';
import { BitWriter } from '../../fec/bits.js';
import { CRC16 } from '../../fec/crc.js';
import { AacEncoder } from '../aac/encoder.js';
import { modulo } from '../timeline.js';
import type { Programme } from '../transmitter.js';
import type { ServiceDescription } from './description.js';
import { padTimeline } from './pad.js';

const CRC_BYTES = 2;

/** `writeUnit` makes an access unit of exactly `bytes`, to which the CRC is added. */
export function writeSuperFrame(
  kbps: number,
  parameters: number,
  writeUnit: (unit: number, bytes: number) => Uint8Array,
): Uint8Array {
  const { units } = readAudioParameters(parameters);
  const superFrame = new Uint8Array((kbps / 8) * WORD_BYTES);
  const room = (kbps / 8) * WORD_DATA_BYTES - headerBytes(units);
  const startOf = (unit: number): number => headerBytes(units) + Math.floor((unit * room) / units);
  const header = new BitWriter().write(parameters, 24);
  for (let unit = 0; unit < units; unit++) {
    if (unit > 0) header.write(startOf(unit), 12);
    superFrame.set(CRC16.append(writeUnit(unit, startOf(unit + 1) - startOf(unit) - CRC_BYTES)), startOf(unit));
  }
  superFrame.set(header.toBytes());
  new DataView(superFrame.buffer).setUint16(0, fireCode(superFrame));
  forEachWord(superFrame, (word) => OUTER_CODE.encode(word));
  return superFrame;
}

/** Any logical frame of a service. Super frame n holds the programme from n × 120 ms on. */
export function audioFrames(
  service: ServiceDescription,
  programme: Programme,
): (frame: number, kbps: number) => Uint8Array {
  const { rateHz, stereo } = service;
  const parameters = (rateHz === 48_000 ? 0x40 : 0) | (stereo ? 0x10 : 0);
  const { units, format } = readAudioParameters(parameters);
  const encoder = new AacEncoder(programme, { rateHz, channels: stereo ? 2 : 1 });
  const padOf = padTimeline(service, format.frameSeconds);
  let held: { index: number; bytes: Uint8Array } | undefined;
  return (frame, kbps) => {
    const index = Math.floor(frame / FRAMES_PER_SUPER_FRAME);
    if (held?.index !== index) {
      const encode = (unit: number, bytes: number): Uint8Array =>
        encoder.plainFrame(index * units + unit, bytes, padOf(index * units + unit));
      held = { index, bytes: writeSuperFrame(kbps, parameters, encode) };
    }
    const length = held.bytes.length / FRAMES_PER_SUPER_FRAME;
    const at = modulo(frame, FRAMES_PER_SUPER_FRAME) * length;
    return held.bytes.subarray(at, at + length);
  };
}

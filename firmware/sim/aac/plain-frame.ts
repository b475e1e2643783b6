import { BitWriter } from '../../fec/bits.js';
import type { Quantiser } from './quantiser.js';
import { globalGain, sentBands, writeBands, writeSpectrum, writeWindow } from './side-info.js';

const ELEMENT = { single: 0, pair: 1, data: 4, fill: 6, end: 7 };
const ID_BITS = 3;

/**
 * An AAC-LC raw data block (ISO/IEC 14496-3 §4.4.2.1) of exactly `bytes`, which opens with `data`, if there is any,
 * in a data stream element. Returns nothing if it does not fit.
 */
export function writePlainFrame(channels: Quantiser[], bytes: number, data?: Uint8Array): Uint8Array | undefined {
  const bits = new BitWriter();
  if (data?.length) {
    bits.write(ELEMENT.data, ID_BITS).write(0, 5).write(Math.min(data.length, 255), 8);
    if (data.length >= 255) bits.write(data.length - 255, 8);
    bits.bytes(data);
  }
  writeAudio(bits, channels);
  if (bits.length + ID_BITS > 8 * bytes) return undefined;
  fill(bits, 8 * bytes - ID_BITS);
  return bits.write(ELEMENT.end, ID_BITS).toBytes();
}

function writeAudio(bits: BitWriter, channels: Quantiser[]): void {
  const pair = channels.length === 2;
  bits.write(pair ? ELEMENT.pair : ELEMENT.single, ID_BITS).write(0, 4);
  // A pair shares one window, which comes first. A single channel has its own, after the global gain.
  if (pair) writeWindow(bits.flag(true), channels, 'plain');
  for (const [channel, bands] of sentBands(channels).entries()) {
    bits.write(globalGain(bands), 8);
    if (!pair) writeWindow(bits, channels, 'plain');
    writeBands(bits, bands, 'plain');
    bits.write(0, 3); // no pulses, noise shaping or gain control
    writeSpectrum(bits, bands, channels[channel].values);
  }
}

/** Adds fill elements until less than a byte is missing, since decoders refuse whole bytes after the end. */
function fill(bits: BitWriter, toBits: number): void {
  while (toBits - bits.length >= 8) {
    const count = Math.min(14, (toBits - bits.length - ID_BITS - 4) >> 3);
    bits.write(ELEMENT.fill, ID_BITS).write(count, 4).bytes(new Uint8Array(count));
  }
}

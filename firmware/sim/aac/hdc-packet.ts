import { BitWriter } from '../../fec/bits.js';
import type { Quantiser } from './quantiser.js';
import { globalGain, sentBands, writeBands, writeSpectrum, writeWindow } from './side-info.js';

/** A packet of exactly `bytes`, whose block type is its number of channels. Returns nothing if it does not fit. */
export function writeHdcPacket(channels: Quantiser[], bytes: number): Uint8Array | undefined {
  const bits = new BitWriter().write(channels.length, 3);
  writeWindow(bits, channels, 'hdc');
  bits.write(0, channels.length); // no noise shaping
  for (const [channel, bands] of sentBands(channels).entries()) {
    writeBands(bits.write(globalGain(bands), 8), bands, 'hdc');
    writeSpectrum(bits, bands, channels[channel].values);
  }
  bits.write(0, 4); // no SBR
  if (bits.length > 8 * bytes) return undefined;
  const packet = new Uint8Array(bytes);
  packet.set(bits.toBytes());
  return packet;
}

import { BitWriter } from '../../fec/bits.js';
import { CRC8 } from '../../fec/crc.js';
import type { Quantiser } from './quantiser.js';
import { reorder } from './reordering.js';
import { globalGain, sentBands, writeBands, writeWindow } from './side-info.js';

/**
 * The error-robust frame of ES 201 980 §5.4.1, with its CRC byte in front and stuffed to `bytes` in all. Returns
 * nothing if it does not fit.
 */
export function writeDrmFrame(channels: Quantiser[], bytes: number): Uint8Array | undefined {
  const bits = new BitWriter();
  const spectra: Uint8Array[] = [];
  writeWindow(bits, channels, 'drm');
  for (const [channel, bands] of sentBands(channels).entries()) {
    const reordered = reorder(bands, channels[channel].values);
    if (!reordered) return undefined;
    bits.write(0, 2); // neither noise shaping nor long-term prediction
    bits.write(globalGain(bands), 8);
    writeBands(bits, bands, 'drm');
    bits.write(reordered.bits.length, 14).write(reordered.longestWord, 6);
    spectra.push(reordered.bits);
  }
  const sideInfo = bits.toBytes();
  let position = 8 + bits.length;
  if (spectra.reduce((sum, spectrum) => sum + spectrum.length, position) > 8 * bytes) return undefined;

  const frame = new Uint8Array(bytes);
  frame[0] = CRC8.of(sideInfo, bits.length);
  frame.set(sideInfo, 1);
  for (const spectrum of spectra) {
    for (let i = 0; i < spectrum.length; i++, position++) frame[position >> 3] |= spectrum[i] << (~position & 7);
  }
  return frame;
}

/**
 * HDC holds the fields of HE-AAC in another order. The nearest standard syntax is error-resilient scalable AAC
 * (ISO/IEC 14496-3 §4.4.2.2), whose SBR data is the same bit for bit.
 */
import { BitReader, BitWriter } from '../../fec/bits.js';
import { readSbrHeader, type SbrBands } from './sbr-bands.js';
import { skipSbrData } from './sbr-walk.js';
import { skipNoiseShaping, skipSideInfo, skipSpectrum, type Windows } from './walk.js';

const STEREO_BLOCKS = [2, 7];
const SHORT_WINDOWS = 2;
const MID_SIDE_BY_BAND = 1;
/** A fill element's id, and a flag. */
const SBR_FOLLOWS = 0b1101;
/** The extension type of SBR data without a CRC. */
const SBR_EXTENSION = 13;

/** From one bit of a packet up to another. */
type Span = [from: number, to: number];

export interface Packet {
  bytes: Uint8Array;
  windows: Windows;
  /** The window's sequence and shape. */
  window: [number, number];
  /** The band count, the grouping and the mid/side mask. */
  layout: Span;
  channels: { noiseShaping?: Span; sideInfo: Span; spectrum: Span }[];
  /** The bands of the latest SBR header, and this packet's data if it can be read. */
  sbrBands?: SbrBands;
  sbr?: Span;
}

/** An AudioSpecificConfig: one layer at 22.05 kHz that uses none of the resilience tools. SBR shows only in the data. */
export function configFor(channels: number): Uint8Array {
  return new BitWriter().write(20, 5).write(7, 4).write(channels, 4).write(0b001, 3).write(0, 9).toBytes();
}

function readWindows(bits: BitReader, sequence: number, stereo: boolean): Windows {
  const shape = sequence === SHORT_WINDOWS ? 'short' : 'long';
  const bands = bits.read(shape === 'short' ? 4 : 6);
  const groups = [1];
  for (let window = 1; shape === 'short' && window < 8; window++) {
    if (bits.flag()) groups[groups.length - 1]++;
    else groups.push(1);
  }
  if (stereo && bits.read(2) === MID_SIDE_BY_BAND) bits.skip(bands * groups.length);
  return { shape, bands, groups };
}

/** Gives nothing for a packet that makes no sense. `sbrBands` are those of the packet before. */
export function readPacket(bytes: Uint8Array, sbrBands?: SbrBands): Packet | undefined {
  const bits = new BitReader(bytes);
  const spanFrom = (from: number): Span => [from, bits.position];
  const stereo = STEREO_BLOCKS.includes(bits.read(3));
  if (bits.flag()) return undefined;
  const shape = bits.read(1);
  const sequence = bits.read(2);
  const layoutFrom = bits.position;
  const windows = readWindows(bits, sequence, stereo);
  const packet: Packet = {
    bytes,
    windows,
    window: [sequence, shape],
    layout: spanFrom(layoutFrom),
    channels: [],
    sbrBands,
  };

  const shapings = [readNoiseShaping(bits, windows)];
  if (stereo) shapings.push(readNoiseShaping(bits, windows));
  for (const noiseShaping of shapings) {
    const from = bits.position;
    const sections = skipSideInfo(bits, windows);
    if (!sections) return undefined;
    const sideInfo = spanFrom(from);
    skipSpectrum(bits, bytes, sections);
    packet.channels.push({ noiseShaping, sideInfo, spectrum: spanFrom(sideInfo[1]) });
  }
  if (bits.overrun) return undefined;
  if (bits.read(4) === SBR_FOLLOWS) readSbr(bits, packet);
  return packet;
}

function readNoiseShaping(bits: BitReader, windows: Windows): Span | undefined {
  if (!bits.flag()) return undefined;
  const from = bits.position;
  skipNoiseShaping(bits, windows);
  return [from, bits.position];
}

function readSbr(bits: BitReader, packet: Packet): void {
  const from = bits.position;
  if (bits.flag()) packet.sbrBands = readSbrHeader(bits);
  if (!packet.sbrBands) return;
  skipSbrData(bits, packet.sbrBands, packet.channels.length === 2);
  if (!bits.overrun) packet.sbr = [from, bits.position];
}

export function writeScalable({ bytes, windows, window, layout, channels, sbr }: Packet): Uint8Array {
  const bits = new BitWriter().write(0, 1).write(window[0], 2).write(window[1], 1);
  const copy = ([from, to]: Span): BitWriter => bits.copy(new BitReader(bytes, from), to - from);
  copy(layout);
  for (const { noiseShaping, sideInfo, spectrum } of channels) {
    bits.flag(noiseShaping !== undefined).flag(false); // no long-term prediction
    copy(sideInfo);
    if (noiseShaping && windows.shape === 'long') bits.write(1, 2);
    if (noiseShaping) copy(noiseShaping);
    copy(spectrum);
  }
  if (sbr) {
    bits.write(SBR_EXTENSION, 4);
    // Its extension is left out: that is a parametric stereo which FDK does not know.
    copy(sbr).flag(false);
  }
  return bits.toBytes();
}

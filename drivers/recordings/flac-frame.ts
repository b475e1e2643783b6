/** One FLAC frame (RFC 9639 §9). */

export interface FlacInfo {
  channels: number;
  bits: number;
  maxBlock: number;
}

export interface FlacFrame {
  /** The position of its first sample in the stream. */
  first: number;
  length: number;
  bytes: number;
}

const FIXED_PREDICTORS = [[], [1], [2, -1], [3, -3, 1], [4, -6, 4, -1]];
const [LEFT_SIDE, SIDE_RIGHT, MID_SIDE] = [8, 9, 10];

/** Both checks start from zero, and so give zero over data that ends in its own check. */
function checker(width: number, polynomial: number): (bytes: Uint8Array) => boolean {
  const mask = (1 << width) - 1;
  const table = Uint16Array.from({ length: 256 }, (_, byte) => {
    let register = byte << (width - 8);
    for (let bit = 0; bit < 8; bit++) register = ((register << 1) ^ (register >> (width - 1) ? polynomial : 0)) & mask;
    return register;
  });
  return (bytes) => bytes.reduce((sum, byte) => ((sum << 8) & mask) ^ table[(sum >> (width - 8)) ^ byte], 0) === 0;
}
const headerHolds = checker(8, 0x07);
const frameHolds = checker(16, 0x8005);

/** Reads through a 32-bit window, which Rice codes need to be quick. Past the end it reads zeros. */
class Bits {
  position = 0;

  constructor(private readonly data: Uint8Array) {}

  get overrun(): boolean {
    return this.position > 8 * this.data.length;
  }

  unsigned(width: number): number {
    if (width > 24) return this.unsigned(width - 24) * 2 ** 24 + this.unsigned(24);
    const value = width === 0 ? 0 : this.window() >>> (32 - width);
    this.position += width;
    return value;
  }

  signed(width: number): number {
    const value = this.unsigned(width);
    return value >= 2 ** (width - 1) ? value - 2 ** width : value;
  }

  /** The number of zeros before the next one. */
  unary(): number {
    const start = this.position;
    while (this.window() >>> 8 === 0 && !this.overrun) this.position += 24;
    this.position += Math.clz32(this.window()) + 1;
    return this.position - start - 1;
  }

  /** At least 25 of its bits are real. */
  private window(): number {
    const { data } = this;
    const at = this.position >> 3;
    return ((data[at] << 24) | (data[at + 1] << 16) | (data[at + 2] << 8) | data[at + 3]) << (this.position & 7);
  }
}

function readResidual(bits: Bits, samples: Float64Array, order: number): boolean {
  const parameterWidth = 4 + bits.unsigned(2);
  const partition = samples.length / 2 ** bits.unsigned(4);
  if (parameterWidth > 5 || !Number.isInteger(partition) || partition < order) return false;
  for (let i = order, end = partition; end <= samples.length && !bits.overrun; end += partition) {
    const parameter = bits.unsigned(parameterWidth);
    if (parameter === 2 ** parameterWidth - 1) {
      for (const width = bits.unsigned(5); i < end; i++) samples[i] = bits.signed(width);
    }
    for (; i < end; i++) {
      const folded = (bits.unary() << parameter) | bits.unsigned(parameter);
      samples[i] = (folded >>> 1) ^ -(folded & 1);
    }
  }
  return true;
}

function readPredicted(bits: Bits, samples: Float64Array, type: number, width: number): boolean {
  const linear = type >= 32;
  const order = linear ? type - 31 : type - 8;
  if (order < 0 || (!linear && order > 4)) return false;
  for (let i = 0; i < order; i++) samples[i] = bits.signed(width);
  const precision = linear ? bits.unsigned(4) + 1 : 0;
  const scale = linear ? 2 ** -bits.signed(5) : 1;
  const weights = linear ? Array.from({ length: order }, () => bits.signed(precision)) : FIXED_PREDICTORS[order];
  if (!readResidual(bits, samples, order)) return false;
  for (let i = order; i < samples.length; i++) {
    let prediction = 0;
    for (let age = 0; age < order; age++) prediction += weights[age] * samples[i - 1 - age];
    samples[i] += Math.floor(prediction * scale);
  }
  return true;
}

function readSubframe(bits: Bits, samples: Float64Array, fullWidth: number): boolean {
  const type = bits.unsigned(7);
  const wasted = bits.unsigned(1) ? bits.unary() + 1 : 0;
  const width = fullWidth - wasted;
  if (width < 1 || type > 63) return false;
  if (type === 0) samples.fill(bits.signed(width));
  else if (type === 1) for (let i = 0; i < samples.length; i++) samples[i] = bits.signed(width);
  else if (!readPredicted(bits, samples, type, width)) return false;
  if (wasted > 0) for (let i = 0; i < samples.length; i++) samples[i] *= 2 ** wasted;
  return !bits.overrun;
}

function restoreStereo([left, right]: Float64Array[], length: number, layout: number): void {
  for (let i = 0; i < length; i++) {
    if (layout === MID_SIDE) left[i] += Math.ceil(right[i] / 2);
    if (layout === SIDE_RIGHT) left[i] += right[i];
    else right[i] = left[i] - right[i];
  }
}

/** A number coded in the manner of UTF-8. */
function readCount(bits: Bits): number {
  let ones = 0;
  while (ones < 7 && bits.unsigned(1)) ones++;
  let count = bits.unsigned(ones === 7 ? 1 : 7 - ones);
  for (; ones > 1; ones--) count = 64 * count + (bits.unsigned(8) & 63);
  return count;
}

function readBlockLength(bits: Bits, code: number): number {
  if (code === 6 || code === 7) return bits.unsigned(8 * (code - 5)) + 1;
  return code === 1 ? 192 : code < 6 ? 144 << code : 1 << code;
}

/** Decodes the frame at the start of `data` into a plane for each channel, if a whole, undamaged one is there. */
export function readFlacFrame(data: Uint8Array, info: FlacInfo, planes: Float64Array[]): FlacFrame | undefined {
  const bits = new Bits(data);
  if (bits.unsigned(15) !== 0x7ffc) return undefined;
  const [countsSamples, lengthCode, rateCode, layout] = [1, 4, 4, 4, 4].map((width) => bits.unsigned(width));
  const first = readCount(bits) * (countsSamples ? 1 : info.maxBlock);
  const length = readBlockLength(bits, lengthCode);
  bits.position += 8 + (rateCode === 12 ? 8 : rateCode > 12 ? 16 : 0);
  if (!headerHolds(data.subarray(0, bits.position / 8)) || length > info.maxBlock || layout > MID_SIDE)
    return undefined;
  if ((layout < LEFT_SIDE ? layout + 1 : 2) !== info.channels) return undefined;

  const side = layout < LEFT_SIDE ? -1 : Number(layout !== SIDE_RIGHT);
  if (!planes.every((plane, at) => readSubframe(bits, plane.subarray(0, length), info.bits + Number(at === side)))) {
    return undefined;
  }
  const bytes = Math.ceil(bits.position / 8) + 2;
  if (bytes > data.length || !frameHolds(data.subarray(0, bytes))) return undefined;
  if (side >= 0) restoreStereo(planes, length, layout);
  return { first, length, bytes };
}

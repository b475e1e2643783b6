import type { SampleFormat } from './sample-stream.js';

/** Converts `output.length` samples. */
export type Converter = (input: Uint8Array, output: Int16Array) => void;

/** The typical magnitude is left alone within this range, and otherwise brought to the level below. */
const LEVEL_RANGE = { low: 100, high: 28_000 };
const WANTED_LEVEL = 4096;
/** The gain rises only after this many weak samples, so that a pause such as DAB's null symbol leaves it alone. */
const PATIENCE_SAMPLES = 1 << 16;
const LEVEL_PROBES = 127;

/** Reads one sample, with full scale at 1. */
function wideReader({ type, bytes, bigEndian }: SampleFormat): (view: DataView, at: number) => number {
  const little = !bigEndian;
  if (type === 'float' && bytes === 4) return (view, at) => view.getFloat32(at, little);
  if (type === 'float') return (view, at) => view.getFloat64(at, little);
  if (type === 'unsigned') return (view, at) => view.getUint32(at, little) / 2 ** 31 - 1;
  if (bytes === 4) return (view, at) => view.getInt32(at, little) / 2 ** 31;
  return (view, at) =>
    (256 * view.getInt16(at + Number(little), little) + view.getUint8(little ? at : at + 2)) / 2 ** 23;
}

/** The ninth decile ignores clicks and corrupt values. Zeros are left out, for silent channels and silent starts. */
function typicalMagnitude(count: number, sample: (index: number) => number): number | undefined {
  const probes = Array.from({ length: LEVEL_PROBES }, (_, i) =>
    Math.abs(sample(Math.floor((i * count) / LEVEL_PROBES))),
  );
  const sorted = probes.filter((probe) => probe > 1e-30 && probe < 1e30).sort((a, b) => a - b);
  return sorted.at(Math.floor(0.9 * sorted.length));
}

function wideConverter(format: SampleFormat, keepLevel: boolean): Converter {
  const read = wideReader(format);
  const { bytes } = format;
  let gain = 32768;
  let weakSamples = PATIENCE_SAMPLES;
  return (input, output) => {
    const view = new DataView(input.buffer, input.byteOffset, input.length);
    const level = keepLevel ? undefined : typicalMagnitude(output.length, (index) => read(view, index * bytes));
    if (level) {
      weakSamples = level * gain < LEVEL_RANGE.low ? weakSamples + output.length : 0;
      const misfit = weakSamples > PATIENCE_SAMPLES || level * gain > LEVEL_RANGE.high;
      if (misfit) gain = 2 ** Math.round(Math.log2(WANTED_LEVEL / level));
    }
    for (let i = 0; i < output.length; i++) {
      const value = Math.floor(read(view, i * bytes) * gain + 0.5);
      output[i] = value > 32767 ? 32767 : value < -32768 ? -32768 : value;
    }
  };
}

/** Four samples at a time, since these formats come at millions a second. Unsigned bytes are centred on 127.5. */
function byteConverter(unsigned: boolean): Converter {
  const flip = unsigned ? 0x80808080 : 0;
  return (input, output) => {
    const from = new DataView(input.buffer, input.byteOffset, input.length);
    const to = new DataView(output.buffer, output.byteOffset, output.byteLength);
    const whole = output.length & ~3;
    for (let i = 0; i < whole; i += 4) {
      const four = from.getInt32(i, true);
      to.setInt32(2 * i, (((four & 0xff) << 8) | ((four & 0xff00) << 16)) ^ flip, true);
      to.setInt32(2 * i + 4, (((four >> 8) & 0xff00) | (four & 0xff000000)) ^ flip, true);
    }
    for (let i = whole; i < output.length; i++) output[i] = (input[i] << 8) ^ flip;
  };
}

export function isReadable({ type, bytes }: SampleFormat): boolean {
  return { float: [4, 8], signed: [1, 2, 3, 4], unsigned: [1, 2, 4] }[type].includes(bytes);
}

/** Formats wider than 16 bits may hold a signal at any level, so unless `keepLevel` is set they get a gain that fits. */
export function sixteenBitConverter(format: SampleFormat, keepLevel: boolean): Converter {
  const unsigned = format.type === 'unsigned';
  if (format.bytes > 2) return wideConverter(format, keepLevel);
  if (format.bytes === 1) return byteConverter(unsigned);
  return (input, output) => {
    const bytes = Buffer.from(output.buffer, output.byteOffset, output.byteLength);
    bytes.set(input);
    if (format.bigEndian) bytes.swap16();
    if (unsigned) for (let i = 0; i < output.length; i++) output[i] ^= 0x8000;
  };
}

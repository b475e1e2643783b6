import { createWriteStream } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import type { RawFormat } from '../../../drivers/recordings/raw.js';
import { WavWriter } from '../../../drivers/recordings/wav-writer.js';
import { fileError } from '../../../hal/errors.js';

/** The RMS magnitude as a share of full scale, which leaves 18 dB for peaks. */
const LEVEL = 1 / 8;

const FORMS = {
  cu8: { Samples: Uint8Array, fullScale: 127.5, zero: 127.5 },
  cs8: { Samples: Int8Array, fullScale: 127, zero: 0 },
  cs16: { Samples: Int16Array, fullScale: 32_767, zero: 0 },
};

/** Scales in place, by one gain for the whole signal. The first block shows what noise and interference add to `power`. */
export function* levelled(blocks: Iterable<Float32Array>, power: number): Generator<Float32Array> {
  let gain: number | undefined;
  for (const iq of blocks) {
    gain ??=
      LEVEL / Math.sqrt(Math.max(power, iq.reduce((sum, value) => sum + value * value, 0) / (iq.length / 2 || 1)));
    for (let i = 0; i < iq.length; i++) iq[i] *= gain;
    yield iq;
  }
}

function quantise(values: Float32Array, format: keyof typeof FORMS): ArrayBuffer {
  const { Samples, fullScale, zero } = FORMS[format];
  const samples = new Samples(values.length);
  for (let i = 0; i < values.length; i++)
    samples[i] = Math.round(zero + fullScale * Math.max(-1, Math.min(1, values[i])));
  return samples.buffer;
}

/** One channel holds the real part alone. */
export function writeWav(path: string, blocks: Iterable<Float32Array>, rateHz: number, channels: 1 | 2): void {
  const writer = new WavWriter(path, rateHz, channels);
  for (const iq of blocks) {
    const values = channels === 2 ? iq : iq.filter((_, i) => i % 2 === 0);
    writer.write(new Int16Array(quantise(values, 'cs16')));
  }
  writer.close();
}

/** `-` is standard output. */
export async function writeRaw(path: string, blocks: Iterable<Float32Array>, format: RawFormat): Promise<void> {
  function* bytes(): Generator<Uint8Array> {
    for (const iq of blocks) yield new Uint8Array(format === 'cf32' ? iq.slice().buffer : quantise(iq, format));
  }
  try {
    await pipeline(bytes(), path === '-' ? process.stdout : createWriteStream(path));
  } catch (error) {
    throw fileError('write', path, error);
  }
}

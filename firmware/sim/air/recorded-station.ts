import { mkdtempSync, openSync, readSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { Recording } from '../../../drivers/recordings/recording.js';
import { fileError, InputError } from '../../../hal/errors.js';
import { Arena } from '../../dsp/arena.js';
import { Downconverter } from '../../dsp/downconverter.js';
import { modulo } from '../timeline.js';
import type { Transmitter } from '../transmitter.js';
import type { RecordingDescription } from './recording-table.js';

const PIECE_FRAMES = 4096;
/** The customary intermediate frequency of a receiver that feeds a sound card. */
const REAL_CENTRE_HZ = 12_000;
const USABLE = 0.88;

/** Samples in a nameless temporary file, so that any part of a long recording is at hand and none is in memory. */
class Spool {
  frames = 0;
  energy = 0;
  private readonly file: number;
  private readonly pairs = new Int16Array(2 * PIECE_FRAMES + 256);

  constructor() {
    const folder = mkdtempSync(join(tmpdir(), 'skywave-'));
    this.file = openSync(join(folder, 'samples'), 'w+');
    rmSync(folder, { recursive: true });
  }

  append(re: Int16Array, im: Int16Array, frames: number): void {
    const { pairs } = this;
    for (let i = 0; i < frames; i++) {
      pairs[2 * i] = re[i];
      pairs[2 * i + 1] = im[i];
      this.energy += re[i] * re[i] + im[i] * im[i];
    }
    try {
      writeFileSync(this.file, pairs.subarray(0, 2 * frames));
    } catch (error) {
      throw fileError('keep a copy of the recording in', tmpdir(), error);
    }
    this.frames += frames;
  }

  /** At unit mean power, and round and round. */
  render(startFrame: number, iq: Float32Array): void {
    const { pairs } = this;
    const scale = Math.sqrt(this.frames / this.energy);
    for (let done = 0; done < iq.length;) {
      const frame = modulo(startFrame + done / 2, this.frames);
      const count = Math.min(iq.length - done, pairs.length, 2 * (this.frames - frame));
      readSync(this.file, pairs, 0, 2 * count, 4 * frame);
      for (let i = 0; i < count; i++) iq[done++] = scale * pairs[i];
    }
  }
}

export function openRecordedStation(description: RecordingDescription, { folder }: { folder: string }): Transmitter {
  const { file, format, swapIq } = description;
  const recording = Recording.open(resolve(folder, file), { format, rateHz: description.rateHz });
  try {
    const { rateHz, channels } = recording;
    const { centreHz = channels === 1 ? Math.min(REAL_CENTRE_HZ, rateHz / 4) : 0 } = description;
    // A real signal has a mirror image below zero, which the filter must remove.
    const edgeHz = Math.min(rateHz / 2 - Math.abs(centreHz), channels === 1 ? Math.abs(centreHz) : Infinity);
    if (edgeHz < rateHz / 50)
      throw new InputError(`${file} has no room for a signal around ${centreHz} Hz: correct centreHz`);
    const spool = new Spool();
    const spec = { inputRateHz: rateHz, outputRateHz: rateHz, passHz: USABLE * edgeHz, maxFrames: PIECE_FRAMES };
    const filter = centreHz === 0 ? { fixedRatio: true } : { stopHz: (2 - USABLE) * edgeHz };
    const shifter = new Downconverter(new Arena(), { ...spec, ...filter }, ({ re, im }, frames) =>
      swapIq ? spool.append(im, re, frames) : spool.append(re, im, frames),
    );
    shifter.mixer.shiftHz = -centreHz;
    const pairs = new Int16Array(2 * PIECE_FRAMES);
    for (let frames; (frames = recording.read(pairs)) > 0;) shifter.process(pairs.subarray(0, 2 * frames));
    if (spool.energy === 0) throw new InputError(`${file} holds only silence, so it cannot be put on the air`);
    return { rateHz, bandwidthHz: 2 * spec.passHz, render: (startFrame, iq) => spool.render(startFrame, iq) };
  } finally {
    recording.close();
  }
}

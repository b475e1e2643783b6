import { Recording } from '../../../drivers/recordings/recording.js';
import { InputError } from '../../../hal/errors.js';
import { Interpolator } from '../resampler.js';
import { modulo, readBlocks, recent } from '../timeline.js';
import type { Programme } from '../transmitter.js';
import { PROGRAMME_RATE_HZ } from './instruments.js';

/** A file is held in memory, four bytes to the frame. This is 23 minutes at 48 kHz. */
const MAX_FRAMES = 1 << 26;
const PIECE_FRAMES = 1 << 16;
const BLOCK_FRAMES = 4800;

function readPieces(recording: Recording, path: string): { pieces: Int16Array[]; frames: number } {
  const pieces: Int16Array[] = [];
  for (let frames = 0; frames <= MAX_FRAMES;) {
    const piece = new Int16Array(2 * PIECE_FRAMES);
    const got = recording.read(piece);
    if (recording.channels === 1) for (let i = 0; i < piece.length; i += 2) piece[i + 1] = piece[i];
    pieces.push(piece);
    frames += got;
    if (frames === 0) throw new InputError(`${path} holds no sound: choose another file`);
    if (got < PIECE_FRAMES) return { pieces, frames };
  }
  throw new InputError(`${path} is over ${Math.floor(MAX_FRAMES / recording.rateHz / 60)} minutes long: shorten it`);
}

/** A WAV, FLAC or AU file of any rate, played in a loop. */
export class SoundFile implements Programme {
  private readonly pieces: Int16Array[];
  private readonly frames: number;
  private readonly interpolator: Interpolator;
  private readonly block = recent(4, (index) => this.resample(index));

  constructor(path: string) {
    const recording = Recording.open(path, { keepLevel: true });
    try {
      ({ pieces: this.pieces, frames: this.frames } = readPieces(recording, path));
    } finally {
      recording.close();
    }
    const bandwidthHz = 0.8 * Math.min(recording.rateHz, PROGRAMME_RATE_HZ);
    this.interpolator = new Interpolator(recording.rateHz, PROGRAMME_RATE_HZ, bandwidthHz);
  }

  read(startFrame: number, stereo: Float32Array): void {
    readBlocks(this.block, BLOCK_FRAMES, startFrame, stereo);
  }

  private resample(index: number): Float32Array {
    const block = new Float32Array(2 * BLOCK_FRAMES);
    this.interpolator.readFrom((frame, stereo) => this.readLoop(frame, stereo), index * BLOCK_FRAMES, block);
    return block;
  }

  private readLoop(startFrame: number, stereo: Float32Array): void {
    for (let i = 0, at = 2 * modulo(startFrame, this.frames); i < stereo.length; i++, at++) {
      if (at === 2 * this.frames) at = 0;
      stereo[i] = this.pieces[Math.floor(at / (2 * PIECE_FRAMES))][at % (2 * PIECE_FRAMES)] / 32_768;
    }
  }
}

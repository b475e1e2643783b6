import { Recording, type RecordingOptions } from '../../drivers/recordings/recording.js';
import { WavWriter } from '../../drivers/recordings/wav-writer.js';

/** A whole recording, as interleaved pairs. */
export function readRecording(path: string, options: RecordingOptions = {}) {
  const recording = Recording.open(path, options);
  const pieces: Uint8Array[] = [];
  const piece = new Int16Array(8192);
  for (let frames = recording.read(piece); frames > 0; frames = recording.read(piece)) {
    pieces.push(new Uint8Array(piece.slice(0, 2 * frames).buffer));
  }
  recording.close();
  return { rateHz: recording.rateHz, iq: new Int16Array(new Uint8Array(Buffer.concat(pieces)).buffer) };
}

export function writeWav(path: string, rateHz: number, samples: Int16Array, channels = 2): string {
  const writer = new WavWriter(path, rateHz, channels);
  writer.write(samples);
  writer.close();
  return path;
}

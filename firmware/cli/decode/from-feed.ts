import type { ByteSource } from '../../../drivers/recordings/byte-source.js';
import { InputError } from '../../../hal/errors.js';
import type { FeedEntry } from '../../bearers/registry.js';
import { detach, SoundStage } from '../pipeline/sound-stage.js';
import type { DecodeOptions, TimedEvent } from './events.js';

const PIECE_BYTES = 4096;

export interface FeedPiece {
  bytes: Uint8Array;
  fraction?: number;
}

export async function* piecesOf(source: ByteSource): AsyncGenerator<FeedPiece> {
  for (let bytes = source.read(PIECE_BYTES); bytes.length > 0; bytes = source.read(PIECE_BYTES)) {
    yield { bytes, fraction: source.size && source.position / source.size };
    // Lets signals and sockets be served.
    await new Promise(setImmediate);
  }
}

/** Decodes what needs no demodulator, and so no worker. */
export async function* decodeFeed(
  feed: FeedEntry,
  pieces: AsyncIterable<FeedPiece>,
  options: DecodeOptions,
): AsyncGenerator<TimedEvent> {
  if (options.bearer && options.bearer !== feed.bearer) {
    throw new InputError(`the input is ${feed.name}, which carries ${feed.bearer} and not ${options.bearer}`);
  }
  yield { type: 'input', description: feed.name, t: 0 };
  yield { type: 'detected', bearer: feed.bearer, t: 0 };

  const events: TimedEvent[] = [];
  const sound = new SoundStage((event, t) => events.push({ ...event, t }));
  const reader = (await feed.load()).default.create((event) => sound.push(detach(event), reader.seconds));
  reader.configure({ service: options.service, monitor: options.monitor });
  for await (const { bytes, fraction } of pieces) {
    reader.push(bytes);
    await sound.drain();
    yield* events.splice(0);
    yield { type: 'progress', fraction, t: reader.seconds };
    if (options.signal?.aborted || reader.seconds >= (options.seconds ?? Infinity)) break;
  }
  reader.flush();
  await sound.drain();
  sound.reset();
  yield* events;
}

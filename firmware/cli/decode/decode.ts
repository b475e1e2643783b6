import { ByteSource } from '../../../drivers/recordings/byte-source.js';
import { rawFormatOf } from '../../../drivers/recordings/raw.js';
import { samplesPath } from '../../../drivers/recordings/sigmf.js';
import { type FeedEntry, FEEDS } from '../../bearers/registry.js';
import type { DecodeOptions, TimedEvent } from './events.js';
import { decodeRecording } from './from-recording.js';

export const isUdp = (address: string): boolean => /^udp:/i.test(address);

function feedIn(source: ByteSource): FeedEntry | undefined {
  const start = source.peekText(32);
  if (start === '' || rawFormatOf(source.name)) return undefined;
  return Object.values(FEEDS).find((feed) => feed.start.test(start) || feed.fileName.test(source.name));
}

/**
 * Decodes a file, standard input (`-`), or MDI/RSCI arriving at `udp://HOST:PORT`. The input is read only as fast as
 * the events are taken. Throws an `InputError` if it cannot be read.
 */
export async function* decode(input: string, options: DecodeOptions = {}): AsyncGenerator<TimedEvent> {
  if (isUdp(input)) {
    const [{ decodeFeed }, { datagramsAt }] = await Promise.all([import('./from-feed.js'), import('./udp.js')]);
    return yield* decodeFeed(FEEDS.dcp, datagramsAt(input, options.signal), options);
  }
  const source = new ByteSource(samplesPath(input));
  try {
    const feed = options.format ? undefined : feedIn(source);
    if (!feed) return yield* decodeRecording(source, options);
    const { decodeFeed, piecesOf } = await import('./from-feed.js');
    yield* decodeFeed(feed, piecesOf(source), options);
  } finally {
    source.close();
  }
}

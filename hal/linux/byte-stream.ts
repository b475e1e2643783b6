import type { Duplex } from 'node:stream';
import type { ByteStream, StreamListener } from '../stream.js';

/** Makes an open Node stream keep the promises of `ByteStream` and `StreamListener`. `shut` releases the device. */
export function byteStreamOf(duplex: Duplex, listener: StreamListener, shut: () => Promise<void>): ByteStream {
  let closing: Promise<void> | undefined;
  const close = (): Promise<void> => (closing ??= shut());
  const lose = (reason?: unknown): void => {
    if (closing) return;
    void close();
    listener.lost(reason instanceof Error ? reason : new Error('the other end has closed'));
  };
  duplex.on('data', (bytes: Buffer) => closing || listener.data(bytes));
  for (const event of ['error', 'end', 'close']) duplex.on(event, lose);
  return {
    write: (bytes) => void (closing || duplex.write(Buffer.from(bytes))),
    get queuedBytes() {
      return duplex.writableLength;
    },
    close,
  };
}

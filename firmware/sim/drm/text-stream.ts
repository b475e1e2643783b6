import { cut, messageSegments, type Message } from '../data/text.js';
import { modulo } from '../timeline.js';

export const TEXT_BYTES = 4;

const SEGMENT_START = new Uint8Array(TEXT_BYTES).fill(0xff);

/**
 * The last four bytes of each logical frame (ES 201 980 §6.5). Each message is repeated, whole, for at least
 * `messageFrames`.
 */
export function textPieces(messages: Message[], messageFrames: number): (frame: number) => Uint8Array {
  // The toggle bit flips with every message, so an odd number of them takes two rounds to come back to the start.
  const round = messages.length > 1 ? [...messages, ...messages] : messages;
  let frames = 0;
  const turns = round.map((message, turn) => {
    const pieces = messageSegments(message, turn % 2 === 1).flatMap((segment) => [
      SEGMENT_START,
      ...cut(segment, TEXT_BYTES),
    ]);
    const start = frames;
    frames += pieces.length * Math.max(1, Math.ceil(messageFrames / pieces.length));
    return { start, pieces };
  });
  return (frame) => {
    const place = modulo(frame, frames);
    const { start, pieces } = turns[turns.findLastIndex((turn) => turn.start <= place)];
    const padded = new Uint8Array(TEXT_BYTES);
    padded.set(pieces[(place - start) % pieces.length]);
    return padded;
  };
}

import {
  DIVERSITY_FRAMES,
  type LogicalChannel,
  PUNCTURED,
  type Route,
} from '../../bearers/hd/coding/logical-channel.js';
import { scramble } from '../../bearers/hd/coding/scrambler.js';
import { BLOCK_PLACES } from '../../bearers/hd/waveforms.js';
import { outputTable } from '../../fec/convolutional-code.js';
import { recent } from '../timeline.js';

/** The transfer frame of a channel by its number from the start. It is scrambled in place. */
type FrameSource = (channel: LogicalChannel, index: number) => Uint8Array;

/** For each bit, what the generators give. The register starts as it will end. */
function encode(frame: Uint8Array, bits: number, outputs: Uint8Array): Uint8Array {
  scramble(frame, bits);
  const coded = new Uint8Array(bits);
  for (let step = -8, history = 0; step < bits; step++) {
    const at = step < 0 ? step + bits : step;
    history = ((history << 1) | ((frame[at >> 3] >> (7 - (at & 7))) & 1)) & (outputs.length - 1);
    if (step >= 0) coded[step] = outputs[history];
  }
  return coded;
}

/** How many L1 frames later than its own each part of a route is sent. */
function lagsOf(places: Route, framePlaces: number): number[] {
  let mask = 0;
  for (let slot = 0; slot < places.length; slot++)
    if (places[slot] !== PUNCTURED) mask |= 1 << (places[slot] / framePlaces);
  return Array.from({ length: DIVERSITY_FRAMES + 1 }, (_, lag) => lag).filter((lag) => (mask >> lag) & 1);
}

function scatter(coded: Uint8Array, places: Route, firstPlace: number, rows: Uint8Array): void {
  for (let step = 0, slot = 0; step < coded.length; step++) {
    for (let generator = 0; generator < 3; generator++) {
      const place = places[slot++] - firstPlace;
      if (place >= 0 && place < rows.length) rows[place] = (coded[step] >> generator) & 1;
    }
  }
}

/** Returns a function that gives the rows of any L1 frame, with a byte for each bit. */
export function createChannelCoder(
  channels: LogicalChannel[],
  blocksPerFrame: number,
  source: FrameSource,
): (frame: number) => Uint8Array {
  const framePlaces = blocksPerFrame * BLOCK_PLACES;
  const parts = channels.flatMap((channel) => {
    const { frames, bits, code } = channel;
    const outputs = outputTable(code);
    const coded = recent((DIVERSITY_FRAMES + 2) * frames.length, (index) =>
      encode(source(channel, index), bits, outputs),
    );
    const own = frames.flatMap((routes, at) =>
      routes.flatMap((places) =>
        lagsOf(places, framePlaces).map((lag) => ({
          places,
          lag,
          bitsIn: (frame: number) => coded((frame - lag) * frames.length + at),
        })),
      ),
    );
    // The oldest first, so that programmes are read in order.
    return own.sort((a, b) => b.lag - a.lag);
  });
  return (frame) => {
    const rows = new Uint8Array(framePlaces);
    for (const { places, lag, bitsIn } of parts) scatter(bitsIn(frame), places, lag * framePlaces, rows);
    return rows;
  };
}

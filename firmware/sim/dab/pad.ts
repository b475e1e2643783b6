/** The dynamic label and the slides of a service, as the X-PAD of each audio frame (EN 300 401 §7.4). */
import { PadType, SUBFIELD_BYTES } from '../../bearers/dab/service/pad.js';
import { CRC16 } from '../../fec/crc.js';
import { slideGroups } from '../data/mot.js';
import { drawSlide } from '../data/slide.js';
import { cut, messageSegments } from '../data/text.js';
import { modulo, recent } from '../timeline.js';
import type { ServiceDescription } from './description.js';

/** One audio frame in this many carries a segment of text, and the others a piece of the slide. */
const TEXT_EVERY = 4;
const SLIDE_PIECE_BYTES = 24;
/** A variable-size X-PAD, with contents indicators. */
const FIXED_PAD = [0x20, 0x02];

function writePad(...subfields: [type: number, data: Uint8Array][]): Uint8Array {
  const sizes = subfields.map(([, data]) => SUBFIELD_BYTES.findIndex((bytes) => bytes >= data.length));
  const indicators = subfields.map(([type], index) => (sizes[index] << 5) | type);
  const padded = subfields.flatMap(([, data], index) =>
    Array.from({ length: SUBFIELD_BYTES[sizes[index]] }, (_, at) => data[at] ?? 0),
  );
  return Uint8Array.from([...[...indicators, PadType.end, ...padded].reverse(), ...FIXED_PAD]);
}

function groupPads(group: Uint8Array): Uint8Array[] {
  const length = CRC16.append([group.length >> 8, group.length]);
  return cut(group, SLIDE_PIECE_BYTES).map((piece, index) =>
    index === 0 ? writePad([PadType.length, length], [PadType.mot, piece]) : writePad([PadType.mot + 1, piece]),
  );
}

/** Shows each item for `slotsEach` slots, going round the PADs that `write` makes of it. */
function carousel<Item>(
  items: Item[],
  slotsEach: number,
  write: (item: Item, turn: number) => Uint8Array[],
): (slot: number) => Uint8Array | undefined {
  // A lone item never changes, so neither may its toggle bit or its transport id.
  const padsOf = recent(1, (turn) => write(items[modulo(turn, items.length)], turn));
  return (slot) => {
    if (items.length === 0) return undefined;
    const turn = items.length > 1 ? Math.floor(slot / slotsEach) : 0;
    const pads = padsOf(turn);
    return pads[modulo(slot - turn * slotsEach, pads.length)];
  };
}

/** The PAD of any audio frame, by its number. */
export function padTimeline(
  service: ServiceDescription,
  frameSeconds: number,
): (frame: number) => Uint8Array | undefined {
  const roundsIn = (seconds: number): number => Math.round(seconds / frameSeconds / TEXT_EVERY);
  const text = carousel(service.texts, roundsIn(service.textSeconds), (message, turn) =>
    messageSegments(message, modulo(turn, 2) === 1).map((segment) => writePad([PadType.label, segment])),
  );
  const slide = carousel(service.slides, (TEXT_EVERY - 1) * roundsIn(service.slideSeconds), (seed, turn) =>
    slideGroups({ name: `slide-${seed}.png`, body: drawSlide(seed) }, modulo(turn, 0x10000)).flatMap(groupPads),
  );
  return (frame) => {
    const round = Math.floor(frame / TEXT_EVERY);
    return modulo(frame, TEXT_EVERY) === 0 ? text(round) : slide(frame - round - 1);
  };
}

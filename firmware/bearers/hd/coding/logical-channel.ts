import type { ConvolutionalCode } from '../../../fec/convolutional-code.js';

/**
 * Puncturing, interleaving and delay in one table. Entry 3 × bit + generator says where that coded bit is sent:
 * `ROW_PLACES` × symbol + place, counted from the start of the L1 frame that the transfer frame belongs to.
 */
export type Route = Int32Array;
export const PUNCTURED = -1;

export type Allocate = (length: number) => Int32Array;

export type ChannelName = 'PIDS' | 'P1' | 'P2' | 'P3' | 'P4';

export interface LogicalChannel {
  name: ChannelName;
  /** Of one transfer frame. */
  bits: number;
  code: ConvolutionalCode;
  /** For each transfer frame of an L1 frame, the routes of all its copies. */
  frames: Route[][];
}

export const PIDS_BITS = 80;

/** `kept` is the puncturing pattern, and `placeOf` is asked for each bit that it leaves, by its number among them. */
export function route(allocate: Allocate, bits: number, kept: string, placeOf: (index: number) => number): Route {
  const places = allocate(3 * bits);
  const isKept = [...kept].map((mark) => mark === '1');
  for (let slot = 0, index = 0; slot < places.length; slot++) {
    places[slot] = isKept[slot % isKept.length] ? placeOf(index++) : PUNCTURED;
  }
  return places;
}

export function times<Item>(count: number, make: (index: number) => Item): Item[] {
  const items: Item[] = [];
  for (let index = 0; index < count; index++) items.push(make(index));
  return items;
}

/** How many L1 frames a backup is sent after its main copy. */
export const DIVERSITY_FRAMES = 3;

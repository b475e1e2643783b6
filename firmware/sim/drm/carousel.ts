/** Shares data entities among a cycle of SDC blocks (ES 201 980 §6.4.4). */
import { InputError } from '../../../hal/errors.js';
import type { Entity } from '../../bearers/drm/multiplex/sdc.js';
import { writeEntity } from './entities.js';

export interface Item {
  kind: Entity['kind'];
  bytes: Uint8Array;
}

/** What table 23 wants in every block. Where that leaves too little room, the last kinds go round with the rest. */
const WANTED_ALWAYS: Entity['kind'][] = ['next-channel', 'multiplex', 'announcement', 'audio', 'packet-fec', 'label'];

export const itemOf = (entity: Entity, version = 0): Item => ({
  kind: entity.kind,
  bytes: writeEntity(entity, version),
});
const sizeOf = (items: Item[]): number => items.reduce((sum, { bytes }) => sum + bytes.length, 0);

/** Those of `items` that fit, in their order. */
export function fitting(items: Item[], capacityBytes: number): Item[] {
  let room = capacityBytes;
  return items.filter(({ bytes }) => {
    if (bytes.length > room) return false;
    room -= bytes.length;
    return true;
  });
}

function pack(always: Item[], others: Item[], capacityBytes: number): Item[][] | undefined {
  const room = capacityBytes - sizeOf(always);
  if (room < 0 || others.some(({ bytes }) => bytes.length > room)) return undefined;
  const blocks: Item[][] = [];
  let waiting = others;
  do {
    // Spare room in the last block is used for repeats.
    const chosen = fitting([...new Set([...waiting, ...others])], room);
    blocks.push([...always, ...chosen]);
    waiting = waiting.filter((item) => !chosen.includes(item));
  } while (waiting.length > 0);
  return blocks;
}

/** Repeats as much in every block as it can while the cycle stays near its shortest, and within `wantedBlocks`. */
export function cycleOf(items: Item[], capacityBytes: number, wantedBlocks: number): Item[][] {
  const cycles = [...WANTED_ALWAYS.keys(), WANTED_ALWAYS.length].map((count) => {
    const always = WANTED_ALWAYS.slice(0, count).flatMap((kind) => items.filter((item) => item.kind === kind));
    return pack(
      always,
      items.filter((item) => !always.includes(item)),
      capacityBytes,
    );
  });
  const [shortest] = cycles;
  if (shortest) {
    const limit = Math.min(wantedBlocks, 2 * shortest.length);
    return cycles.findLast((cycle) => cycle && cycle.length <= limit) ?? shortest;
  }
  const { kind, bytes } = items.reduce((a, b) => (b.bytes.length > a.bytes.length ? b : a));
  throw new InputError(
    `a ${kind} entity of ${bytes.length} bytes does not fit an SDC block of ${capacityBytes}: ` +
      'shorten it, widen the signal or turn robustSdc off',
  );
}

/** Helpers for things that can be read at any moment of an endless timeline. */

/** The remainder that is never negative, since timelines also run back from zero. */
export function modulo(value: number, period: number): number {
  return value - period * Math.floor(value / period);
}

/** A seed for one numbered part of something seeded. Neighbouring numbers give unrelated seeds. */
export function seedFrom(...numbers: number[]): number {
  return numbers.reduce((seed, number) => {
    const mixed = Math.imul(seed ^ number, 0x9e3779b1);
    return Math.imul(mixed ^ (mixed >>> 15), 0x85ebca6b) ^ (mixed >>> 13);
  }, 0x2545f491);
}

/** Remembers the last `count` results of `compute`. */
export function recent<Value>(count: number, compute: (index: number) => Value): (index: number) => Value {
  const known = new Map<number, Value>();
  return (index) => {
    let value = known.get(index);
    if (value === undefined) {
      known.set(index, (value = compute(index)));
      if (known.size > count) known.delete(known.keys().next().value as number);
    }
    return value;
  };
}

/** Fills `pairs` from `startFrame` of a timeline that is made of equal blocks of `blockFrames` interleaved pairs. */
export function readBlocks(
  block: (index: number) => Float32Array,
  blockFrames: number,
  startFrame: number,
  pairs: Float32Array,
): void {
  for (let done = 0; done < pairs.length;) {
    const frame = startFrame + done / 2;
    const from = 2 * modulo(frame, blockFrames);
    const piece = block(Math.floor(frame / blockFrames)).subarray(from, from + pairs.length - done);
    pairs.set(piece, done);
    done += piece.length;
  }
}

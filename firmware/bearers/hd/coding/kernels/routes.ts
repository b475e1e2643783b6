/** Zeroes any number of bytes. JavaScript fills shared memory one value at a time. */
export function clear(at: usize, bytes: i32): void {
  memory.fill(at, 0, bytes);
}

/** Sets two 32-bit `bounds` to the least and the greatest of `count` places, without those that are negative. */
export function span(places: usize, count: i32, bounds: usize): void {
  let least = u32.MAX_VALUE;
  let most = 0;
  for (let i: usize = 0; i < <usize>count; i++) {
    least = min(least, load<u32>(places + 4 * i));
    most = max(most, load<i32>(places + 4 * i));
  }
  store<u32>(bounds, least);
  store<i32>(bounds, most, 4);
}

/**
 * Follows a route through a ring of 8-bit soft values, which are positive for a one, and subtracts each from its
 * 16-bit slot. A negative place is punctured; any other is flipped by `mirror`, moved by `start` and wrapped by `mask`.
 * Returns how many values were not zero.
 */
export function gather(ring: usize, mask: i32, start: i32, mirror: i32, places: usize, count: i32, slots: usize): i32 {
  let known = 0;
  for (let i: usize = 0; i < <usize>count; i++) {
    const place = load<i32>(places + 4 * i);
    if (place < 0) continue;
    const value = <i32>load<i8>(ring + <usize>(((place ^ mirror) + start) & mask));
    store<i16>(slots + 2 * i, load<i16>(slots + 2 * i) - value);
    known += i32(value !== 0);
  }
  return known;
}

/**
 * Encodes a decoded tail-biting block again, and counts the slots whose sign says otherwise. `bits` has a byte for
 * each step, and `outputs` one for each history that fits `mask`.
 */
export function disagreements(bits: usize, steps: i32, outputs: usize, mask: i32, slots: usize): i32 {
  let history = 0;
  for (let step = steps - 8; step < steps; step++) history = (history << 1) | load<u8>(bits + step);
  let count = 0;
  for (let step = 0; step < steps; step++, slots += 6) {
    history = ((history << 1) | load<u8>(bits + step)) & mask;
    const sent = <i32>load<u8>(outputs + history);
    count += i32(<i32>load<i16>(slots) * ((sent & 1) * 2 - 1) > 0);
    count += i32(<i32>load<i16>(slots, 2) * ((sent & 2) - 1) > 0);
    count += i32(<i32>load<i16>(slots, 4) * ((sent & 4) - 2) > 0);
  }
  return count;
}

import { evenLanes, oddLanes, zipHigh, zipLow } from './lib/lanes';

/** Splits pairs into two planes, eight at a time. */
export function split(pairs: usize, re: usize, im: usize, count: i32): void {
  for (let at: usize = 0; at < <usize>count * 2; at += 16) {
    const low = v128.load(pairs + 2 * at);
    const high = v128.load(pairs + 2 * at, 16);
    v128.store(re + at, inline.always(evenLanes(low, high)));
    v128.store(im + at, inline.always(oddLanes(low, high)));
  }
}

/** Joins two planes into pairs, eight at a time. */
export function join(re: usize, im: usize, pairs: usize, count: i32): void {
  for (let at: usize = 0; at < <usize>count * 2; at += 16) {
    const first = v128.load(re + at);
    const second = v128.load(im + at);
    v128.store(pairs + 2 * at, inline.always(zipLow(first, second)));
    v128.store(pairs + 2 * at, inline.always(zipHigh(first, second)), 16);
  }
}

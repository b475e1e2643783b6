/**
 * Collects one logical frame from a ring of 16 CIFs of soft bits, `stride` bytes apart, of which `oldest` holds its
 * undelayed bits. A bit's delay is its index, modulo 16, with the four binary digits reversed (EN 300 401 §12).
 */
export function collect(ring: usize, stride: usize, oldest: i32, soft: usize, count: i32): void {
  for (let lane = 0; lane < 16; lane++) {
    const delay = ((lane & 1) << 3) | ((lane & 2) << 1) | ((lane & 4) >> 1) | (lane >> 3);
    const row = ring + stride * <usize>((oldest + delay) & 15);
    for (let at = <usize>lane * 2; at < <usize>count * 2; at += 32) store<i16>(soft + at, load<i16>(row + at));
  }
}

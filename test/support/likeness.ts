/** The normalised correlation of `sound` with the part of `reference` that starts at `offset`. */
export function likeness(sound: ArrayLike<number>, reference: ArrayLike<number>, offset = 0, stride = 1): number {
  let [both, own, other] = [0, 0, 0];
  for (let i = 0; i < sound.length; i += stride) {
    both += sound[i] * reference[i + offset];
    own += sound[i] ** 2;
    other += reference[i + offset] ** 2;
  }
  return both / Math.sqrt(own * other);
}

/** The best `likeness` at any offset that fits. Only every `stride`th sample is compared. */
export function bestLikeness(sound: ArrayLike<number>, reference: ArrayLike<number>, stride = 1) {
  let best = { likeness: -1, offset: 0 };
  for (let offset = 0; offset + sound.length <= reference.length; offset++) {
    const found = likeness(sound, reference, offset, stride);
    if (found > best.likeness) best = { likeness: found, offset };
  }
  return best;
}

/** The first of each interleaved pair, or the second. */
export const channelOf = (pairs: ArrayLike<number>, channel = 0) =>
  new Float32Array(pairs.length / 2).map((_, frame) => pairs[2 * frame + channel]);

/** Some seconds of a programme, as interleaved stereo. */
export function listen(programme, fromSeconds: number, seconds: number): Float32Array {
  const stereo = new Float32Array(2 * Math.round(48_000 * seconds));
  programme.read(Math.round(48_000 * fromSeconds), stereo);
  return stereo;
}

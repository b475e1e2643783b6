import { seedFrom } from '../timeline.js';

const RADIUS_BITS = 15;
const ANGLE_BITS = 10;

/** Box and Muller's method from tables: a Rayleigh radius of unit mean square, and a direction. */
const RADII = new Float32Array(1 << RADIUS_BITS).map((_, i) => Math.sqrt(-Math.log((i + 0.5) / 2 ** RADIUS_BITS)));
const DIRECTIONS = new Float32Array(2 << ANGLE_BITS).map((_, i) =>
  (i & 1 ? Math.sin : Math.cos)((2 * Math.PI * (i >> 1)) / 2 ** ANGLE_BITS),
);

/** White Gaussian noise, fast enough for megahertz rates. */
export class Noise {
  /** Of a xorshift128 generator, whose period no simulation reaches. */
  private readonly state: Int32Array;

  constructor(seed: number) {
    this.state = Int32Array.from([1, 2, 3, 4], (word) => seedFrom(seed, word));
  }

  /** Adds noise whose mean power, I and Q together, is `power`. */
  add(iq: Float32Array, power: number): void {
    const rms = Math.sqrt(power);
    let [a, b, c, d] = this.state;
    for (let i = 0; i < iq.length; i += 2) {
      const mixed = a ^ (a << 11);
      a = b;
      b = c;
      c = d;
      d ^= (d >>> 19) ^ mixed ^ (mixed >>> 8);
      const radius = rms * RADII[d >>> (32 - RADIUS_BITS)];
      const direction = (d & ((1 << ANGLE_BITS) - 1)) << 1;
      iq[i] += radius * DIRECTIONS[direction];
      iq[i + 1] += radius * DIRECTIONS[direction + 1];
    }
    this.state.set([a, b, c, d]);
  }
}

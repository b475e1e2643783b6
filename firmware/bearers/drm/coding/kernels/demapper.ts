/**
 * From soft cells to the log-likelihood ratios of their bits, in eighths of a nat, positive for a 0.
 * A soft cell is four 32-bit values in Q6: the real and imaginary parts of y·conj(h)/σ², and twice over |h|²/σ².
 * Ratios come two to a cell, real axis first.
 */

const RATIO_LIMIT: i16 = 127;
const PRIOR_LIMIT: i16 = 1023;
const METRIC_FLOOR: i16 = -8192;

/** Adds to `count` cells those at `start + places[i]` of a ring. */
export function gather(ring: usize, ringCells: i32, start: i32, places: usize, count: i32, cells: usize): void {
  for (const end = places + 4 * count; places < end; places += 4, cells += 16) {
    const place = start + load<i32>(places);
    const cell = v128.load(ring + 16 * select<i32>(place - ringCells, place, place >= ringCells));
    v128.store(cells, i32x4.add(v128.load(cells), cell));
  }
}

/** 2·u·a - w·a² on both axes of two cells, in Q14. `point` holds 2a and a² in Q8, each as (real, imaginary) twice. */
function likelihood(cells: usize, point: usize): v128 {
  const first = v128.load(cells);
  const second = v128.load(cells, 16);
  const pull = i32x4.mul(i64x2.shuffle(first, second, 0, 2), v128.load(point));
  return i32x4.sub(pull, i32x4.mul(i64x2.shuffle(first, second, 1, 3), v128.load(point, 16)));
}

/** For each four cells, writes a vector per point of an axis: its log-likelihood against that of the nearest point. */
export function measure(cells: usize, count: i32, points: usize, pointCount: i32, metrics: usize): void {
  const pointsEnd = points + 32 * pointCount;
  for (const end = cells + 16 * count; cells < end; cells += 64) {
    let bestLow = i32x4.splat(i32.MIN_VALUE);
    let bestHigh = bestLow;
    for (let point = points; point < pointsEnd; point += 32) {
      bestLow = i32x4.max_s(bestLow, i32x4.shr_s(inline.always(likelihood(cells, point)), 11));
      bestHigh = i32x4.max_s(bestHigh, i32x4.shr_s(inline.always(likelihood(cells + 32, point)), 11));
    }
    for (let point = points; point < pointsEnd; point += 32, metrics += 16) {
      const low = i32x4.sub(i32x4.shr_s(inline.always(likelihood(cells, point)), 11), bestLow);
      const high = i32x4.sub(i32x4.shr_s(inline.always(likelihood(cells + 32, point)), 11), bestHigh);
      v128.store(metrics, i16x8.max_s(i16x8.narrow_i32x4_s(low, high), i16x8.splat(METRIC_FLOOR)));
    }
  }
}

function limited(values: v128, limit: i16): v128 {
  return i16x8.max_s(i16x8.min_s(values, i16x8.splat(limit)), i16x8.splat(-limit));
}

/** log(e^a + e^b), with a straight line for the correction term. */
function logSum(a: v128, b: v128): v128 {
  const larger = i16x8.max_s(a, b);
  const distance = i16x8.sub(larger, i16x8.min_s(a, b));
  return i16x8.add(larger, i16x8.shr_u(i16x8.sub_sat_u(i16x8.splat(23), distance), 2));
}

/** Joins the points that differ only in one other level, `apart` bytes from each other, given that level's prior. */
function join(metrics: usize, apart: usize, prior: v128): v128 {
  return inline.always(logSum(v128.load(metrics), i16x8.sub(v128.load(metrics + apart), prior)));
}

/** The likelihood of one value of the wanted level, over all values of the two other levels (or fewer). */
function marginal(metrics: usize, levels: i32, apartA: usize, apartB: usize, priorA: v128, priorB: v128): v128 {
  if (levels === 1) return v128.load(metrics);
  const zero = inline.always(join(metrics, apartA, priorA));
  if (levels === 2) return zero;
  return inline.always(logSum(zero, i16x8.sub(inline.always(join(metrics + apartB, apartA, priorA)), priorB)));
}

/** The ratios of one level. `priors` has what the decoders know of each level, in planes `planeBytes` apart. */
export function demap(
  metrics: usize,
  count: i32,
  levels: i32,
  level: i32,
  priors: usize,
  planeBytes: usize,
  ratios: usize,
): void {
  const a = (level + 1) % levels;
  const b = (level + 2) % levels;
  const apartA = <usize>(16 << a);
  const apartB = <usize>(16 << b);
  for (let at: usize = 0; at < <usize>count * 4; at += 16, metrics += 16 << levels) {
    const priorA = inline.always(limited(v128.load(priors + a * planeBytes + at), PRIOR_LIMIT));
    const priorB = inline.always(limited(v128.load(priors + b * planeBytes + at), PRIOR_LIMIT));
    const zero = inline.always(marginal(metrics, levels, apartA, apartB, priorA, priorB));
    const one = inline.always(marginal(metrics + (16 << level), levels, apartA, apartB, priorA, priorB));
    v128.store(ratios + at, inline.always(limited(i16x8.sub(zero, one), RATIO_LIMIT)));
  }
}

/** For each axis of each cell, the number of the point that the decoders chose: bit p is that of level p. */
export function decide(ratios: usize, priors: usize, planeBytes: usize, levels: i32, count: i32, points: usize): void {
  for (let at: usize = 0; at < <usize>count * 4; at += 16) {
    let point = i16x8.splat(0);
    for (let level = 0; level < levels; level++) {
      const place = level * planeBytes + at;
      const prior = v128.load(priors + place);
      // This undoes the scaling of the extrinsic values.
      const whole = i16x8.add_sat_s(prior, i16x8.q15mulr_sat_s(v128.load(ratios + place), i16x8.splat(24576)));
      point = v128.or(point, i16x8.shl(i16x8.shr_u(whole, 15), level));
    }
    v128.store(points + at, point);
  }
}

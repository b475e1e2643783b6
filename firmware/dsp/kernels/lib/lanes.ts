/** Small pieces that many kernels need. */

/** The real part of a Q15 product of eight complex pairs, saturated. */
export function productRe(aRe: v128, aIm: v128, bRe: v128, bIm: v128): v128 {
  return i16x8.sub_sat_s(i16x8.q15mulr_sat_s(aRe, bRe), i16x8.q15mulr_sat_s(aIm, bIm));
}

export function productIm(aRe: v128, aIm: v128, bRe: v128, bIm: v128): v128 {
  return i16x8.add_sat_s(i16x8.q15mulr_sat_s(aRe, bIm), i16x8.q15mulr_sat_s(aIm, bRe));
}

/** The first of each of eight 16-bit pairs. */
export function evenLanes(low: v128, high: v128): v128 {
  return i16x8.shuffle(low, high, 0, 2, 4, 6, 8, 10, 12, 14);
}

export function oddLanes(low: v128, high: v128): v128 {
  return i16x8.shuffle(low, high, 1, 3, 5, 7, 9, 11, 13, 15);
}

/** The first four lanes of `a` and `b`, in turn. */
export function zipLow(a: v128, b: v128): v128 {
  return i16x8.shuffle(a, b, 0, 8, 1, 9, 2, 10, 3, 11);
}

export function zipHigh(a: v128, b: v128): v128 {
  return i16x8.shuffle(a, b, 4, 12, 5, 13, 6, 14, 7, 15);
}

/** The largest of eight unsigned 16-bit lanes. */
export function largestLane(lanes: v128): i32 {
  let most = i16x8.max_u(lanes, i32x4.shuffle(lanes, lanes, 2, 3, 0, 1));
  most = i16x8.max_u(most, i32x4.shuffle(most, most, 1, 0, 3, 2));
  return max<i32>(i16x8.extract_lane_u(most, 0), i16x8.extract_lane_u(most, 1));
}

/** The sum of four 32-bit lanes. */
export function laneSum(lanes: v128): i32 {
  const halves = i32x4.add(lanes, i32x4.shuffle(lanes, lanes, 2, 3, 0, 1));
  return i32x4.extract_lane(halves, 0) + i32x4.extract_lane(halves, 1);
}

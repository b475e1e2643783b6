/** The Si5351A's registers, and the arithmetic of its synthesiser (Silicon Labs AN619). */

export const REGISTER = {
  status: 0,
  outputsOff: 3,
  pllSource: 15,
  control: 16,
  pllA: 26,
  divider: 42,
  spreadSpectrum: 149,
  phase: 165,
  pllReset: 177,
  crystalLoad: 183,
} as const;

export const STATUS_INITIALISING = 0x80;
export const STATUS_PLL_A_UNLOCKED = 0x20;
export const RESET_PLL_A = 0x20;
export const CONTROL_POWER_DOWN = 0x80;
export const CONTROL_INTEGER_MODE = 0x40;
/** Fed by its own divider from PLL A, at 8 mA. */
export const CONTROL_RUNNING = 0x0f;
const VCO_MIN_HZ = 600e6;
const VCO_MAX_HZ = 900e6;

/** How the detector gets its two clocks a quarter of a turn apart. */
export type Quadrature = 'phase-offset' | 'johnson';

const MIN_DIVIDER = 6;
const DENOMINATOR = 1_000_000;

export const QUADRATURES: Record<Quadrature, { clocksPerTurn: number; maxDivider: number; minLoHz: number }> = {
  // The phase register must hold the divider, and has seven bits.
  'phase-offset': { clocksPerTurn: 1, maxDivider: 126, minLoHz: VCO_MIN_HZ / 126 },
  // A divider's output may not fall below 500 kHz.
  johnson: { clocksPerTurn: 4, maxDivider: 1800, minLoHz: 125_000 },
};

/**
 * An even divider for `outputHz`. The `present` one is kept while the VCO stays in range, since a new one needs a
 * reset, which clicks. A new one is the roundest that leaves the VCO near the middle, with room to move either way.
 */
export function chooseDivider(outputHz: number, maxDivider: number, present?: number): number {
  if (present && present * outputHz >= VCO_MIN_HZ && present * outputHz <= VCO_MAX_HZ) return present;
  const middleHz = (VCO_MIN_HZ + VCO_MAX_HZ) / 2;
  const nearest = (step: number): number => step * Math.round(middleHz / outputHz / step);
  const round = [1000, 100, 10].map(nearest).find((divider) => Math.abs(divider * outputHz - middleHz) <= 50e6);
  return Math.max(MIN_DIVIDER, Math.min(round ?? nearest(2), maxDivider));
}

/** The eight bytes of a PLL or divider block for the ratio a + b/c (AN619 §3.2). */
function ratioBlock(a: number, b: number, c: number): number[] {
  const whole = Math.floor((128 * b) / c);
  const p1 = 128 * a + whole - 512;
  const p2 = 128 * b - c * whole;
  return [c >> 8, c, p1 >> 16, p1 >> 8, p1, ((c >> 16) << 4) | (p2 >> 16), p2 >> 8, p2].map((byte) => byte & 0xff);
}

export function pllBlock(vcoHz: number, crystalHz: number): number[] {
  const steps = Math.round((vcoHz / crystalHz) * DENOMINATOR);
  return ratioBlock(Math.floor(steps / DENOMINATOR), steps % DENOMINATOR, DENOMINATOR);
}

export function dividerBlock(divider: number): number[] {
  return ratioBlock(divider, 0, 1);
}

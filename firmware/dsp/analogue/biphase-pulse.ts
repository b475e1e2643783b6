/** Biphase pulses are negligible from this many bits away. */
export const PULSE_REACH_BITS = 2;

/** The impulse response of cos(πfT/4) up to f = 2/T. Transmitter and receiver each apply it once. */
function shaped(bits: number): number {
  const denominator = 1 - 64 * bits * bits;
  return Math.abs(denominator) < 1e-9 ? Math.PI / 4 : Math.cos(4 * Math.PI * bits) / denominator;
}

/** The symbol of RDS and AMSS for a one, `bits` from its middle: up and then down, with peaks of about 1. */
export function biphasePulse(bits: number): number {
  return (shaped(bits + 0.25) - shaped(bits - 0.25)) / 1.08;
}

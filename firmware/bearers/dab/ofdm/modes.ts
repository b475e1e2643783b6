/** The transmission frame in each mode (EN 300 401 §14.2, table 43). Lengths count samples at `SAMPLE_RATE_HZ`. */

export const SAMPLE_RATE_HZ = 2_048_000;

/** A common interleaved frame (§13) lasts 24 ms and holds 864 capacity units. */
export const CIF_SECONDS = 0.024;
export const CIF_SAMPLES = 49_152;
export const CIF_UNITS = 864;
export const UNIT_BITS = 64;
export const CIF_BITS = CIF_UNITS * UNIT_BITS;

export type ModeName = 'I' | 'II' | 'III' | 'IV';

export interface Mode {
  name: ModeName;
  /** The useful part of a symbol, and so the size of its FFT. */
  useful: number;
  guard: number;
  symbol: number;
  nullSymbol: number;
  carriers: number;
  ficSymbols: number;
  symbolsPerCif: number;
  cifsPerFrame: number;
  fibsPerCif: number;
}

function mode(name: ModeName, useful: number, nullSymbol: number, cifsPerFrame: number, fibsPerCif: number): Mode {
  const guard = (63 * useful) / 256;
  const carriers = (3 * useful) / 4;
  // A FIB has 256 bits, coded at rate 1/3, and a carrier takes two.
  const ficSymbols = (cifsPerFrame * fibsPerCif * 256 * 3) / (2 * carriers);
  const symbolsPerCif = CIF_BITS / (2 * carriers);
  const symbol = useful + guard;
  return { name, useful, guard, symbol, nullSymbol, carriers, ficSymbols, symbolsPerCif, cifsPerFrame, fibsPerCif };
}

export const MODES: Record<ModeName, Mode> = {
  I: mode('I', 2048, 2656, 4, 3),
  II: mode('II', 512, 664, 1, 3),
  III: mode('III', 256, 345, 1, 4),
  IV: mode('IV', 1024, 1328, 2, 3),
};

/** The frequency interleaver (§14.6): for each QPSK symbol in turn, the number of its carrier. */
export function carrierOrder({ useful, carriers }: Mode): number[] {
  const order: number[] = [];
  for (let i = 0, value = 0; i < useful; i++, value = (13 * value + useful / 4 - 1) % useful) {
    const carrier = value - useful / 2;
    if (carrier !== 0 && Math.abs(carrier) <= carriers / 2) order.push(carrier);
  }
  return order;
}

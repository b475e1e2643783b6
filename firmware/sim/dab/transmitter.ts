import { MODES } from '../../bearers/dab/ofdm/modes.js';
import type { Transmitter } from '../transmitter.js';
import type { DabDescription } from './description.js';
import { Modulator } from './modulator.js';
import { createMultiplexer } from './multiplexer.js';

/**
 * A receiver hears each moment of a programme about half a second later: 15 CIFs of interleaving, and
 * a super frame.
 */
export function createDabTransmitter(
  description: DabDescription,
  { startUtcMs, folder }: { startUtcMs: number; folder?: string },
): Transmitter {
  return new Modulator(MODES[description.mode], createMultiplexer(description, startUtcMs, folder), description.tii);
}

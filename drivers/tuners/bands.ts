import type { Band } from './tuner.js';

export type { Band };

export function covers({ fromHz, toHz }: Band, hz: number): boolean {
  return hz >= fromHz && hz <= toHz;
}

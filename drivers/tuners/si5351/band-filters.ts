import type { Gpio, GpioOutput } from '../../../hal/gpio.js';
import { covers, type Band } from '../bands.js';

export interface BandFilter {
  band: Band;
  /** The pins that are high while this filter is in circuit. The other filters' pins are low. */
  pins: number[];
}

/** The filters in front of a sampling detector, which would otherwise hear the odd harmonics of its oscillator too. */
export class BandFilters {
  private readonly outputs = new Map<number, GpioOutput>();

  constructor(
    private readonly gpio: Gpio,
    private readonly filters: readonly BandFilter[],
  ) {}

  /** Where no filter covers `hz`, all pins are low, which is the usual wiring of a bypass. */
  async select(hz: number): Promise<void> {
    const high = this.filters.find(({ band }) => covers(band, hz))?.pins ?? [];
    for (const pin of this.filters.flatMap(({ pins }) => pins)) {
      const output = this.outputs.get(pin) ?? (await this.gpio.output(pin));
      this.outputs.set(pin, output);
      output.set(high.includes(pin));
    }
  }

  close(): void {
    for (const output of this.outputs.values()) output.close();
    this.outputs.clear();
  }
}

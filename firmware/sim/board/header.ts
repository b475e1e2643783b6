import type { Gpio, GpioInput, GpioOutput } from '../../../hal/gpio.js';

/** The GPIO header. Drivers and models meet at its pins. */
export class Header implements Gpio {
  private readonly highPins = new Set<number>();
  private readonly watchers = new Set<{ pin: number; onEdge: (high: boolean) => void }>();

  isHigh(pin: number): boolean {
    return this.highPins.has(pin);
  }

  drive(pin: number, high: boolean): void {
    if (high === this.isHigh(pin)) return;
    if (high) this.highPins.add(pin);
    else this.highPins.delete(pin);
    for (const watcher of this.watchers) if (watcher.pin === pin) watcher.onEdge(high);
  }

  async input(pin: number, onEdge: (high: boolean) => void): Promise<GpioInput> {
    const { highPins, watchers } = this;
    const watcher = { pin, onEdge };
    watchers.add(watcher);
    return {
      get high() {
        return highPins.has(pin);
      },
      close: () => watchers.delete(watcher),
    };
  }

  async output(pin: number): Promise<GpioOutput> {
    this.drive(pin, false);
    return { set: (high) => this.drive(pin, high), close: () => this.drive(pin, false) };
  }
}

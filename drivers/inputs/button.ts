import type { Cancel } from '../../hal/clock.js';
import type { GpioInput } from '../../hal/gpio.js';
import type { Hardware } from '../../hal/hardware.js';
import type { Log } from '../../hal/log.js';
import type { Input, InputEvent, Key } from './input.js';

export interface ButtonOptions {
  key: Key;
  pin: number;
  /** Usually false: the button shorts a pulled-up pin to ground. */
  activeHigh: boolean;
  /** How long the contact must be quiet before its level is believed. */
  debounceMs: number;
  holdMs: number;
}

type ButtonState =
  | { name: 'up' }
  | { name: 'down'; cancelHold: Cancel }
  /** Its event has been sent, or it was already down at the start. */
  | { name: 'held' };

/** A push button on a GPIO pin. */
export class Button implements Input {
  private state: ButtonState = { name: 'up' };
  private pin: GpioInput | undefined;
  private cancelDebounce: Cancel | undefined;

  constructor(
    private readonly hardware: Hardware,
    private readonly log: Log,
    private readonly options: ButtonOptions,
  ) {}

  async open(listener: (event: InputEvent) => void): Promise<void> {
    const { key, pin, activeHigh, debounceMs } = this.options;
    const input = await this.hardware.gpio.input(pin, () => {
      this.cancelDebounce?.();
      this.cancelDebounce = this.hardware.clock.after(debounceMs, () => {
        this.settle(input.high === activeHigh, listener);
      });
    });
    this.pin = input;
    this.state = { name: input.high === activeHigh ? 'held' : 'up' };
    if (this.state.name === 'held') {
      const cure = `check its wiring, and put gpio=${pin}=ip,${activeHigh ? 'pd' : 'pu'} in config.txt`;
      this.log.warn({ part: key }, `the button ${key} on GPIO ${pin} reads as pressed: ${cure}`);
    }
  }

  async close(): Promise<void> {
    this.cancelDebounce?.();
    if (this.state.name === 'down') this.state.cancelHold();
    this.pin?.close();
    this.pin = undefined;
  }

  private settle(down: boolean, listener: (event: InputEvent) => void): void {
    const { key, holdMs } = this.options;
    const before = this.state;
    if (down && before.name === 'up') {
      const cancelHold = this.hardware.clock.after(holdMs, () => {
        this.state = { name: 'held' };
        listener({ type: 'hold', key });
      });
      this.state = { name: 'down', cancelHold };
    } else if (!down) {
      this.state = { name: 'up' };
      if (before.name !== 'down') return;
      before.cancelHold();
      listener({ type: 'press', key });
    }
  }
}

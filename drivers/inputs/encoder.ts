import type { Gpio, GpioInput } from '../../hal/gpio.js';
import type { Input, InputEvent } from './input.js';

export interface EncoderOptions {
  pinA: number;
  pinB: number;
  stepsPerDetent: 1 | 2 | 4;
}

/** The levels of A and B, as two bits, in the order of a clockwise turn. */
export const GRAY_CODE = [0b00, 0b10, 0b11, 0b01];

/** A rotary encoder. It needs no debouncing: a bounce is a step forth and a step back. */
export class Encoder implements Input {
  private readonly pins: GpioInput[] = [];
  private levels = 0;
  private restingPlace = 0;
  private steps = 0;

  constructor(
    private readonly gpio: Gpio,
    private readonly options: EncoderOptions,
  ) {}

  async open(listener: (event: InputEvent) => void): Promise<void> {
    const watch = (bit: number) => (high: boolean) => {
      const detents = this.move(high ? this.levels | bit : this.levels & ~bit);
      if (detents !== 0 && this.pins.length === 2) listener({ type: 'turn', detents });
    };
    this.pins.push(await this.gpio.input(this.options.pinA, watch(0b10)));
    this.pins.push(await this.gpio.input(this.options.pinB, watch(0b01)));
    this.levels = 2 * Number(this.pins[0].high) + Number(this.pins[1].high);
    this.restingPlace = GRAY_CODE.indexOf(this.levels);
    this.steps = 0;
  }

  async close(): Promise<void> {
    for (const pin of this.pins.splice(0)) pin.close();
  }

  /** Counts only on reaching a detent, and afresh from there, so that a missed edge cannot shift later clicks. */
  private move(levels: number): number {
    const { stepsPerDetent } = this.options;
    const place = GRAY_CODE.indexOf(levels);
    this.steps += [0, 1, 0, -1][(place - GRAY_CODE.indexOf(this.levels)) & 3];
    this.levels = levels;
    if ((place - this.restingPlace) % stepsPerDetent !== 0) return 0;
    const detents = Math.sign(this.steps);
    this.steps = 0;
    return detents;
  }
}

import type { ButtonOptions } from '../../../drivers/inputs/button.js';
import { GRAY_CODE, type EncoderOptions } from '../../../drivers/inputs/encoder.js';
import type { Key } from '../../../drivers/inputs/input.js';
import type { Clock } from '../../../hal/clock.js';
import type { Header } from './header.js';
import type { Hand } from './simulation.js';

/** When a contact makes, breaks and makes again, after it first touches. */
const BOUNCES_MS = [0, 0.3, 0.7, 1.2, 1.5];
/** A finger is no quicker than this, however fast it is asked. */
const SHORTEST_TOUCH_MS = 15;
const KNOB_STEP_MS = 2;
/** A hand that has this much still to do takes no more orders, except to let go. */
const MAX_BACKLOG_MS = 2000;

/** The buttons and the knob, as contacts on the header. One hand works them, so its movements follow each other. */
export class FrontPanel implements Hand {
  private readonly buttons = new Map<Key, ButtonOptions>();
  private readonly held = new Set<Key>();
  private knob: EncoderOptions | undefined;
  private knobPlace = GRAY_CODE.indexOf(0b11);
  private freeAtMs = 0;

  constructor(
    private readonly clock: Clock,
    private readonly header: Header,
  ) {}

  addButton(button: ButtonOptions): void {
    this.buttons.set(button.key, button);
    this.header.drive(button.pin, !button.activeHigh);
  }

  addKnob(knob: EncoderOptions): void {
    this.knob = knob;
    this.header.drive(knob.pinA, true);
    this.header.drive(knob.pinB, true);
  }

  set(key: Key, down: boolean): void {
    const button = this.buttons.get(key);
    if (!button || down === this.held.has(key) || (down && this.isOverworked)) return;
    if (down) this.held.add(key);
    else this.held.delete(key);
    this.move(button.pin, down === button.activeHigh, Math.max(SHORTEST_TOUCH_MS, button.debounceMs + 5));
  }

  turn(detents: number): void {
    const { knob } = this;
    for (let left = Math.abs(detents); knob && left >= 1 && !this.isOverworked; left--) {
      for (let step = 0; step < knob.stepsPerDetent; step++) {
        const before = GRAY_CODE[this.knobPlace];
        this.knobPlace = (this.knobPlace + Math.sign(detents)) & 3;
        const changed = before ^ GRAY_CODE[this.knobPlace];
        this.move(changed === 0b10 ? knob.pinA : knob.pinB, (before & changed) === 0, KNOB_STEP_MS);
      }
    }
  }

  private get isOverworked(): boolean {
    return this.freeAtMs - this.clock.nowMs() > MAX_BACKLOG_MS;
  }

  private move(pin: number, high: boolean, takesMs: number): void {
    const waitMs = Math.max(0, this.freeAtMs - this.clock.nowMs());
    for (const [index, ms] of BOUNCES_MS.entries()) {
      this.clock.after(waitMs + ms, () => this.header.drive(pin, index % 2 === 0 ? high : !high));
    }
    this.freeAtMs = this.clock.nowMs() + waitMs + takesMs;
  }
}

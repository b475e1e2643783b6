import type { Clock } from '../../../../hal/clock.js';
import type { I2cChip } from '../i2c-bus.js';

export interface ClockOutput {
  hz: number;
  /** How far it lags an output without a phase offset. */
  lagTurns: number;
}

const START_UP_MS = 3;
const RETUNE_MS = 0.4;
const RESET_MS = 2;

/**
 * The Si5351A, worked out from its registers alone. It shares no arithmetic with the driver, so that each checks
 * the other. Register numbers are those of AN619.
 */
export class Si5351Model implements I2cChip {
  /** The outputs are worthless until then. */
  settledAtMs = 0;
  private readonly registers = new Uint8Array(256);
  private pointer = 0;
  private readyAtMs = 0;
  /** For each output, the phase and the divider at the last reset of its PLL. */
  private latched: { delay: number; divider: number }[] = [];

  /** `beforeChange` is called just before the outputs may change. */
  constructor(
    private readonly clock: Clock,
    private readonly crystalHz: number,
    private readonly beforeChange: () => void,
  ) {
    this.powerUp();
  }

  powerUp(): void {
    this.registers.fill(0).fill(0x80, 16, 19);
    this.latched = [];
    this.readyAtMs = this.clock.nowMs() + START_UP_MS;
  }

  write([register, ...bytes]: Uint8Array): void {
    this.pointer = register;
    if (bytes.length === 0 || this.clock.nowMs() < this.readyAtMs) return;
    this.beforeChange();
    for (const byte of bytes) this.store(this.pointer++ & 0xff, byte);
  }

  read(length: number): Uint8Array {
    const settling = this.clock.nowMs() < this.settledAtMs;
    const unlocked = (pll: number): number => Number(settling || this.vcoHz(pll) === undefined);
    this.registers[0] = (Number(this.clock.nowMs() < this.readyAtMs) << 7) | (unlocked(1) << 6) | (unlocked(0) << 5);
    return Uint8Array.from({ length }, () => this.registers[this.pointer++ & 0xff]);
  }

  /** Undefined while that output is off, or its PLL or divider is out of range. */
  output(index: number): ClockOutput | undefined {
    const control = this.registers[16 + index];
    const vcoHz = this.vcoHz((control >> 5) & 1);
    const divider = this.ratio(42 + 8 * index);
    const isOn = (control & 0x8c) === 0x0c && (this.registers[3] & (1 << index)) === 0;
    if (!isOn || !vcoHz || !(divider >= 6 && divider <= 2048)) return undefined;
    const total = divider * 2 ** ((this.registers[44 + 8 * index] >> 4) & 7);
    // Integer mode bypasses the delay. A divider that changed after the reset has lost its alignment.
    const { delay, divider: alignedDivider } = this.latched.at(index) ?? { delay: 0, divider: 0 };
    const delayTurns = control & 0x40 || divider !== alignedDivider ? 0 : delay / 4 / total;
    return { hz: vcoHz / total, lagTurns: delayTurns + (control & 0x10 ? 0.5 : 0) };
  }

  private store(register: number, byte: number): void {
    const disturb = (ms: number): number => (this.settledAtMs = Math.max(this.settledAtMs, this.clock.nowMs() + ms));
    if (register >= 26 && register < 66 && byte !== this.registers[register]) disturb(RETUNE_MS);
    if (register !== 177) this.registers[register] = byte;
    else if (byte & 0xa0) {
      disturb(RESET_MS);
      this.latched = [0, 1, 2].map((i) => ({ delay: this.registers[165 + i] & 0x7f, divider: this.ratio(42 + 8 * i) }));
    }
  }

  private vcoHz(pll: number): number | undefined {
    const hz = this.crystalHz * this.ratio(26 + 8 * pll);
    return this.registers[15] === 0 && hz > 599e6 && hz < 901e6 ? hz : undefined;
  }

  private ratio(block: number): number {
    const [r0, r1, r2, r3, r4, r5, r6, r7] = this.registers.subarray(block);
    const p1 = ((r2 & 3) << 16) | (r3 << 8) | r4;
    const p2 = ((r5 & 15) << 16) | (r6 << 8) | r7;
    const p3 = ((r5 >> 4) << 16) | (r0 << 8) | r1;
    return (p1 + 512 + p2 / p3) / 128;
  }
}

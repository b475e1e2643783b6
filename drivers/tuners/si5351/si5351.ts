import type { I2cDevice } from '../../../hal/i2c.js';
import {
  chooseDivider,
  CONTROL_INTEGER_MODE,
  CONTROL_POWER_DOWN,
  CONTROL_RUNNING,
  dividerBlock,
  pllBlock,
  QUADRATURES,
  REGISTER,
  RESET_PLL_A,
  STATUS_INITIALISING,
  STATUS_PLL_A_UNLOCKED,
  type Quadrature,
} from './registers.js';

export interface Si5351Options {
  quadrature: Quadrature;
  crystalHz: number;
  /** How much faster than its marking the crystal runs. */
  crystalPpm: number;
  crystalLoadPf: 6 | 8 | 10;
}

const CRYSTAL_LOADS = { 6: 0x52, 8: 0x92, 10: 0xd2 };
const ALL_OUTPUTS = 0xff;
/** Each takes the bus for a tenth of a millisecond or more, and the chip may need ten milliseconds. */
const STATUS_POLLS = 200;

/** The Si5351A as a local oscillator. Calls must not overlap. After a failure, the next one sets the chip up again. */
export class Si5351 {
  /** Known only while the chip is set up. */
  private divider: number | undefined;
  /** The control bytes of CLK0 to CLK2. Integer mode would switch the phase offset off. */
  private readonly controls: number[];
  private readonly outputsOff: number;

  constructor(
    private readonly device: I2cDevice,
    private readonly options: Si5351Options,
  ) {
    const johnson = options.quadrature === 'johnson';
    this.controls = johnson
      ? [CONTROL_RUNNING | CONTROL_INTEGER_MODE, CONTROL_POWER_DOWN, CONTROL_POWER_DOWN]
      : [CONTROL_RUNNING, CONTROL_RUNNING, CONTROL_POWER_DOWN];
    this.outputsOff = ALL_OUTPUTS ^ (johnson ? 0b01 : 0b11);
  }

  async setFrequency(loHz: number): Promise<void> {
    const { quadrature, crystalHz, crystalPpm } = this.options;
    const { clocksPerTurn, maxDivider } = QUADRATURES[quadrature];
    const before = this.divider;
    const divider = chooseDivider(clocksPerTurn * loHz, maxDivider, before);
    this.divider = undefined;
    if (before === undefined) await this.prepare();
    const pll = pllBlock(clocksPerTurn * loHz * divider, crystalHz * (1 + crystalPpm / 1e6));
    const bursts = [[REGISTER.pllA, ...pll]];
    if (divider !== before) bursts.push(...this.dividerBursts(divider));
    if (before === undefined) bursts.push([REGISTER.control, ...this.controls]);
    if (divider !== before) bursts.push([REGISTER.pllReset, RESET_PLL_A]);
    // Queued together, so that no display's write comes between them and lengthens the silence.
    await Promise.all(bursts.map((burst) => this.device.write(Uint8Array.from(burst))));
    if (before === undefined) await this.start();
    this.divider = divider;
  }

  /** False if a supply dip has made the chip forget its set-up. */
  async isSetUp(): Promise<boolean> {
    if ((await this.read(REGISTER.control)) !== this.controls[0]) this.divider = undefined;
    return this.divider !== undefined;
  }

  async stop(): Promise<void> {
    this.divider = undefined;
    await this.write(REGISTER.outputsOff, ALL_OUTPUTS);
  }

  private async prepare(): Promise<void> {
    await this.awaitClear(STATUS_INITIALISING, 'does not finish starting: check its supply');
    await this.write(REGISTER.outputsOff, ALL_OUTPUTS);
    await this.write(REGISTER.control, CONTROL_POWER_DOWN, CONTROL_POWER_DOWN, CONTROL_POWER_DOWN);
    await this.write(REGISTER.pllSource, 0);
    await this.write(REGISTER.spreadSpectrum, 0);
    await this.write(REGISTER.crystalLoad, CRYSTAL_LOADS[this.options.crystalLoadPf]);
  }

  private dividerBursts(divider: number): number[][] {
    const block = dividerBlock(divider);
    if (this.options.quadrature === 'johnson') return [[REGISTER.divider, ...block]];
    // The unit of delay is a quarter of a VCO period, so `divider` of them are a quarter of a turn.
    return [
      [REGISTER.divider, ...block, ...block],
      [REGISTER.phase, 0, divider],
    ];
  }

  private async start(): Promise<void> {
    await this.write(REGISTER.outputsOff, this.outputsOff);
    await this.awaitClear(STATUS_PLL_A_UNLOCKED, 'does not lock: check its crystal, and the setting "crystal"');
  }

  private async awaitClear(statusBit: number, problem: string): Promise<void> {
    for (let poll = 0; poll < STATUS_POLLS; poll++) {
      if (((await this.read(REGISTER.status)) & statusBit) === 0) return;
    }
    throw new Error(`the Si5351 at ${this.device.place} ${problem}`);
  }

  private async read(register: number): Promise<number> {
    return (await this.device.query(Uint8Array.of(register), 1))[0];
  }

  private write(register: number, ...bytes: number[]): Promise<void> {
    return this.device.write(Uint8Array.of(register, ...bytes));
  }
}

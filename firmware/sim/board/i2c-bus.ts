import type { Cancel, Clock } from '../../../hal/clock.js';
import { I2cError, placeOf, type I2cAddress, type I2cDevice } from '../../../hal/i2c.js';

/** A chip as its bus sees it: one call for each transfer. */
export interface I2cChip {
  write(bytes: Uint8Array): void;
  read(length: number): Uint8Array;
}

/** Eight bits and an acknowledgement at 400 kHz. */
const BYTE_MS = 9 / 400;

/** A bus on which transfers take their time and wait their turn. */
export class I2cBus {
  /** By address. A chip that is unplugged is taken out. */
  readonly chips = new Map<number, I2cChip>();
  /** While set, every transfer fails. */
  jammed = false;
  private timed = true;
  private freeAtMs = 0;
  private readonly underWay = new Map<() => void, Cancel>();

  constructor(private readonly clock: Clock) {}

  device(name: string, address: I2cAddress): I2cDevice {
    const place = placeOf(address);
    const transfer = async (request: Uint8Array, length: number): Promise<Uint8Array> => {
      await this.occupy(1 + request.length + (length && 1 + length));
      const chip = this.chips.get(address.address);
      if (this.jammed || !chip) throw new I2cError(this.jammed ? 'garbled' : 'no-answer', name, place);
      if (request.length > 0) chip.write(request);
      return length > 0 ? chip.read(length) : new Uint8Array();
    };
    return { place, query: transfer, write: async (bytes) => void (await transfer(bytes, 0)) };
  }

  /** Once the clock has stopped for good, transfers must take no time, or no driver could be closed. */
  setTimed(timed: boolean): void {
    this.timed = timed;
    if (!timed) for (const finish of this.underWay.keys()) finish();
  }

  private async occupy(bytes: number): Promise<void> {
    if (!this.timed) return;
    this.freeAtMs = Math.max(this.freeAtMs, this.clock.nowMs()) + bytes * BYTE_MS;
    await new Promise<void>((resolve) => {
      const finish = (): void => {
        this.underWay.get(finish)?.();
        this.underWay.delete(finish);
        resolve();
      };
      this.underWay.set(finish, this.clock.after(this.freeAtMs - this.clock.nowMs(), finish));
    });
  }
}

import type { PromisifiedBus } from 'i2c-bus';
import { I2cError, placeOf, type I2cAddress, type I2cDevice, type I2cFault } from '../i2c.js';
import { Turns } from '../turns.js';
import { loadAddon } from './native.js';

export type RawBus = Pick<PromisifiedBus, 'i2cRead' | 'i2cWrite'>;

/** By errno, since the package gives some errors no code, and their numbers with either sign. */
const FAULTS: Record<number, I2cFault> = {
  1: 'forbidden',
  2: 'no-bus',
  6: 'no-answer',
  13: 'forbidden',
  16: 'claimed',
  121: 'no-answer',
};

export async function openRawBus(number: number): Promise<RawBus> {
  const { default: i2c } = await loadAddon('i2c-bus', 'I2C', () => import('i2c-bus'));
  return i2c.openPromisified(number);
}

/** One of the kernel's I2C buses. It uses plain reads and writes, which have no limit of 32 bytes as SMBus has. */
export class LinuxI2cBus {
  private readonly turns = new Turns();
  private raw: RawBus | undefined;

  constructor(private readonly open: () => Promise<RawBus>) {}

  device(chip: string, at: I2cAddress): I2cDevice {
    const place = placeOf(at);
    const query = (request: Uint8Array, length: number): Promise<Uint8Array> =>
      this.turns.take(async () => {
        const raw = (this.raw ??= await this.open());
        try {
          return await transfer(raw, at.address, Buffer.from(request), length);
        } catch (error) {
          const { errno = 0 } = error as NodeJS.ErrnoException;
          throw new I2cError(FAULTS[Math.abs(errno)] ?? 'garbled', chip, place);
        }
      });
    return { place, query, write: async (bytes) => void (await query(bytes, 0)) };
  }
}

async function transfer(raw: RawBus, address: number, request: Buffer, length: number): Promise<Uint8Array> {
  const reply = Buffer.alloc(length);
  const written = request.length && (await raw.i2cWrite(address, request.length, request)).bytesWritten;
  const read = length && written === request.length ? (await raw.i2cRead(address, length, reply)).bytesRead : 0;
  if (written !== request.length || read !== length) throw new Error('the transfer was cut short');
  return reply;
}

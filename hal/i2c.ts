/** One chip on a bus. Transfers on a bus happen in the order of the calls, and reject with an `I2cError`. */
export interface I2cDevice {
  /** For messages, such as `0x60 on I2C bus 1`. */
  readonly place: string;
  write(bytes: Uint8Array): Promise<void>;
  /** Writes `request` and then reads, with no other transfer between the two. */
  query(request: Uint8Array, length: number): Promise<Uint8Array>;
}

export interface I2cAddress {
  bus: number;
  /** Seven bits. */
  address: number;
}

export type I2cFault = 'no-answer' | 'no-bus' | 'forbidden' | 'claimed' | 'garbled';

const EXPLANATIONS: Record<I2cFault, (target: string) => string> = {
  'no-answer': (target) => `no answer from ${target}: check the wiring, the supply and the address`,
  'no-bus': (target) => `no bus for ${target}: check the bus number, and that dtparam=i2c_arm=on is set`,
  forbidden: (target) => `no permission to use ${target}: add this user to the group "i2c"`,
  claimed: (target) => `a kernel driver owns ${target}: remove its overlay, or use another address`,
  garbled: (target) => `a transfer to ${target} failed: shorten the wires, or lower dtparam=i2c_arm_baudrate`,
};

export class I2cError extends Error {
  override name = 'I2cError';

  constructor(
    readonly fault: I2cFault,
    chip: string,
    place: string,
  ) {
    super(EXPLANATIONS[fault](`the ${chip} at ${place}`));
  }
}

export function placeOf({ bus, address }: I2cAddress): string {
  return `0x${address.toString(16).toUpperCase().padStart(2, '0')} on I2C bus ${bus}`;
}

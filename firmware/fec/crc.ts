export interface CrcDefinition {
  /** 8 to 16 bits. */
  width: number;
  polynomial: number;
  preset: number;
  complement: boolean;
}

/** A CRC whose data enters most significant bit first. */
export class Crc {
  private readonly table = new Uint16Array(256);
  private readonly mask: number;

  constructor(private readonly definition: CrcDefinition) {
    this.mask = (1 << definition.width) - 1;
    for (let byte = 0; byte < 256; byte++) this.table[byte] = this.shiftIn(0, byte, 8);
  }

  /** Over the first `bits` of `data`. */
  of(data: Uint8Array, bits = 8 * data.length): number {
    const { width, preset, complement } = this.definition;
    const whole = bits >> 3;
    let register = preset;
    for (let i = 0; i < whole; i++) {
      register = ((register << 8) & this.mask) ^ this.table[(register >> (width - 8)) ^ data[i]];
    }
    if (bits & 7) register = this.shiftIn(register, data[whole], bits & 7);
    return complement ? register ^ this.mask : register;
  }

  /** Whether a block ends in the CRC of the rest, big-endian. */
  holds(block: Uint8Array): boolean {
    const end = block.length - (this.definition.width >> 3);
    if (end < 0) return false;
    const sent = this.definition.width > 8 ? (block[end] << 8) | block[end + 1] : block[end];
    return this.of(block, 8 * end) === sent;
  }

  /** A copy of `data` that `holds`. */
  append(data: ArrayLike<number>): Uint8Array {
    const block = new Uint8Array(data.length + (this.definition.width >> 3));
    block.set(data);
    const crc = this.of(block, 8 * data.length);
    block.set(this.definition.width > 8 ? [crc >> 8, crc] : [crc], data.length);
    return block;
  }

  private shiftIn(start: number, byte: number, bits: number): number {
    const { width, polynomial } = this.definition;
    let register = start;
    for (let bit = 7; bit > 7 - bits; bit--) {
      const feedback = ((register >> (width - 1)) ^ (byte >> bit)) & 1;
      register = ((register << 1) & this.mask) ^ (feedback ? polynomial : 0);
    }
    return register;
  }
}

/** x^8 + x^4 + x^3 + x^2 + 1 (ES 201 980 annex D). */
export const CRC8 = new Crc({ width: 8, polynomial: 0x1d, preset: 0xff, complement: true });

/** x^16 + x^12 + x^5 + 1, as DRM, DAB, MOT and DCP all use it. */
export const CRC16 = new Crc({ width: 16, polynomial: 0x1021, preset: 0xffff, complement: true });

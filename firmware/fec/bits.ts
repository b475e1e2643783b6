/** Reads fields of up to 32 bits, most significant bit first. Past the end it reads zeros and sets `overrun`. */
export class BitReader {
  constructor(
    private readonly data: Uint8Array,
    public position = 0,
  ) {}

  get remaining(): number {
    return 8 * this.data.length - this.position;
  }

  get overrun(): boolean {
    return this.remaining < 0;
  }

  read(width: number): number {
    let value = 0;
    for (let left = width; left > 0;) {
      const available = 8 - (this.position & 7);
      const taken = Math.min(left, available);
      const byte = this.data[this.position >> 3] ?? 0;
      value = (value << taken) | ((byte >> (available - taken)) & ((1 << taken) - 1));
      this.position += taken;
      left -= taken;
    }
    return value >>> 0;
  }

  /** Two's complement. */
  signed(width: number): number {
    return (this.read(width) << (32 - width)) >> (32 - width);
  }

  flag(): boolean {
    return this.read(1) === 1;
  }

  skip(width: number): void {
    this.position += width;
  }

  /** A copy, from any bit position. */
  bytes(count: number): Uint8Array {
    return Uint8Array.from({ length: count }, () => this.read(8));
  }
}

/** Writes fields of up to 32 bits, most significant bit first. */
export class BitWriter {
  private data = new Uint8Array(64);
  /** In bits. */
  length = 0;

  write(value: number, width: number): this {
    if (this.length + width > 8 * this.data.length) {
      const larger = new Uint8Array(2 * this.data.length + (width >> 3));
      larger.set(this.data);
      this.data = larger;
    }
    for (let left = width; left > 0;) {
      const free = 8 - (this.length & 7);
      const put = Math.min(left, free);
      left -= put;
      this.data[this.length >> 3] |= ((value >>> left) & ((1 << put) - 1)) << (free - put);
      this.length += put;
    }
    return this;
  }

  flag(set: boolean): this {
    return this.write(Number(set), 1);
  }

  bytes(bytes: Iterable<number>): this {
    for (const byte of bytes) this.write(byte, 8);
    return this;
  }

  /** The next `count` bits of `source`. */
  copy(source: BitReader, count: number): this {
    for (let left = count; left > 0; left -= 24) this.write(source.read(Math.min(24, left)), Math.min(24, left));
    return this;
  }

  /** Padded with zeros to whole bytes. */
  toBytes(): Uint8Array {
    return this.data.slice(0, Math.ceil(this.length / 8));
  }
}

/** Upper case, with leading zeros. */
export function hex(value: number, digits: number): string {
  return value.toString(16).toUpperCase().padStart(digits, '0');
}

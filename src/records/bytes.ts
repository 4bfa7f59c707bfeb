/** Big-endian integers and length-prefixed fields, as Lua's `struct` library reads them inside Redis. */
export type Width = 1 | 2 | 4 | 6;

const HIGH_WORD = 2 ** 32;

/**
 * glibc keeps the memory of a freed buffer of up to 32 MB, and gives a larger one back to the system. So a long buffer
 * grows past that in one step. Only the part that is written takes memory.
 */
const capacityFor = (length: number): number => (length < 4 << 20 ? length : Math.max(length, 33 << 20));

export class ByteWriter {
  private buffer: Buffer;
  length = 0;

  constructor(expectedLength = 256) {
    this.buffer = Buffer.allocUnsafe(expectedLength);
  }

  get bytes(): Buffer {
    return this.buffer.subarray(0, this.length);
  }

  /** A negative one is written as its two's complement. */
  integer(value: number, width: Width): this {
    const start = this.claim(width);
    const buffer = this.buffer;
    const high = width > 4 ? Math.floor(value / HIGH_WORD) : 0;
    for (let byte = 0; byte < width; byte++) buffer[start + width - 1 - byte] = (byte < 4 ? value : high) >> (8 * byte);
    return this;
  }

  /** After a length of two bytes. */
  text(value: string): this {
    const start = this.claim(2 + 3 * value.length);
    const length = this.buffer.write(value, start + 2);
    this.length = this.buffer.writeUInt16BE(length, start) + length;
    return this;
  }

  /** After a length of four bytes. */
  blob(value: Uint8Array): this {
    return this.integer(value.length, 4).raw(value);
  }

  raw(value: Uint8Array): this {
    const start = this.claim(value.length);
    this.buffer.set(value, start);
    return this;
  }

  /** Makes room for so many more bytes, and gives where they start. */
  private claim(size: number): number {
    const start = this.length;
    this.length += size;
    if (this.length > this.buffer.length) {
      const grown = Buffer.allocUnsafe(Math.max(2 * this.buffer.length, capacityFor(this.length)));
      this.buffer.copy(grown, 0, 0, start);
      this.buffer = grown;
    }
    return start;
  }
}

export class ByteReader {
  position = 0;

  constructor(readonly buffer: Buffer) {}

  get isDone(): boolean {
    return this.position >= this.buffer.length;
  }

  integer(width: Width): number {
    return this.buffer.readUIntBE(this.skip(width), width);
  }

  signed(width: Width): number {
    return this.buffer.readIntBE(this.skip(width), width);
  }

  varint(): number {
    let value = 0;
    let weight = 1;
    for (let byte = 0x80; byte >= 0x80; weight *= 0x80) {
      byte = this.buffer[this.position++] ?? 0;
      value += (byte & 0x7f) * weight;
    }
    return value % 2 === 0 ? value / 2 : -(value + 1) / 2;
  }

  text(): string {
    return this.buffer.toString('utf8', this.skip(this.integer(2)), this.position);
  }

  blob(): Buffer {
    return this.raw(Math.max(this.signed(4), 0));
  }

  repeat<T>(count: number, read: () => T): T[] {
    const items: T[] = [];
    while (items.length < count) items.push(read());
    return items;
  }

  raw(length: number): Buffer {
    return this.buffer.subarray(this.skip(length), this.position);
  }

  rest(): Buffer {
    return this.buffer.subarray(this.position);
  }

  /** Gives where the skipped bytes start. */
  skip(length: number): number {
    return (this.position += length) - length;
  }
}

/** Length-prefixed fields, big-endian, as Lua's `struct` library reads them inside Redis. */
export class ByteWriter {
  private buffer = Buffer.allocUnsafe(256);
  private end = 0;

  get bytes(): Buffer {
    return this.buffer.subarray(0, this.end);
  }

  integer(value: number, size: 1 | 2 | 4 | 6): this {
    this.reserve(size);
    this.end = this.buffer.writeUIntBE(value, this.end, size);
    return this;
  }

  /** After a length of two bytes. */
  text(value: string): this {
    this.reserve(2 + 3 * value.length);
    const length = this.buffer.write(value, this.end + 2);
    this.end = this.buffer.writeUInt16BE(length, this.end) + length;
    return this;
  }

  /** After a length of four bytes. */
  blob(value: Uint8Array): this {
    return this.integer(value.length, 4).raw(value);
  }

  raw(value: Uint8Array): this {
    this.reserve(value.length);
    this.buffer.set(value, this.end);
    this.end += value.length;
    return this;
  }

  private reserve(size: number): void {
    if (this.end + size <= this.buffer.length) return;
    const grown = Buffer.allocUnsafe(Math.max(4 * this.buffer.length, this.end + size));
    this.buffer.copy(grown, 0, 0, this.end);
    this.buffer = grown;
  }
}

export class ByteReader {
  private position = 0;

  constructor(private readonly buffer: Buffer) {}

  get isDone(): boolean {
    return this.position >= this.buffer.length;
  }

  integer(size: 1 | 2 | 4 | 6): number {
    return this.buffer.readUIntBE((this.position += size) - size, size);
  }

  text(): string {
    const length = this.integer(2);
    return this.buffer.toString('utf8', this.position, (this.position += length));
  }

  blob(): Buffer {
    const length = this.integer(4);
    return this.buffer.subarray(this.position, (this.position += length));
  }

  rest(): Buffer {
    return this.buffer.subarray(this.position);
  }
}

/** A flat reply of fields and values. */
export function pairsOf(reply: readonly Buffer[]): [string, Buffer][] {
  return reply.flatMap((field, index): [string, Buffer][] => {
    const value = reply[index + 1];
    return index % 2 === 0 && value ? [[field.toString(), value]] : [];
  });
}

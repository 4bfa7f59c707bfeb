/** Plain data as MessagePack, with two types of our own. How those are written is part of the stored format. */
import { deflateRawSync, inflateRawSync } from 'node:zlib';
import { addExtension, type Options, Packr, RESET_BUFFER_MODE } from 'msgpackr';
import { getOrCreate } from './collections';
import { Decimal, decimalFromDigits } from './decimal';

const packrWith = (options?: Options): Packr => new Packr({ useRecords: true, moreTypes: true, ...options });

const packr = packrWith();

/** The next call overwrites the bytes. Left alone, msgpackr would allocate its largest buffer again and again. */
export const pack = (value: unknown): Buffer => packr.pack(value, RESET_BUFFER_MODE);

export const unpack = (bytes: Uint8Array): unknown => packr.unpack(bytes);

export const textOf = ({ buffer, byteOffset, length }: Uint8Array): string =>
  Buffer.from(buffer, byteOffset, length).toString('latin1');
export const bytesOf = (text: string): Buffer => Buffer.from(text, 'latin1');

/**
 * For small values that wait in memory. As text, their bytes take less room than in a buffer each. The names of their
 * fields are kept once, here, so only the packer that made a text can read it.
 */
export class TextPacker {
  private readonly packr = packrWith({ structures: [] });

  pack(value: unknown): string {
    return textOf(this.packr.pack(value, RESET_BUFFER_MODE));
  }

  unpack(text: string): unknown {
    return this.packr.unpack(bytesOf(text));
  }
}

/** A page waits as text too: V8 compacts its own heap, while thousands of buffers keep freed memory from the system. */
export const packPage = (items: readonly unknown[]): string => textOf(deflateRawSync(pack(items), { level: 1 }));

const copyOf = (text: string): string => [text.charAt(0), text.slice(1)].join('');

/**
 * msgpackr gives each text as a part of one long one, which a single id that is kept would keep in memory. So the items'
 * texts are copied, and those that are equal share a copy.
 */
function withOwnTexts<T>(items: T[]): T[] {
  const copies = new Map<string, string>();
  for (const item of items as Record<string, unknown>[]) {
    if (typeof item !== 'object') continue;
    for (const name in item) {
      const text = item[name];
      if (typeof text === 'string') item[name] = copies.get(text) ?? getOrCreate(copies, text, () => copyOf(text));
    }
  }
  return items;
}

/** Its pages are stored as they are, so that reading a day's record does not unpack its orders. */
export class PackedList<T> {
  constructor(
    readonly length: number,
    readonly pages: readonly string[],
  ) {}

  *[Symbol.iterator](): Iterator<T> {
    for (const page of this.pages) yield* withOwnTexts(unpack(inflateRawSync(bytesOf(page))) as T[]);
  }
}

addExtension({
  Class: PackedList,
  type: 0x4c,
  write: ({ length, pages }: PackedList<unknown>) => [length, pages.map(bytesOf)],
  read: ([length, pages]: [number, Uint8Array[]]) => new PackedList(length, pages.map(textOf)),
});

// msgpackr tries the last one first.
addExtension({
  Class: Decimal,
  type: 0x44,
  write: ({ s, e, d }: Decimal) => d.toSpliced(0, 0, 2 * e + (s < 0 ? 1 : 0)),
  read: (parts: number[]) => decimalFromDigits(((parts[0] ?? 0) & 1) === 1, (parts[0] ?? 0) >> 1, parts.slice(1)),
});

/**
 * A map that has an entry for each of a day's investors or orders. Once it has many, its values are kept packed, at
 * about a third of the size, and each reading gives a new copy. So a value must be plain data, and is never changed in
 * place. The entries are in no particular order.
 */
import { LONGEST_ARRAY } from './list-sizes';
import { TextPacker } from './packing';

const packer = new TextPacker();
const always = (): boolean => true;

export class LargeMap<V> implements Iterable<[string, V]> {
  private readonly plain = new Map<string, V>();
  private readonly packed = new Map<string, string>();
  private isLarge = false;

  constructor(private readonly mayBePacked: (key: string) => boolean = always) {}

  has(key: string): boolean {
    return this.plain.has(key) || this.packed.has(key);
  }

  get(key: string): V | undefined {
    const text = this.packed.get(key);
    return text === undefined ? this.plain.get(key) : (packer.unpack(text) as V);
  }

  set(key: string, value: V): void {
    if (this.isLarge && this.mayBePacked(key)) this.packed.set(key, packer.pack(value));
    else this.plain.set(key, value);
    if (!this.isLarge && this.plain.size > LONGEST_ARRAY) this.packAll();
  }

  /** From a map that packs the same keys. `isWanted` is asked only of the values that are not packed. */
  setAll(other: LargeMap<V>, isWanted: (key: string, value: V) => boolean): void {
    if (other.isLarge && !this.isLarge) this.packAll();
    for (const [key, value] of other.plain) if (isWanted(key, value)) this.set(key, value);
    for (const [key, text] of other.packed) this.packed.set(key, text);
  }

  keys(): string[] {
    return [...this.plain.keys(), ...this.packed.keys()];
  }

  *[Symbol.iterator](): Iterator<[string, V]> {
    yield* this.plain;
    for (const [key, text] of this.packed) yield [key, packer.unpack(text) as V];
  }

  private packAll(): void {
    const entries = [...this.plain];
    this.plain.clear();
    this.isLarge = true;
    for (const [key, value] of entries) this.set(key, value);
  }
}

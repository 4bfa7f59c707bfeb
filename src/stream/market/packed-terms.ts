import { TextPacker } from '../../core/basics/packing';
import type { Instrument } from '../../core/model/records';
import type { Keyed } from '../../engine/market/quote-store';
import { contentOf } from '../../records/printing';
import { blankRecord, shapeOf } from '../../records/schemas';
import { RecentlyUsed } from './recently-used';

/** Some 6 MB, with what the core works out for each bond. Terms that are all sent again are all unpacked once. */
const MOST_IN_USE = 6000;

const BLANK = blankRecord(shapeOf('instruments').fields);

/** Each instrument's history of terms. A thread has all instruments and uses few at a time, so it keeps them packed. */
export class PackedTerms implements Keyed<readonly Instrument[]> {
  private readonly packer = new TextPacker();
  /** Fields at their default are left out. */
  private readonly packed = new Map<string, string>();
  private readonly unpacked = new RecentlyUsed<readonly Instrument[]>();

  get count(): number {
    return this.packed.size;
  }

  get(id: string): readonly Instrument[] | undefined {
    return this.unpacked.get(id) ?? this.unpack(id);
  }

  set(id: string, history: readonly Instrument[]): void {
    this.packed.set(id, this.packer.pack(history.map((record) => contentOf({ kind: 'instruments', record }))));
    this.unpacked.delete(id);
  }

  /** Drops the unpacked terms that have not been used since the last call. */
  age(): void {
    this.unpacked.age();
  }

  private unpack(id: string): readonly Instrument[] | undefined {
    const text = this.packed.get(id);
    if (text === undefined) return undefined;
    const contents = this.packer.unpack(text) as Instrument[];
    const history = contents.map((content) => Object.assign({ ...BLANK }, content));
    if (this.unpacked.inUse.size >= MOST_IN_USE) this.age();
    this.unpacked.set(id, history);
    return history;
  }
}

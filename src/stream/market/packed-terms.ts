import { packrWithDecimals } from '../../core/basics/packing';
import type { Instrument } from '../../core/model/records';
import type { Keyed } from '../../engine/market/quote-store';

/** Some 10 MB, with what the core works out for each bond. Past it they are unpacked afresh. */
const MOST_UNPACKED = 10_000;

/** Each instrument's history of terms. A thread has all instruments and uses few at a time, so it keeps them packed. */
export class PackedTerms implements Keyed<readonly Instrument[]> {
  /** The fields' names are kept once, here, and not with each record. */
  private readonly packr = packrWithDecimals({ structures: [] });
  /** As text, which takes less room than a buffer of its own. */
  private readonly packed = new Map<string, string>();
  private readonly unpacked = new Map<string, readonly Instrument[]>();

  get(id: string): readonly Instrument[] | undefined {
    return this.unpacked.get(id) ?? this.unpack(id);
  }

  set(id: string, history: readonly Instrument[]): void {
    this.packed.set(id, this.packr.pack(history).toString('latin1'));
    this.unpacked.delete(id);
  }

  private unpack(id: string): readonly Instrument[] | undefined {
    const text = this.packed.get(id);
    if (text === undefined) return undefined;
    const history = this.packr.unpack(Buffer.from(text, 'latin1')) as Instrument[];
    if (this.unpacked.size >= MOST_UNPACKED) this.unpacked.clear();
    this.unpacked.set(id, history);
    return history;
  }
}

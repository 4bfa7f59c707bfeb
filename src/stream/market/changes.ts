import { getOrCreate } from '../../core/basics/collections';
import type { Day } from '../../core/basics/days';
import type { Refusal } from '../../core/model/refusals';
import type { MarketChange, MarketUpdate } from '../../engine/market/access';
import { PricesAndRates } from '../../engine/market/prices-and-rates';
import { isBelow } from '../../engine/market/stamps';
import type { Cut } from '../../engine/state/sections';
import type { MessagePlace } from '../redis/quote-bucket';
import type { QuoteReader } from './quote-reader';

interface ChangesSinceCut {
  readonly changes: readonly MarketChange[];
  readonly refusals: readonly Refusal[];
}

/** By source, in the order of the offsets. Those are a list of their own, since there is an item for every instrument. */
class SourceLog<T> {
  private readonly sources = new Map<string, { offsets: number[]; items: T[] }>();

  add({ source, offset }: MessagePlace, item: T): void {
    const { offsets, items } = getOrCreate(this.sources, source, () => ({ offsets: [], items: [] }));
    offsets.push(offset);
    items.push(item);
  }

  since(cut: Cut): T[] {
    return [...this.sources].flatMap(([source, { offsets, items }]) =>
      items.slice(offsets.findLastIndex((offset) => isBelow({ source, offset }, cut)) + 1),
    );
  }
}

/** What the market has said since a fund, or a shard, last looked. Funds that looked at the same cut share the answer. */
export class MarketChanges {
  /** These two are of instruments and corporate actions. */
  private readonly changes = new SourceLog<MarketChange>();
  private readonly refusals = new SourceLog<Refusal>();
  private readonly answers = new Map<string, Promise<ChangesSinceCut>>();

  constructor(private quotes: QuoteReader) {}

  advance(quotes: QuoteReader): void {
    this.quotes = quotes;
    this.answers.clear();
  }

  note(place: MessagePlace, { changes, refusal }: MarketUpdate): void {
    for (const change of changes) this.changes.add(place, change);
    if (refusal) this.refusals.add(place, refusal);
  }

  /** Changes dated after `through` are left out, but for those of instruments' terms. */
  since(cut: Cut, through: Day): Promise<ChangesSinceCut> {
    const key = through + JSON.stringify(cut);
    return getOrCreate(this.answers, key, () => this.find(cut, through)).catch((error: unknown) => {
      this.answers.delete(key);
      throw error;
    });
  }

  private async find(cut: Cut, through: Day): Promise<ChangesSinceCut> {
    const changes = this.changes.since(cut);
    const refusals = new Map(this.refusals.since(cut).map((refusal) => [refusal.where, refusal]));
    // Only a series' earliest change counts, so a history that is sent again takes no more room than a day.
    const earliest = new Map<string, MarketChange>();
    for await (const quotes of this.quotes.since(cut, through)) {
      const pricesAndRates = new PricesAndRates();
      for (const { input, stamp } of quotes) {
        const { changes: own, refusal } = pricesAndRates.add(input, stamp);
        if (isBelow(stamp, cut)) continue;
        for (const change of own)
          if (change.date <= (earliest.get(change.subject) ?? change).date) earliest.set(change.subject, change);
        if (refusal) refusals.set(refusal.where, refusal);
      }
    }
    return {
      changes: [...changes, ...earliest.values()].filter(({ kind, date }) => kind === 'instruments' || date <= through),
      refusals: [...refusals.values()],
    };
  }
}

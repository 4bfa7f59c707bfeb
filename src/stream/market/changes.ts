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

type LoggedChange = MessagePlace & MarketUpdate;

/** What the market has said since a fund, or a shard, last looked. Funds that looked at the same cut share the answer. */
export class MarketChanges {
  /** Of instruments and corporate actions, by source and in the order of their offsets. */
  private readonly reference = new Map<string, LoggedChange[]>();
  private readonly answers = new Map<string, Promise<ChangesSinceCut>>();

  constructor(private quotes: QuoteReader) {}

  advance(quotes: QuoteReader): void {
    this.quotes = quotes;
    this.answers.clear();
  }

  note({ source, offset }: MessagePlace, update: MarketUpdate): void {
    if (update.changes.length > 0 || update.refusal)
      getOrCreate(this.reference, source, (): LoggedChange[] => []).push({ source, offset, ...update });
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
    const changes: MarketChange[] = [];
    const refusals = new Map<string, Refusal>();
    const take = ({ refusal }: MarketUpdate): unknown => refusal && refusals.set(refusal.where, refusal);
    for (const log of this.reference.values()) {
      for (const logged of log.slice(log.findLastIndex((place) => isBelow(place, cut)) + 1)) {
        changes.push(...logged.changes);
        take(logged);
      }
    }
    // Only a series' earliest change counts, so a history that is sent again takes no more room than a day.
    const earliest = new Map<string, MarketChange>();
    for await (const quotes of this.quotes.since(cut, through)) {
      const pricesAndRates = new PricesAndRates();
      for (const { input, stamp } of quotes) {
        const logged = pricesAndRates.add(input, stamp);
        if (isBelow(stamp, cut)) continue;
        for (const change of logged.changes)
          if (change.date <= (earliest.get(change.subject) ?? change).date) earliest.set(change.subject, change);
        take(logged);
      }
    }
    return {
      changes: [...changes, ...earliest.values()].filter(({ kind, date }) => kind === 'instruments' || date <= through),
      refusals: [...refusals.values()],
    };
  }
}

import { getOrCreate } from '../../core/basics/collections';
import type { Day } from '../../core/basics/days';
import type { Input } from '../../core/model/events';
import { refusalOf, type Refusal } from '../../core/model/refusals';
import type { MarketChange, MarketKind, MarketUpdate } from '../../engine/market/access';
import { PricesAndRates } from '../../engine/market/prices-and-rates';
import type { Cut } from '../../engine/state/sections';
import { isBelow } from '../cuts';
import { whereIs } from '../messages';
import type { MessagePlace } from '../redis/quote-bucket';
import type { Settings } from '../settings';
import type { QuoteReader } from './quote-reader';

interface ChangesSinceCut {
  readonly changes: readonly MarketChange[];
  readonly refusals: readonly Refusal[];
}

interface LoggedChange extends MessagePlace {
  readonly changes: readonly MarketChange[];
  readonly refusal: Refusal | undefined;
}

/** What the market has said since a fund, or a shard, last looked. Funds that looked at the same cut share the answer. */
export class MarketChanges {
  /** Of instruments and corporate actions, by source and in the order of their offsets. */
  private readonly reference = new Map<string, LoggedChange[]>();
  private readonly answers = new Map<string, Promise<ChangesSinceCut>>();

  constructor(
    private readonly settings: Settings,
    private quotes: QuoteReader,
  ) {}

  advance(quotes: QuoteReader): void {
    this.quotes = quotes;
    this.answers.clear();
  }

  note(place: MessagePlace, input: Input<MarketKind>, update: MarketUpdate): void {
    if (update.changes.length > 0 || update.fault)
      getOrCreate(this.reference, place.source, (): LoggedChange[] => []).push(this.toLogged(place, input, update));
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
    const take = ({ refusal }: LoggedChange): unknown => refusal && refusals.set(refusal.where, refusal);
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
      for (const quote of quotes) {
        const logged = this.toLogged(quote, quote.input, pricesAndRates.add(quote.input));
        if (isBelow(quote, cut)) continue;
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

  private toLogged(
    { source, offset }: MessagePlace,
    { kind, record }: Input<MarketKind>,
    { changes, fault }: MarketUpdate,
  ): LoggedChange {
    const refusal = fault && refusalOf(kind, record, fault, whereIs(this.settings, { source, offset }));
    return { source, offset, changes, refusal };
  }
}

import { remember } from '../../core/basics/collections';
import type { Day } from '../../core/basics/days';
import type { Input } from '../../core/events';
import { refusalOf, type Refusal } from '../../core/intake/refusals';
import type { Lesson, MarketChange, MarketKind } from '../../engine/market/access';
import { Quotations } from '../../engine/market/quotations';
import type { Cut } from '../../engine/state';
import { isBelow } from '../cuts';
import { whereIs } from '../messages';
import type { Place } from '../redis/quote-bucket';
import type { Settings } from '../settings';
import type { Quotes } from './quotes';

interface News {
  readonly changes: readonly MarketChange[];
  readonly refusals: readonly Refusal[];
}

interface Learnt extends Place {
  readonly changes: readonly MarketChange[];
  readonly refusal: Refusal | undefined;
}

/** What the market has said since a fund, or a shard, last looked. Funds that looked at the same cut share the answer. */
export class MarketNews {
  /** Of instruments and corporate actions, by source and in the order of their offsets. */
  private readonly reference = new Map<string, Learnt[]>();
  private readonly answers = new Map<string, Promise<News>>();

  constructor(
    private readonly settings: Settings,
    private quotes: Quotes,
  ) {}

  advance(quotes: Quotes): void {
    this.quotes = quotes;
    this.answers.clear();
  }

  note(place: Place, input: Input<MarketKind>, lesson: Lesson): void {
    if (lesson.changes.length > 0 || lesson.fault)
      remember(this.reference, place.source, (): Learnt[] => []).push(this.learnt(place, input, lesson));
  }

  /** Changes dated after `through` are left out, but for those of instruments' terms. */
  since(cut: Cut, through: Day): Promise<News> {
    const key = through + JSON.stringify(cut);
    return remember(this.answers, key, () => this.find(cut, through)).catch((error: unknown) => {
      this.answers.delete(key);
      throw error;
    });
  }

  private async find(cut: Cut, through: Day): Promise<News> {
    const [changes, refusals] = [[] as MarketChange[], new Map<string, Refusal>()];
    const take = ({ refusal }: Learnt): unknown => refusal && refusals.set(refusal.where, refusal);
    for (const log of this.reference.values()) {
      for (const learnt of log.slice(log.findLastIndex((place) => isBelow(place, cut)) + 1)) {
        changes.push(...learnt.changes);
        take(learnt);
      }
    }
    // Only a series' earliest change counts, so a history that is sent again takes no more room than a day.
    const earliest = new Map<string, MarketChange>();
    for await (const quotes of this.quotes.since(cut, through)) {
      const quotations = new Quotations();
      for (const quote of quotes) {
        const learnt = this.learnt(quote, quote.input, quotations.learn(quote.input));
        if (isBelow(quote, cut)) continue;
        for (const change of learnt.changes)
          if (change.date <= (earliest.get(change.subject) ?? change).date) earliest.set(change.subject, change);
        take(learnt);
      }
    }
    return {
      changes: [...changes, ...earliest.values()].filter(({ kind, date }) => kind === 'instruments' || date <= through),
      refusals: [...refusals.values()],
    };
  }

  private learnt({ source, offset }: Place, { kind, record }: Input<MarketKind>, { changes, fault }: Lesson): Learnt {
    const refusal = fault && refusalOf(kind, record, fault, whereIs(this.settings, { source, offset }));
    return { source, offset, changes, refusal };
  }
}

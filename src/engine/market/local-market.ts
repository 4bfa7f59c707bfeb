import { append } from '../../core/basics/collections';
import type { Day } from '../../core/basics/days';
import type { Market } from '../../core/market/market';
import type { Refusal } from '../../core/model/refusals';
import type { Received, RefusedArrival } from '../intake/arrivals';
import type { Cut } from '../state/sections';
import { NO_CHANGE, type MarketAccess, type MarketChange, type MarketKind, type MarketUpdate } from './access';
import { marketView } from './market-view';
import { PricesAndRates } from './prices-and-rates';
import { QuotesInMemory, type QuoteStore } from './quote-store';
import { ReferenceData } from './reference-data';
import type { Stamped } from './stamps';

/** What a market has been told, beside its prices and rates. With those, it lets another process go on from there. */
export interface MarketLog {
  /** Instruments, corporate actions and refusals, as they came. */
  readonly reference: Stamped<Received<'instruments' | 'corporate-actions'> | RefusedArrival>[];
  /** The names that prices have come under. */
  readonly names: Set<string>;
  readonly changes: MarketChange[];
}

/** What earlier processes have left. */
export interface MarketPast extends Pick<MarketLog, 'reference' | 'names'> {
  readonly arrivals: number;
  readonly changes: number;
  readonly changesFrom: (first: number) => readonly MarketChange[];
}

const NO_PAST: MarketPast = { reference: [], names: new Set(), arrivals: 0, changes: 0, changesFrom: () => [] };

/** The market of one process, which never has to wait for a price. */
export class LocalMarket implements MarketAccess {
  readonly market: Market;
  /** What has come since `past`. */
  readonly log: MarketLog = { reference: [], names: new Set(), changes: [] };
  arrivals: number;
  private readonly reference = new ReferenceData();
  private readonly quotes: PricesAndRates;
  private readonly results = new Map<string, unknown>();

  constructor(
    store: QuoteStore = new QuotesInMemory(),
    private readonly past = NO_PAST,
  ) {
    this.arrivals = past.arrivals;
    this.quotes = new PricesAndRates(store);
    this.market = marketView(this.reference, {
      pricesThrough: this.quotes.pricesThrough,
      ratesOn: this.quotes.ratesOn,
      whereIs: ({ where = '' }) => where,
      cached: <T>(key: string, compute: () => T): T => {
        if (!this.results.has(key)) this.results.set(key, compute());
        return this.results.get(key) as T;
      },
    });
    for (const name of past.names) this.reference.names.use(name);
    for (const entry of past.reference) this.addReference(entry);
  }

  get cut(): Cut {
    return { changes: this.changeCount };
  }

  get changeCount(): number {
    return this.past.changes + this.log.changes.length;
  }

  /** Gives the record's refusal, if it conflicts with an earlier one. */
  add(input: Received<MarketKind> | RefusedArrival): Refusal | undefined {
    const where = input.kind === 'refusal' ? undefined : input.where;
    const stamp = { source: 'changes', offset: this.changeCount, at: this.arrivals++, where };
    let update: MarketUpdate;
    if (input.kind === 'prices' || input.kind === 'rates') update = this.quotes.add(input, stamp);
    else {
      update = this.addReference({ record: input, stamp });
      this.log.reference.push({ record: input, stamp });
    }
    if (input.kind === 'prices' && this.reference.names.use(input.record.instrumentId))
      this.log.names.add(input.record.instrumentId);
    append(this.log.changes, update.changes);
    if (this.results.size > 0) this.results.clear();
    return update.refusal;
  }

  prefetch(): Promise<void> {
    return Promise.resolve();
  }

  compute<T>(step: () => T): Promise<T> {
    return Promise.resolve(step());
  }

  changesSince({ changes: seen = 0 }: Cut, through: Day): Promise<readonly MarketChange[]> {
    const { past, log } = this;
    const since = (): MarketChange[] =>
      [...past.changesFrom(seen), ...log.changes.slice(Math.max(seen - past.changes, 0))].filter(
        ({ kind, date }) => kind === 'instruments' || date <= through,
      );
    return Promise.resolve(this.market.cached(`changes ${seen} ${through}`, since));
  }

  private addReference({ record, stamp }: MarketLog['reference'][number]): MarketUpdate {
    if (record.kind !== 'refusal') return this.reference.add(record, stamp);
    if (record.isWithdrawn) this.reference.refusals.remove(record.refusal);
    else this.reference.addRefusal(record.refusal, stamp);
    return NO_CHANGE;
  }
}

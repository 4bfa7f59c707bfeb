import { append } from '../../core/basics/collections';
import type { Day } from '../../core/basics/days';
import type { Refusal } from '../../core/model/refusals';
import type { Received } from '../intake/arrivals';
import type { Cut } from '../state/sections';
import type { MarketAccess, MarketChange, MarketKind } from './access';
import { marketView } from './market-view';
import { PricesAndRates } from './prices-and-rates';
import { ReferenceData } from './reference-data';
import type { Stamp } from './stamps';

/** The whole market in one process, as `run` and `verify` hold it. */
export class MarketInMemory implements MarketAccess {
  private readonly reference = new ReferenceData();
  private readonly quotes = new PricesAndRates();
  private readonly changes: MarketChange[] = [];
  private readonly results = new Map<string, unknown>();
  private arrivals = 0;

  readonly market = marketView(this.reference, {
    pricesThrough: this.quotes.pricesThrough,
    ratesOn: this.quotes.ratesOn,
    cached: <T>(key: string, compute: () => T): T => {
      if (!this.results.has(key)) this.results.set(key, compute());
      return this.results.get(key) as T;
    },
  });

  get cut(): Cut {
    return { changes: this.changes.length };
  }

  /** Gives the record's refusal, if it conflicts with an earlier one. */
  add(input: Received<MarketKind>): Refusal | undefined {
    const stamp = this.nextStamp();
    if (input.kind === 'prices') this.reference.names.use(input.record.instrumentId);
    const { changes, refusal } =
      input.kind === 'prices' || input.kind === 'rates'
        ? this.quotes.add(input, stamp)
        : this.reference.add(input, stamp);
    append(this.changes, changes);
    if (this.results.size > 0) this.results.clear();
    return refusal;
  }

  addRefusal(refusal: Refusal): void {
    this.reference.addRefusal(refusal, this.nextStamp());
  }

  prefetch(): Promise<void> {
    return Promise.resolve();
  }

  compute<T>(step: () => T): Promise<T> {
    return Promise.resolve(step());
  }

  changesSince({ changes: seen }: Cut, through: Day): Promise<readonly MarketChange[]> {
    const since = (): MarketChange[] =>
      this.changes.slice(seen).filter(({ kind, date }) => kind === 'instruments' || date <= through);
    return Promise.resolve(this.market.cached(`changes ${seen ?? 0} ${through}`, since));
  }

  private nextStamp(): Stamp {
    return { source: 'changes', offset: this.changes.length, at: this.arrivals++ };
  }
}

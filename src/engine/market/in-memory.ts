import { append } from '../../core/basics/collections';
import type { Day } from '../../core/basics/days';
import type { Market } from '../../core/market/market';
import type { Input } from '../../core/model/events';
import type { Fault } from '../../core/model/refusals';
import type { Cut } from '../state/sections';
import type { MarketAccess, MarketChange, MarketKind } from './access';
import { PricesAndRates } from './prices-and-rates';
import { ReferenceData } from './reference-data';

/** The whole market in one process, as `run` and `verify` hold it. */
export class MarketInMemory implements MarketAccess {
  private readonly reference = new ReferenceData();
  private readonly pricesAndRates = new PricesAndRates();
  private readonly changes: MarketChange[] = [];
  private readonly results = new Map<string, unknown>();

  readonly market: Market = {
    termsOf: this.reference.termsOf,
    actionsOf: this.reference.actionsOf,
    actionsOn: this.reference.actionsOn,
    pricesThrough: this.pricesAndRates.pricesThrough,
    ratesOn: this.pricesAndRates.ratesOn,
    cached: <T>(key: string, compute: () => T): T => {
      if (!this.results.has(key)) this.results.set(key, compute());
      return this.results.get(key) as T;
    },
  };

  get cut(): Cut {
    return { changes: this.changes.length };
  }

  add(input: Input<MarketKind>): Fault | undefined {
    const { changes, fault } =
      input.kind === 'prices' || input.kind === 'rates' ? this.pricesAndRates.add(input) : this.reference.add(input);
    append(this.changes, changes);
    if (this.results.size > 0) this.results.clear();
    return fault;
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
}

import { append } from '../../core/basics/collections';
import type { Day } from '../../core/basics/days';
import type { Input } from '../../core/events';
import type { Fault } from '../../core/intake/refusals';
import type { Market } from '../../core/market/market';
import type { Cut } from '../state';
import type { MarketAccess, MarketChange, MarketKind } from './access';
import { Quotations } from './quotations';
import { Reference } from './reference';

/** The whole market in one process, as `run` and `verify` hold it. */
export class MarketInMemory implements MarketAccess {
  private readonly reference = new Reference();
  private readonly quotations = new Quotations();
  private readonly changes: MarketChange[] = [];
  private readonly results = new Map<string, unknown>();

  readonly market: Market = {
    termsOf: this.reference.termsOf,
    actionsOf: this.reference.actionsOf,
    actionsOn: this.reference.actionsOn,
    pricesThrough: this.quotations.pricesThrough,
    ratesOn: this.quotations.ratesOn,
    shared: <T>(key: string, compute: () => T): T => {
      if (!this.results.has(key)) this.results.set(key, compute());
      return this.results.get(key) as T;
    },
  };

  get cut(): Cut {
    return { changes: this.changes.length };
  }

  learn(input: Input<MarketKind>): Fault | undefined {
    const { changes, fault } =
      input.kind === 'prices' || input.kind === 'rates' ? this.quotations.learn(input) : this.reference.learn(input);
    append(this.changes, changes);
    if (this.results.size > 0) this.results.clear();
    return fault;
  }

  expect(): Promise<void> {
    return Promise.resolve();
  }

  consult<T>(compute: () => T): Promise<T> {
    return Promise.resolve(compute());
  }

  changesSince({ changes: seen }: Cut, through: Day): Promise<readonly MarketChange[]> {
    const since = (): MarketChange[] =>
      this.changes.slice(seen).filter(({ kind, date }) => kind === 'instruments' || date <= through);
    return Promise.resolve(this.market.shared(`changes ${seen ?? 0} ${through}`, since));
  }
}

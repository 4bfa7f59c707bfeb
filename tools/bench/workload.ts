/** An administrator's book, made from a seed, record by record so that it need not fit in memory. */
import { recordFrom } from '../../dist/book/plain-records';
import { addDays, isWeekend, type Day } from '../../dist/core/basics/days';
import { Decimal } from '../../dist/core/basics/decimal';
import type { Input, InputKind } from '../../dist/core/model/events';
import type { Inputs } from '../../dist/core/model/records';
import { Random } from '../../dist/samples/random';

export interface Size {
  readonly funds: number;
  readonly instruments: number;
  /** The rest are for each fund, and the last two for each of its days. */
  readonly holdings: number;
  readonly investors: number;
  readonly trades: number;
  readonly orders: number;
  /** All in euros. */
  readonly isSharesOnly?: boolean;
  readonly hasNoLimits?: boolean;
}

export const FULL: Size = { funds: 2000, instruments: 50_000, holdings: 500, investors: 500, trades: 500, orders: 100 };

const CURRENCIES = { USD: '1.08', GBP: '0.85', CHF: '0.94', JPY: '162' };

const isAtCost = (instrument: number): boolean => instrument % 30 === 0;

export function nextWeekday(day: Day): Day {
  const next = addDays(day, 1);
  return isWeekend(next) ? nextWeekday(next) : next;
}

/** Checks one record of a kind, and makes the rest as copies of it. */
function maker<K extends InputKind>(kind: K, sample: object): (values: Partial<Inputs[K]>) => Input {
  const { record } = recordFrom(kind, sample);
  return (values) => ({ kind, record: { ...record, ...values } }) as Input;
}

const DATE = '2025-01-01';
const opening = maker('openings', { fundId: 'F', date: DATE, kind: 'class' });
const close = maker('prices', { instrumentId: 'X', date: DATE, price: '1', source: 'VENDOR' });
const rate = maker('rates', { date: DATE, base: 'EUR', quote: 'USD', rate: '1', source: 'ECB' });
const trade = maker('trades', {
  id: 'T',
  fundId: 'F',
  kind: 'buy',
  tradeDate: DATE,
  instrumentId: 'X',
  quantity: '1',
  price: '1',
});
const order = maker('orders', { id: 'O', fundId: 'F', investorId: 'I', kind: 'redeem', receivedAt: `${DATE}T00:00Z` });
const instrument = maker('instruments', { id: 'X', kind: 'equity', currency: 'EUR' });
export const trigger = maker('triggers', { id: 'T', date: DATE });

/** Of the instruments a third are bonds, a tenth of those at amortised cost; and a third are in foreign currencies. */
export class Workload {
  constructor(
    readonly size: Size,
    readonly opened: Day,
    readonly seed: number,
    /** Keeps its ids apart from those of other workloads on the same servers. */
    private readonly name = '',
  ) {}

  fundId(fund: number): string {
    return `${this.name}FUND-${String(fund).padStart(4, '0')}`;
  }

  *reference(): Generator<Input> {
    const random = new Random(this.seed);
    for (let index = 0; index < this.size.instruments; index++) {
      const currency =
        Math.floor(index / 3) % 3 === 0 && !this.size.isSharesOnly ? random.pick(Object.keys(CURRENCIES)) : 'EUR';
      const debt = {
        kind: 'bond',
        couponPct: new Decimal(random.whole(4, 48)).div(8),
        issueDate: '2014-03-15',
        maturityDate: addDays('2028-01-01', random.whole(0, 2500)),
        measure: isAtCost(index) ? 'amortised-cost' : 'fair-value',
      } as const;
      yield instrument({ id: this.instrumentId(index), currency, ...(this.isBond(index) && debt) });
    }
  }

  *openings(): Generator<Input> {
    const { funds, holdings, investors } = this.size;
    for (let fund = 0; fund < funds; fund++) {
      const fundId = this.fundId(fund);
      const date = this.opened;
      const classes = [{ id: 'A', managementFeePct: '1.2', depositaryFeePct: '0.1' }];
      yield recordFrom('funds', {
        id: fundId,
        currency: 'EUR',
        rulebook: 'hr-2024',
        calendar: 'WEEKDAYS',
        maxDoubtPct: '0.25',
        limits: this.size.hasNoLimits ? undefined : 'ucits',
        classes,
      });
      for (const currency of ['EUR', ...Object.keys(this.rates)])
        yield opening({ fundId, date, kind: 'cash', currency, amount: new Decimal(20_000 * holdings) });
      for (let slot = 0; slot < holdings; slot++) {
        const index = this.held(fund, slot);
        const atCost = this.isBond(index) &&
          isAtCost(index) && {
            amount: new Decimal(990_000),
            since: date < '2022-12-01' ? date : '2022-12-01',
          };
        yield opening({
          fundId,
          date,
          kind: 'position',
          ref: this.instrumentId(index),
          quantity: new Decimal(this.isBond(index) ? 1_000_000 : 10_000),
          ...atCost,
        });
      }
      const quantity = new Decimal(10_000 * holdings).div(investors).toDP(4);
      for (let investor = 0; investor < investors; investor++)
        yield opening({ fundId, date, kind: 'units', ref: `INV-${fund}-${investor}`, quantity });
    }
  }

  *market(date: Day): Generator<Input> {
    const random = this.randomFor(date, 1);
    for (let index = 0; index < this.size.instruments; index++)
      yield close({ instrumentId: this.instrumentId(index), date, price: this.priceNear(random) });
    for (const [quote, value] of Object.entries(this.rates)) yield rate({ date, quote, rate: new Decimal(value) });
  }

  /** The funds' records come interleaved, as they would. Each trade settles on the next day. */
  *trades(tradeDate: Day): Generator<Input> {
    const random = this.randomFor(tradeDate, 2);
    const settleDate = nextWeekday(tradeDate);
    for (let number = 0; number < this.size.trades; number++) {
      for (let fund = 0; fund < this.size.funds; fund++) {
        const index = this.held(fund, random.whole(0, this.size.holdings - 1));
        const kind = random.pick(['buy', 'sell'] as const);
        const quantity = new Decimal(random.whole(1, 20) * (this.isBond(index) ? 100 : 1));
        const ids = {
          id: `T-${tradeDate}-${number}`,
          fundId: this.fundId(fund),
          instrumentId: this.instrumentId(index),
        };
        yield trade({ ...ids, kind, tradeDate, settleDate, quantity, price: this.priceNear(random) });
      }
    }
  }

  *orders(day: Day): Generator<Input> {
    const random = this.randomFor(day, 3);
    for (let number = 0; number < this.size.orders; number++) {
      for (let fund = 0; fund < this.size.funds; fund++) {
        const receivedAt = Date.parse(`${day}T08:00Z`) + random.whole(0, 6 * 3_600_000);
        const common = {
          id: `O-${day}-${number}`,
          fundId: this.fundId(fund),
          investorId: `INV-${fund}-${random.whole(0, this.size.investors - 1)}`,
          receivedAt,
        };
        yield order(
          random.chance(0.6)
            ? { ...common, kind: 'subscribe', amount: new Decimal(random.whole(50, 5000)), paidAt: receivedAt }
            : { ...common, units: new Decimal('0.05') },
        );
      }
    }
  }

  *day(date: Day): Generator<Input> {
    for (const part of [this.market(date), this.trades(date), this.orders(date)]) yield* part;
  }

  instrumentId(index: number): string {
    return `${this.name}XS${String(index).padStart(10, '0')}`;
  }

  private get rates(): Record<string, string> {
    return this.size.isSharesOnly ? {} : CURRENCIES;
  }

  private isBond(index: number): boolean {
    return index % 3 === 0 && !this.size.isSharesOnly;
  }

  private held(fund: number, slot: number): number {
    return (fund * 131 + slot * (this.size.instruments > this.size.holdings ? 7 : 1)) % this.size.instruments;
  }

  private priceNear(random: Random): Decimal {
    return new Decimal(`${random.whole(99_000, 101_000)}e-3`);
  }

  private randomFor(day: Day, stream: number): Random {
    return new Random(this.seed + (Date.parse(day) / 86_400_000) * 7 + stream);
  }
}

/** What a valuation leaves for the next to measure from, and the postings that bring the holding accounts up to it. */
import type { Day } from '../basics/days';
import { ZERO, type Decimal } from '../basics/decimal';
import { quotient, type Ratio } from '../basics/ratio';
import type { Activity, Line } from '../model/lines';
import type { HoldingAccount, LedgerAccount, Posting } from './ledger';

export interface Mark {
  readonly currency: string;
  readonly localValue: Decimal;
  readonly accrued: Decimal | undefined;
  readonly atCost: boolean;
  /** The price used, as it stood after any adjustment. */
  readonly price: Decimal | undefined;
  readonly activity: Activity | undefined;
}

export interface Marks {
  readonly date: Day;
  readonly holdings: ReadonlyMap<string, Mark>;
  /** Into the fund's currency. */
  readonly rates: ReadonlyMap<string, Ratio>;
}

export function marksOf(date: Day, lines: readonly Line[], rates: ReadonlyMap<string, Ratio>): Marks {
  const holdings = new Map<string, Mark>();
  for (const line of lines) {
    const { holding, currency, localValue, accrued, activity } = line;
    if (holding === undefined) continue;
    const other = holdings.get(holding);
    holdings.set(holding, {
      currency,
      localValue: other?.localValue.plus(localValue) ?? localValue,
      accrued,
      atCost: other?.atCost ?? line.method === 'amortised-cost',
      price: line.quote && quotient(line.quote),
      activity,
    });
  }
  return {
    date,
    holdings,
    rates: new Map([...rates].map(([currency, { times, over }]) => [currency, { times, over }])),
  };
}

export interface Revaluation {
  readonly postings: readonly Posting[];
  /** By holding: what it gained from its price, in its own currency. */
  readonly gains: ReadonlyMap<string, Decimal>;
}

/**
 * A holding's gain is its value now, less its value before, less what the day's entries put into it. Interest, and all
 * growth at amortised cost, is income. `against` books it all to one account instead, as an opening or a correction does.
 */
export function revalue(
  before: Marks | undefined,
  after: Marks,
  booked: readonly Posting[],
  against?: LedgerAccount,
): Revaluation {
  const totals: (Omit<Posting, 'amount'> & { amount: Decimal })[] = [];
  const gains = new Map<string, Decimal>();
  const add = (holding: string, debit: HoldingAccount, currency: string, amount: Decimal): void => {
    if (amount.isZero()) return;
    const mark = after.holdings.get(holding) ?? before?.holdings.get(holding);
    const credit = against ?? (debit === 'accrued-interest' || mark?.atCost ? 'income' : 'gains');
    const total = totals.find(
      (entry) => entry.currency === currency && entry.debit === debit && entry.credit === credit,
    );
    if (total) total.amount = total.amount.plus(amount);
    else totals.push({ debit, credit, amount, currency, cause: 'valuation' });
    if (credit === 'gains' && currency === mark?.currency)
      gains.set(holding, gains.get(holding)?.plus(amount) ?? amount);
  };

  for (const [holding, { currency, localValue, accrued }] of after.holdings) {
    const old = before?.holdings.get(holding);
    const same = old?.currency === currency ? old : undefined;
    add(holding, 'investments', currency, same ? localValue.minus(same.localValue) : localValue);
    if (accrued ?? same?.accrued)
      add(holding, 'accrued-interest', currency, (accrued ?? ZERO).minus(same?.accrued ?? ZERO));
  }
  for (const [holding, { currency, localValue, accrued = ZERO }] of before?.holdings ?? []) {
    if (after.holdings.get(holding)?.currency === currency) continue;
    add(holding, 'investments', currency, localValue.neg());
    add(holding, 'accrued-interest', currency, accrued.neg());
  }
  for (const { debit, credit, amount, currency, holding = '' } of booked) {
    if (debit === 'investments' || debit === 'accrued-interest') add(holding, debit, currency, amount.neg());
    if (credit === 'investments' || credit === 'accrued-interest') add(holding, credit, currency, amount);
  }
  return { postings: totals.filter(({ amount }) => !amount.isZero()), gains };
}

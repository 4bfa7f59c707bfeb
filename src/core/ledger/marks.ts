/** What a valuation leaves for the next to measure from, and what the holdings have gained since. */
import type { Day } from '../basics/days';
import { addTo, type Decimal, ZERO } from '../basics/decimal';
import { quotient, type Ratio } from '../basics/ratio';
import type { Activity, Line } from '../model/lines';
import { type HoldingAccount, isHoldingAccount } from './chart';
import type { Posting } from './ledger';

export interface Mark {
  readonly currency: string;
  readonly localValue: Decimal;
  readonly accrued: Decimal | undefined;
  readonly atCost: boolean;
  /** The price used, as it stood after any adjustment. */
  readonly price: Decimal | undefined;
  readonly indexRatio?: Decimal;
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
    const { holding, currency, localValue, accrued, indexRatio, activity } = line;
    if (holding === undefined) continue;
    const other = holdings.get(holding);
    holdings.set(holding, {
      currency,
      localValue: other?.localValue.plus(localValue) ?? localValue,
      accrued,
      atCost: other?.atCost ?? line.method === 'amortised-cost',
      price: line.quote && quotient(line.quote),
      indexRatio,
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
  /** By currency: interest, and all growth at amortised cost. */
  readonly interest: ReadonlyMap<string, Decimal>;
  /** By holding: what it gained from its price, in its own currency. */
  readonly gains: ReadonlyMap<string, Decimal>;
}

/** Parts what the holdings have grown by into interest and gains. */
class Growth implements Revaluation {
  readonly interest = new Map<string, Decimal>();
  readonly gains = new Map<string, Decimal>();

  constructor(
    private readonly before: Marks,
    private readonly after: Marks,
  ) {}

  add(holding: string, account: HoldingAccount, currency: string, amount: Decimal): void {
    if (amount.isZero()) return;
    const mark = this.after.holdings.get(holding) ?? this.before.holdings.get(holding);
    if (account === 'accrued-interest' || mark?.atCost) addTo(this.interest, currency, amount);
    else if (currency === mark?.currency) addTo(this.gains, holding, amount);
  }
}

/** A holding's gain is its value now, less its value before, less what the day's entries put into it. */
export function revalue(before: Marks, after: Marks, booked: readonly Posting[]): Revaluation {
  const growth = new Growth(before, after);
  for (const [holding, { currency, localValue, accrued }] of after.holdings) {
    const old = before.holdings.get(holding);
    const same = old?.currency === currency ? old : undefined;
    growth.add(holding, 'investments', currency, same ? localValue.minus(same.localValue) : localValue);
    if (accrued ?? same?.accrued)
      growth.add(holding, 'accrued-interest', currency, (accrued ?? ZERO).minus(same?.accrued ?? ZERO));
  }
  for (const [holding, { currency, localValue, accrued = ZERO }] of before.holdings) {
    if (after.holdings.get(holding)?.currency === currency) continue;
    growth.add(holding, 'investments', currency, localValue.neg());
    growth.add(holding, 'accrued-interest', currency, accrued.neg());
  }
  for (const { debit, credit, amount, currency, holding = '' } of booked) {
    if (isHoldingAccount(debit)) growth.add(holding, debit, currency, amount.neg());
    if (isHoldingAccount(credit)) growth.add(holding, credit, currency, amount);
  }
  return growth;
}

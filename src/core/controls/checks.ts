/** The checks before a price goes out (Art. 16/19). */
import type { Day } from '../basics/days';
import { Decimal, describeMove, HUNDRED, isNegative, isPositive, movedMoreThan, sum } from '../basics/decimal';
import { hasUnits } from '../capital';
import type { FundDay } from '../day';
import { kindOf } from '../instruments/kinds';
import type { Refusal } from '../intake/refusals';
import type { Portfolio } from '../portfolio/portfolio';
import type { Priced } from '../pricing';
import { inForce } from '../terms';
import type { BalanceSheet } from '../valuation/balance-sheet';
import { raise } from './findings';

const DEFAULT_MAX_MOVE_PCT = new Decimal(10);
const MONEY_MARKET_MAX_MOVE_PCT = new Decimal('0.5');

/** How many live records of a date a trigger expects, and how many there are. */
export interface Count {
  readonly kind: 'trades' | 'orders';
  readonly date: Day;
  readonly expected: number;
  readonly found: number;
}

export function checkInput(counts: readonly Count[], refused: readonly Refusal[], on: FundDay): void {
  for (const { kind, date, expected, found } of counts) {
    if (found < expected)
      raise(on, 'incomplete', kind, `The trigger expects ${expected} ${kind} of ${date}, and there are ${found}.`);
  }
  for (const { record, id, code, message } of refused) {
    raise(
      on,
      'refused-input',
      id ?? record,
      `A record of ${record} was refused as ${code}, and not sent again: ${message}`,
    );
  }
}

export function checkPositions({ positions }: Portfolio, on: FundDay): void {
  for (const [id, { quantity }] of positions) {
    const instrument = isNegative(quantity) ? inForce(on.market.termsOf(id), on.day) : undefined;
    if (instrument && !kindOf(instrument).isDerivative) {
      raise(on, 'short-position', id, `${quantity.neg().toString()} more of ${id} has been sold than was held.`);
    }
  }
}

/** A record holds 26 digits before the point. A line that comes near that is a slip in its inputs. */
const LARGEST_EXPONENT = 19;

export function checkBalanceSheet({ lines, nav }: BalanceSheet, on: FundDay): void {
  for (const { line, value } of lines) {
    if (Math.max(value.e, line.localValue.e) > LARGEST_EXPONENT) {
      raise(
        on,
        'unbookable',
        line.ref,
        `${line.ref} comes to ${value.toExponential(2)}. Check its quantity, price and rate.`,
      );
    }
    if (line.kind === 'cash' && isNegative(line.localValue)) {
      raise(
        on,
        'overdraft',
        line.currency,
        `Cash in ${line.currency} is overdrawn by ${line.localValue.neg().toString()}.`,
      );
    }
  }
  const limit = on.rulebook.amortisedLimitPct;
  if (limit === undefined || !isPositive(nav)) return;
  const atCost = sum(
    lines.filter(({ line }) => line.kind === 'bond' && line.method === 'amortised-cost'),
    ({ value }) => value,
  );
  if (atCost.times(HUNDRED).gt(nav.times(limit))) {
    const share = atCost.times(HUNDRED).div(nav).toFixed(2);
    raise(
      on,
      'amortised-limit',
      undefined,
      `Bonds at amortised cost are ${share}% of the NAV; Art. 12(2) allows ${limit}%.`,
    );
  }
}

/** No order can deal at a price of zero, so a NAV that rounds to one counts as none. */
export function checkNav({ classes }: Priced, on: FundDay): void {
  for (const { last, nav, price, denominatedPrice } of classes) {
    if ((hasUnits(last) && !isPositive(nav)) || !isPositive(price) || !isPositive(denominatedPrice)) {
      const message = `Class ${last.id} has a NAV of ${nav.toString()} for ${last.units.toString()} units. Look for a missing asset or a wrong liability.`;
      raise(on, 'non-positive-nav', last.id, message);
    }
  }
}

export function checkPriceMoves({ classes }: Priced, lastPrices: ReadonlyMap<string, Decimal>, on: FundDay): void {
  const { maxPriceMovePct, kind } = on.terms;
  const limit = maxPriceMovePct ?? (kind === 'money-market' ? MONEY_MARKET_MAX_MOVE_PCT : DEFAULT_MAX_MOVE_PCT);
  for (const { last, price, distributedPerUnit } of classes) {
    const [from, to] = [lastPrices.get(last.id), price.plus(distributedPerUnit)];
    if (!from || !hasUnits(last) || !movedMoreThan(limit, from, to)) continue;
    const move = `${describeMove(from, to)}, from ${from.toString()} to ${to.toString()}`;
    raise(on, 'price-move', last.id, `The price of class ${last.id} moved ${move}; the limit is ${limit.toString()}%.`);
  }
}

/** Checks on the fund's balance sheet and its prices. */
import { Decimal, describeMove, HUNDRED, isNegative, isPositive, movedMoreThan, sum } from '../basics/decimal';
import { hasUnits } from '../ledger/capital';
import { finding, type RuleFinding } from '../model/findings';
import type { PricedDay } from '../pricing/prices';
import { shown, type Check } from './check';

const DEFAULT_MAX_MOVE_PCT = new Decimal(10);
const MONEY_MARKET_MAX_MOVE_PCT = new Decimal('0.5');

/** A record holds 26 digits before the point. A line that comes near that has a mistake in its inputs. */
const LARGEST_EXPONENT = 19;

/** A value too large to be real, and cash below zero. */
export const implausibleLines: Check = ({ netAssets }) => {
  const findings: RuleFinding[] = [];
  for (const { line, value } of netAssets.sheet.lines) {
    const { kind, ref, currency, localValue, bankAccount } = line;
    const cash = bankAccount === undefined ? currency : `${currency} in ${bankAccount}`;
    if (Math.max(value.e, localValue.e) > LARGEST_EXPONENT)
      findings.push(
        finding('unbookable', ref, `${ref} comes to ${value.toExponential(2)}. Check its quantity, price and rate.`),
      );
    if (kind === 'cash' && isNegative(localValue))
      findings.push(finding('overdraft', cash, `Cash in ${cash} is overdrawn by ${localValue.neg().toString()}.`));
  }
  return findings;
};

/** Art. 12(2) of 2015. */
export const amortisedLimit: Check = ({ netAssets, marketDay }) => {
  const { lines, nav } = netAssets.sheet;
  const limit = marketDay.rulebook.amortisedLimitPct;
  if (limit === undefined || !isPositive(nav)) return [];
  const bonds = lines.filter(({ line }) => line.kind === 'bond' && line.method === 'amortised-cost');
  const atCost = sum(bonds, ({ value }) => value);
  if (atCost.times(HUNDRED).lte(nav.times(limit))) return [];
  const share = atCost.times(HUNDRED).div(nav).toFixed(2);
  return [
    finding(
      'amortised-limit',
      undefined,
      `Bonds at amortised cost are ${share}% of the NAV; Art. 12(2) allows ${limit}%.`,
    ),
  ];
};

/** No order can deal at a price of zero, so a NAV that rounds to one counts as none. */
export const nonPositiveNav = ({ prices }: PricedDay): RuleFinding[] =>
  prices.flatMap(({ last, nav, price, denominatedPrice }) => {
    if ((!hasUnits(last) || isPositive(nav)) && isPositive(price) && isPositive(denominatedPrice)) return [];
    const message = `Class ${last.id} has a NAV of ${nav.toString()} for ${last.units.toString()} units. Look for a missing asset or a wrong liability.`;
    return finding('non-positive-nav', last.id, message);
  });

export const priceMove: Check = ({ prices, controls, marketDay }) => {
  const { maxPriceMovePct, kind } = marketDay.terms;
  const limit = maxPriceMovePct ?? (kind === 'money-market' ? MONEY_MARKET_MAX_MOVE_PCT : DEFAULT_MAX_MOVE_PCT);
  return prices.flatMap(({ last, price, distributedPerUnit }) => {
    const from = controls.start.lastPrices.get(last.id);
    const to = price.plus(distributedPerUnit);
    if (!from || !hasUnits(last) || !movedMoreThan(limit, from, to)) return [];
    const move = `${describeMove(from, to)}, from ${shown(from)} to ${to.toString()}`;
    return finding(
      'price-move',
      last.id,
      `The price of class ${last.id} moved ${move}; the limit is ${limit.toString()}%.`,
    );
  });
};

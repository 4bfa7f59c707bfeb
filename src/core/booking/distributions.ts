/** A distribution leaves a class's NAV on its date, before the price is struck, and is owed until it is paid. */

import { type Decimal, ZERO } from '../basics/decimal';
import { type ClassState, hasUnits } from '../ledger/capital';
import type { Declaration, Distribution } from '../ledger/class-actions';
import type { Posting } from '../ledger/ledger';
import { type MarketDay, movedTo } from '../market/market';
import { converted, inFundCurrency, ratesFor } from '../market/rates';
import { finding, type WithFindings, withFindings } from '../model/findings';
import type { Decision, FundTerms } from '../model/records';
import { classNamed } from '../model/terms';

/** What the `distribute` decisions declare for those of the classes that have units. */
export function declarationsOf(
  decisions: readonly Decision[],
  classes: readonly Pick<ClassState, 'id' | 'units'>[],
  terms: FundTerms,
): Declaration[] {
  return decisions.flatMap(
    ({ kind, id, classId, date, amount: perUnit = ZERO, currency = terms.currency, payDate }) => {
      const named = kind === 'distribute' ? classNamed(terms, classId) : undefined;
      if (!named || !classes.some((state) => state.id === named.id && hasUnits(state))) return [];
      const isReinvested = named.reinvest ?? false;
      return {
        id,
        classId: named.id,
        date,
        perUnit,
        currency,
        payDate: isReinvested ? undefined : payDate,
        isReinvested,
      };
    },
  );
}

/** Whether a distribution that was booked is still what is declared. */
export const isAsDeclared = (
  { declared, ...borne }: Distribution,
  { id, classId, payDate, perUnit, currency, date }: Declaration,
  fundCurrency: string,
): boolean =>
  borne.id === id &&
  borne.classId === classId &&
  (declared?.isReinvested === true ||
    (borne.payDate === payDate &&
      (declared ?? borne).perUnit.eq(perUnit) &&
      (declared?.currency ?? fundCurrency) === currency &&
      (declared?.date ?? date) === date));

/** `owed` is the sum of the holders' amounts. The class bears it at the rate of its date. */
export function distributionOf(
  declaration: Declaration,
  owed: Decimal,
  marketDay: MarketDay,
): WithFindings<Distribution> {
  const { id, classId, date, perUnit, currency, payDate } = declaration;
  const { terms } = marketDay;
  const { result: rates, findings } = ratesFor([currency], movedTo(marketDay, date));
  const allowed = [terms.currency, classNamed(terms, classId)?.currency];
  const message = `Distribution ${id} is in ${currency}, which is neither the fund's currency nor that of class ${classId}. Amend it.`;
  const distribution = {
    id,
    classId,
    payDate,
    perUnit: converted(rates, perUnit, currency),
    amount: inFundCurrency(rates, owed, currency),
    declared: { ...declaration, owed },
  };
  return withFindings(distribution, allowed.includes(currency) ? findings : [finding('unbookable', id, message)]);
}

/** One that is reinvested is no item: the day's dealing closes it. */
export const distributionPosting = (
  { id, classId, amount, payDate, declared }: Distribution,
  fundCurrency: string,
): Posting => ({
  debit: 'distributions',
  credit: 'unit-payable',
  amount: declared?.owed ?? amount,
  currency: declared?.currency ?? fundCurrency,
  fundAmount: amount,
  ref: id,
  dueDate: payDate,
  origin: declared?.isReinvested ? undefined : 'distribution',
  classId,
  cause: `decisions ${id}`,
});

/** Remarks on records that are valid, but may not say what their sender meant. Each is given once. */
import { Decimal, HUNDRED, isPositive, percentOf } from '../basics/decimal';
import { mapped } from '../basics/lists';
import { feeNamesOf } from '../ledger/capital';
import { unitsOf } from '../ledger/register';
import { converted } from '../market/rates';
import { finding, NO_FINDINGS } from '../model/findings';
import type { ClassTerms } from '../model/records';
import { nameOf } from '../model/refusals';
import { classesOf, classNamed } from '../model/terms';
import { ignoredFieldsOf } from '../validation/ignored-fields';
import { type Check, inEachNewRecord, newRecordsOf } from './check';

const WHOLE_HOLDING_PCT = new Decimal(5);

export const ignoredFields: Check = ({ controls }) =>
  inEachNewRecord(controls, (input) => {
    const fields = ignoredFieldsOf(input);
    if (fields.length === 0) return undefined;
    const { kind: name, record } = input;
    const ref = nameOf(name, record);
    const what = `${fields.join(' and ')}, which ${fields.length > 1 ? 'mean' : 'means'} nothing for its kind`;
    return finding(
      'ignored-field',
      ref,
      `Record ${ref ?? ''} of ${name} has ${what}. Check the kind, and that no cell has moved.`,
    );
  });

export const bondsWithoutCoupon: Check = ({ controls }) =>
  newRecordsOf(controls, 'instruments')
    .filter(({ kind, couponPct }) => kind === 'bond' && !couponPct)
    .map(({ id }) =>
      finding(
        'no-coupon',
        id,
        `Bond ${id} has no couponPct, so it earns nothing. Send its coupon, or 0 if it pays none.`,
      ),
    );

export const unknownBalances: Check = ({ controls, books, marketDay: { fund } }) =>
  newRecordsOf(controls, 'fee-accruals').flatMap(({ id, kind, name }) => {
    if (kind !== 'pay' || feeNamesOf(fund.history).includes(name) || books.portfolio.balanceNames?.includes(name))
      return NO_FINDINGS;
    const message = `Payment ${id} is of "${name}", and no fee, accrual or opening balance has that name. It stands as a receivable until it is amended.`;
    return finding('unknown-balance', id, message);
  });

/** The names of the fees that a class states, each with whether it is above zero. */
function feesStated({
  managementFeePct,
  depositaryFeePct,
  performanceFee,
  entryFeePct,
  exitFees,
  fees = [],
}: ClassTerms): Map<string, boolean> {
  const rates = {
    managementFeePct,
    depositaryFeePct,
    performanceFee: performanceFee?.ratePct,
    entryFeePct,
    exitFees: exitFees[0]?.ratePct,
  };
  const stated = new Map(Object.entries(rates).flatMap(([name, rate]) => (rate ? [[name, !rate.isZero()]] : [])));
  for (const { name, ratePct } of fees)
    stated.set(`${name}FeePct` in rates ? `${name}FeePct` : name, !ratePct?.isZero());
  return stated;
}

/** A list of classes replaces the whole of the earlier one, so a fee is easy to leave out. */
export const endedFees: Check = ({ controls, marketDay: { fund } }) =>
  newRecordsOf(controls, 'funds').flatMap((terms) => {
    const before = fund.history[fund.history.indexOf(terms) - 1];
    return classesOf(terms).flatMap((now) => {
      const then = before && classNamed(before, now.id);
      const ended = [...(then ? feesStated(then) : [])].flatMap(([name, isCharged]) =>
        isCharged && !feesStated(now).has(name) ? name : [],
      );
      if (ended.length === 0) return NO_FINDINGS;
      return finding(
        'fee-ended',
        now.id,
        `The terms from ${terms.from ?? ''} leave out ${ended.join(' and ')} of class ${now.id}. To keep a fee, repeat it.`,
      );
    });
  });

/** A redemption with neither units nor amount takes all that the investor holds. */
export const wholeHoldings: Check = ({ books, valued, netAssets, prices }) => [
  ...mapped(books.dueOrders, ({ order: { id, kind, units, amount, investorId }, classId, units: deferred }) => {
    const priced =
      kind === 'redeem' && !(units ?? amount ?? deferred)
        ? prices.find(({ terms }) => terms.id === classId)
        : undefined;
    if (!priced) return undefined;
    const { nav } = netAssets.sheet;
    const value = converted(
      valued.rates,
      unitsOf(books.register(investorId), classId).times(priced.denominatedPrice),
      priced.currency,
    );
    if (value.lte(percentOf(nav, WHOLE_HOLDING_PCT)) || !isPositive(nav)) return undefined;
    const share = value.times(HUNDRED).div(nav).toFixed(2);
    return finding(
      'whole-holding',
      id,
      `Order ${id} has neither units nor amount, so it redeems all that the investor holds: ${share}% of the NAV.`,
    );
  }),
];

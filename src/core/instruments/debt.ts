/** Bonds and bills: at a clean price with interest beside it, or at amortised cost. */
import { HUNDREDTH, ONE, sum, type Decimal } from '../basics/decimal';
import { majorOf, money, unitOf } from '../basics/money';
import { describeRatio, multiply, scale } from '../basics/ratio';
import { amortisedCost, mayBeAtCost } from '../debt/amortised-cost';
import { ageDebt, openDebt, tradeDebt } from '../debt/booking';
import { accrualOn } from '../debt/coupons';
import { warnOfImpairment } from '../debt/impairment-signs';
import { best, bySource, closeOrLastTrade, quoteOf, weightedAverage, type Pricing, type Quote } from '../market/quotes';
import type { Purchase, Unsettled } from '../portfolio/portfolio';
import type { Instrument } from '../records';
import { atAmortisedCost, type Line } from '../valuation/line';
import type { Appraisal, Holding, InstrumentKind } from './kind';
import { isInOwnCurrency } from './own-currency';

const PRICING: Pricing = {
  isDebt: true,
  tradingDaysNeeded: 15,
  /** Art. 7(3) for Croatian debt, 7(7) for the rest. */
  marketPrice(prices, enquiry) {
    const { instrument } = enquiry;
    if (instrument.market !== 'HR') return closeOrLastTrade(prices, enquiry);
    const close = bySource(prices, enquiry, (own) => quoteOf(best(own, 'close'), 'close', instrument));
    return close ?? weightedAverage(prices, instrument);
  },
};

function faultIn(bond: Instrument): string | undefined {
  const { couponPct, couponsPerYear, issueDate, firstCouponDate, maturityDate } = bond;
  if (bond.kind === 'bill' && !maturityDate) return 'maturityDate is needed for a bill';
  if (couponPct && !maturityDate && !firstCouponDate)
    return 'couponPct needs a maturityDate or a firstCouponDate to count its dates from';
  if (bond.measure === 'amortised-cost' && !maturityDate) return 'maturityDate is needed at amortised cost';
  if (bond.measure === 'amortised-cost' && (maturityDate ?? '') >= '2200')
    return 'maturityDate is too far off for amortised cost';
  if (couponsPerYear < 1 || 12 % couponsPerYear !== 0)
    return `couponsPerYear is ${couponsPerYear}; it must be 1, 2, 3, 4, 6 or 12`;
  if (bond.exCouponDays >= 336 / couponsPerYear) return 'exCouponDays is as long as a coupon period';
  if (issueDate && maturityDate && maturityDate <= issueDate) return 'maturityDate must be after issueDate';
  if (issueDate && firstCouponDate && firstCouponDate <= issueDate) return 'firstCouponDate must be after issueDate';
  if (maturityDate && firstCouponDate && firstCouponDate > maturityDate) return 'firstCouponDate is after maturityDate';
  return undefined;
}

/** Interest accrues on the nominal that has settled; that of the trades still open stands at what they pay. */
function accruedInterest(
  { instrument, on }: Holding,
  nominal: Decimal,
  unsettled: readonly Unsettled[],
): Pick<Line, 'accrued' | 'accruedWorkings'> {
  if (!instrument.couponPct) return {};
  const settled = unsettled.length === 0 ? nominal : nominal.minus(sum(unsettled, (trade) => trade.nominal));
  const face = multiply(settled, unitOf(instrument.currency));
  const accrual = accrualOn(instrument, on.day);
  const accrued = money(scale(face, accrual), majorOf(instrument.currency));
  const accruedWorkings = `${face.toString()} * ${describeRatio(accrual)}`;
  if (unsettled.length === 0) return { accrued, accruedWorkings };
  const traded = sum(unsettled, ({ interest }) => interest);
  return { accrued: accrued.plus(traded), accruedWorkings: `${accruedWorkings} + (${traded.toString()})` };
}

function atFairValue(
  holding: Holding,
  nominal: Decimal,
  unsettled: readonly Unsettled[],
  appraisal: Appraisal,
): Line[] {
  const { instrument, on } = holding;
  const { kind, id } = instrument;
  const currency = majorOf(instrument.currency);
  const { accrued, accruedWorkings } = accruedInterest(holding, nominal, unsettled);
  if (nominal.isZero()) {
    const line = { kind, ref: id, currency, holding: id, instrument, quantity: nominal, accrued, accruedWorkings };
    return accrued?.isZero() === false ? [{ method: 'unsettled-interest', localValue: nominal, ...line }] : [];
  }
  const quote: Quote | undefined = appraisal.price();
  if (!quote || !isInOwnCurrency(on, instrument, quote.currency, `The price of ${quote.date}`)) return [];
  const size = nominal.times(HUNDREDTH);
  return [
    {
      kind,
      ref: id,
      method: quote.method,
      currency,
      localValue: money(scale(size, quote), currency),
      holding: id,
      instrument,
      quantity: nominal,
      quote,
      multiplier: HUNDREDTH,
      activity: appraisal.activity(),
      workings: quote.over === ONE || quote.over.eq(ONE) ? undefined : `${size.toString()} * ${describeRatio(quote)}`,
      accrued,
      accruedWorkings,
    },
  ];
}

function atCost(
  holding: Holding,
  purchases: readonly Purchase[],
  unsettled: readonly Unsettled[],
  { impairment }: Appraisal,
): Line[] {
  const { instrument, on } = holding;
  const { kind, id } = instrument;
  const quantity = sum(purchases, ({ nominal }) => nominal);
  const cost = amortisedCost(instrument, purchases, unsettled, on.day);
  if (cost.value.isZero()) return [];
  const line = atAmortisedCost({ currency: majorOf(instrument.currency), ...cost }, impairment);
  warnOfImpairment({ instrument, short: false, on }, PRICING, quantity, line.localValue);
  return [{ kind, ref: id, holding: id, instrument, quantity, ...line }];
}

export const DEBT: InstrumentKind = {
  ...PRICING,
  faultIn,
  open: openDebt,
  trade: tradeDebt,
  age: ageDebt,

  /** Under the 2024 edition one bond can have a line of each measure. */
  value(holding, appraisal) {
    const { instrument, position, on } = holding;
    const { quantity, unsettled = [] } = position;
    if (!position.purchases) return atFairValue(holding, quantity, unsettled, appraisal);
    const purchases = position.purchases.filter(({ boughtOn }) => mayBeAtCost(instrument, boughtOn, on));
    const isAtCost = (trade: Unsettled): boolean =>
      trade.atCost &&
      (trade.nominal.isNegative()
        ? purchases.length === position.purchases?.length
        : mayBeAtCost(instrument, trade.tradeDate, on));
    const rest = quantity.minus(sum(purchases, ({ nominal }) => nominal));
    return [
      ...atCost(holding, purchases, unsettled.filter(isAtCost), appraisal),
      ...atFairValue(
        holding,
        rest,
        unsettled.filter((trade) => !isAtCost(trade)),
        appraisal,
      ),
    ];
  },
};

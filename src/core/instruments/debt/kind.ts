/** Bonds and bills: at a clean price with interest beside it, or at amortised cost. */
import { type Decimal, HUNDREDTH, ONE, sum } from '../../basics/decimal';
import { majorOf, money, unitOf } from '../../basics/money';
import { describeRatio, multiply, scale } from '../../basics/ratio';
import type { Purchase, Unsettled } from '../../ledger/portfolio';
import type { MarketDay } from '../../market/market';
import { best, bySource, closeOrLastTrade, type Pricing, quoteOf, weightedAverage } from '../../market/quotes';
import { withFindings, type WithFindings } from '../../model/findings';
import { atAmortisedCost, type Line } from '../../model/lines';
import type { Instrument } from '../../model/records';
import { priceInOwnCurrency } from '../holding-price';
import type { HoldingToValue, InstrumentKind } from '../kind';
import { amortisedCost, mayBeAtCost } from './amortised-cost';
import { type Bond, bondOn } from './bond';
import { openDebt, tradeDebt } from './booking';
import { debtUnderNewTerms, receiveDebt } from './changes';
import { accrualOn } from './coupons';
import { impairmentSigns } from './impairment-signs';
import { indexRatioOn } from './index-ratio';
import { isInDefault } from './leaving';
import { ageDebt } from './maturity';

const PRICING: Pricing = {
  isDebt: true,
  tradingDaysNeeded: 15,
  /** Art. 7(3) for Croatian debt, 7(7) for the rest. */
  marketPrice(prices, query) {
    const { instrument } = query;
    if (instrument.market !== 'HR') return closeOrLastTrade(prices, query);
    const close = bySource(prices, query, (own) => quoteOf(best(own, 'close'), 'close', instrument));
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
  if (bond.indexed && bond.measure === 'amortised-cost') return 'indexed is for debt at fair value only';
  if (couponsPerYear < 1 || 12 % couponsPerYear !== 0)
    return `couponsPerYear is ${couponsPerYear}; it must be 1, 2, 3, 4, 6 or 12`;
  if (bond.exCouponDays >= 336 / couponsPerYear) return 'exCouponDays is as long as a coupon period';
  if (issueDate && maturityDate && maturityDate <= issueDate) return 'maturityDate must be after issueDate';
  if (issueDate && firstCouponDate && firstCouponDate <= issueDate) return 'firstCouponDate must be after issueDate';
  const { penultimateCouponDate: penultimate } = bond;
  if (penultimate && (!maturityDate || penultimate >= maturityDate))
    return 'penultimateCouponDate needs a later maturityDate';
  if (penultimate && penultimate < (firstCouponDate ?? issueDate ?? penultimate))
    return 'penultimateCouponDate is before the first coupon';
  if (maturityDate && firstCouponDate && firstCouponDate > maturityDate) return 'firstCouponDate is after maturityDate';
  return undefined;
}

/** Interest accrues on the nominal that has settled; that of the trades still open stands at what they pay. */
function accruedInterest(
  instrument: Bond,
  nominal: Decimal,
  unsettled: readonly Unsettled[],
  ratio: Decimal,
  marketDay: MarketDay,
): Pick<Line, 'accrued' | 'accruedWorkings'> {
  if (!instrument.couponPct || isInDefault(instrument, marketDay)) return {};
  const settled = unsettled.length === 0 ? nominal : nominal.minus(sum(unsettled, (trade) => trade.nominal));
  const face = multiply(multiply(settled, ratio), unitOf(instrument.currency));
  const accrual = accrualOn(instrument, marketDay.day);
  const accrued = money(scale(face, accrual), majorOf(instrument.currency));
  const accruedWorkings = `${face.toString()} * ${describeRatio(accrual)}`;
  if (unsettled.length === 0) return { accrued, accruedWorkings };
  const traded = sum(unsettled, ({ interest }) => interest);
  return { accrued: accrued.plus(traded), accruedWorkings: `${accruedWorkings} + (${traded.toString()})` };
}

function atFairValue(
  holding: HoldingToValue,
  nominal: Decimal,
  unsettled: readonly Unsettled[],
  marketDay: MarketDay,
): WithFindings<Line[]> {
  const { instrument } = holding;
  const { kind, id } = instrument;
  const currency = majorOf(instrument.currency);
  const { result: ratio, findings: ofRatio } = indexRatioOn(instrument, marketDay.day, marketDay);
  const { accrued, accruedWorkings } = accruedInterest(
    bondOn(marketDay.market, instrument, marketDay.day),
    nominal,
    unsettled,
    ratio,
    marketDay,
  );
  if (nominal.isZero()) {
    const line = { kind, ref: id, currency, holding: id, instrument, quantity: nominal, accrued, accruedWorkings };
    return withFindings(
      accrued?.isZero() === false ? [{ method: 'unsettled-interest', localValue: nominal, ...line }] : [],
      ofRatio,
    );
  }
  const { quote, activity, findings } = priceInOwnCurrency(holding, PRICING, marketDay);
  if (!quote || ofRatio.length > 0) return withFindings([], [...findings, ...ofRatio]);
  const multiplier = multiply(HUNDREDTH, ratio);
  const size = nominal.times(multiplier);
  const line = {
    kind,
    ref: id,
    method: quote.method,
    currency,
    localValue: money(scale(size, quote), currency),
    holding: id,
    instrument,
    quantity: nominal,
    quote,
    multiplier,
    indexRatio: instrument.indexed ? ratio : undefined,
    activity,
    workings: quote.over === ONE || quote.over.eq(ONE) ? undefined : `${size.toString()} * ${describeRatio(quote)}`,
    accrued,
    accruedWorkings,
  };
  return withFindings([line], findings);
}

function atCost(
  { instrument, impairment }: HoldingToValue,
  purchases: readonly Purchase[],
  quantity: Decimal,
  unsettled: readonly Unsettled[],
  marketDay: MarketDay,
): WithFindings<Line[]> {
  const { kind, id } = instrument;
  const cost = amortisedCost(bondOn(marketDay.market, instrument, marketDay.day), purchases, unsettled, marketDay.day);
  if (cost.value.isZero()) return withFindings([]);
  const line = atAmortisedCost({ currency: majorOf(instrument.currency), ...cost }, impairment);
  const signs = impairmentSigns({ instrument, short: false, marketDay }, PRICING, quantity, line.localValue);
  return withFindings([{ kind, ref: id, holding: id, instrument, quantity, ...line }], signs);
}

function unpaidLine({ instrument, position, impairment }: HoldingToValue, unpaid: Decimal): Line {
  const { kind, id, currency } = instrument;
  const due = atAmortisedCost({ value: unpaid, workings: unpaid.toString(), currency: majorOf(currency) }, impairment);
  return { kind, ref: id, holding: id, instrument, quantity: position.quantity, ...due };
}

/** Under the 2024 edition one bond can have a line of each measure. */
function valueDebt(holding: HoldingToValue, marketDay: MarketDay): WithFindings<Line[]> {
  const { instrument, position } = holding;
  const { quantity, unsettled = [] } = position;
  const { rulebook } = marketDay;
  if (position.unpaid) return withFindings([unpaidLine(holding, position.unpaid)]);
  if (!position.purchases) return atFairValue(holding, quantity, unsettled, marketDay);
  const purchases = position.purchases.filter(({ boughtOn }) => mayBeAtCost(instrument, boughtOn, rulebook));
  const isAtCost = (trade: Unsettled): boolean =>
    trade.atCost &&
    (trade.nominal.isNegative()
      ? purchases.length === position.purchases?.length
      : mayBeAtCost(instrument, trade.tradeDate, rulebook));
  const nominalAtCost = sum(purchases, ({ nominal }) => nominal);
  const amortised = atCost(holding, purchases, nominalAtCost, unsettled.filter(isAtCost), marketDay);
  const fair = atFairValue(
    holding,
    quantity.minus(nominalAtCost),
    unsettled.filter((trade) => !isAtCost(trade)),
    marketDay,
  );
  return withFindings([...amortised.result, ...fair.result], [...amortised.findings, ...fair.findings]);
}

export const DEBT: InstrumentKind = {
  ...PRICING,
  faultIn,
  open: openDebt,
  trade: tradeDebt,
  receive: receiveDebt,
  underNewTerms: debtUnderNewTerms,
  age: ageDebt,
  value: valueDebt,
};

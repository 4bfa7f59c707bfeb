/** A day's results as the records that go out. */
import { isNegative, ONE, RECORD_SCALE, round, sum, ZERO, type Decimal } from '../basics/decimal';
import { quotient } from '../basics/ratio';
import type { Dealing } from '../dealing/deal';
import type { Posting } from '../ledger/ledger';
import { eventId, type Events } from '../model/events';
import type { FundDay } from '../model/fund';
import type { JournalEntry, SettledOrder, UnitPrice, Valuation, ValuationLine } from '../model/records';
import type { StruckFund } from '../strike';

/** What a revision publishes again. */
export type NavSheet = Pick<Events, 'valuations' | 'unit-prices' | 'valuation-lines'>;

/** Which publication of a day it is. */
export interface Revision {
  readonly revision: number;
  readonly triggerId: string;
}

function valuationOf(
  { netAssets, dealing, findings }: StruckFund,
  { revision, triggerId }: Revision,
  { fund, day, terms }: FundDay,
): Valuation {
  const { totalAssets, liabilities, totalLiabilities, nav } = netAssets.sheet;
  return {
    fundId: fund.id,
    date: day,
    revision,
    currency: terms.currency,
    totalAssets,
    investmentLiabilities: liabilities['investment-payable'],
    epmLiabilities: liabilities['epm-payable'],
    feeLiabilities: liabilities['fee-payable'],
    unitLiabilities: liabilities['unit-payable'],
    totalLiabilities,
    nav,
    issuedValue: dealing.issuedValue,
    redeemedValue: dealing.redeemedValue,
    navAfterDealing: dealing.navAfterDealing,
    feeBase: netAssets.feeBases.depositary,
    triggerId,
    eventId: eventId(fund.id, day, revision),
    doubt: sum(findings, ({ atStake = ZERO }) => atStake),
  };
}

const unitPricesOf = ({ classes }: Dealing, { revision }: Revision, { fund, day, terms }: FundDay): UnitPrice[] =>
  classes.map(({ priced, prices, unitsIssued, unitsRedeemed, next }) => ({
    fundId: fund.id,
    classId: next.id,
    date: day,
    revision,
    currency: terms.currency,
    nav: priced.nav,
    unitsBefore: priced.last.units,
    price: priced.price,
    denomination: priced.currency,
    denominatedPrice: priced.denominatedPrice,
    issuePrice: prices.issue,
    redemptionPrice: prices.redemption,
    unitsIssued,
    unitsRedeemed,
    unitsAfter: next.units,
    navAfterDealing: next.nav,
    priceDecimals: terms.priceDecimals,
    unitDecimals: terms.unitDecimals,
    eventId: eventId(fund.id, day, revision, next.id),
    distribution: priced.distributedPerUnit.isZero() ? undefined : priced.distributedPerUnit,
  }));

function linesOf(
  { netAssets, valued }: StruckFund,
  gains: ReadonlyMap<string, Decimal>,
  { revision }: Revision,
  { fund, day, terms, rulebook }: FundDay,
): ValuationLine[] {
  const {
    marks,
    rates: { foreign },
  } = valued;
  const prefix = eventId(fund.id, day, revision);
  const rates = new Map([...foreign].map(([currency, rate]) => [currency, round(quotient(rate), RECORD_SCALE)]));
  const seen = new Set<string>();
  return netAssets.sheet.lines.map(({ line, value }) => {
    const { kind, ref, method, currency, quote, holding = '' } = line;
    const rate = foreign.get(currency);
    const price = quote && marks.holdings.get(holding)?.price;
    let identity = `${prefix}/${eventId(kind, ref, currency)}`;
    while (seen.has(identity)) identity += '/';
    seen.add(identity);
    return {
      fundId: fund.id,
      date: day,
      revision,
      kind,
      ref,
      name: line.instrument?.name,
      isin: line.instrument?.isin,
      quantity: line.quantity,
      price: price && round(price, RECORD_SCALE),
      multiplier: line.multiplier,
      priceDate: quote?.date,
      priceSource: quote?.source,
      method,
      article: rulebook.articleOf(method),
      reason: quote?.reason ?? line.reason,
      workings: line.workings,
      currency,
      localValue: line.localValue,
      accrued: line.accrued,
      accruedWorkings: line.accruedWorkings,
      localGain: gains.get(holding),
      rate: rates.get(currency) ?? ONE,
      rateTimes: rate && round(rate.times, RECORD_SCALE),
      rateOver: rate && round(rate.over, RECORD_SCALE),
      rateDate: rate?.date,
      rateSource: rate?.source,
      fundCurrency: terms.currency,
      value,
      eventId: identity,
    };
  });
}

/** Throws rather than let a day go out whose classes do not add up to the fund. */
export function navSheetOf(
  struck: StruckFund,
  gains: ReadonlyMap<string, Decimal>,
  revision: Revision,
  fundDay: FundDay,
): NavSheet {
  const valuation = valuationOf(struck, revision, fundDay);
  const prices = unitPricesOf(struck.dealing, revision, fundDay);
  if (!sum(prices, ({ nav }) => nav).eq(valuation.nav) || prices.some(({ unitsAfter }) => unitsAfter.lt(0))) {
    throw new Error(`The classes of ${fundDay.fund.id} do not add up to the fund on ${fundDay.day}`);
  }
  return {
    valuations: [valuation],
    'unit-prices': prices,
    'valuation-lines': linesOf(struck, gains, revision, fundDay),
  };
}

export const settledOrdersOf = ({ deals }: Dealing, { fund, day, terms }: FundDay): SettledOrder[] =>
  deals.map(
    ({ due: { order }, priced, side, price, units, grossAmount, charge, levy, payDate, unitsHeld, unitsDeferred }) => ({
      orderId: order.id,
      fundId: fund.id,
      classId: priced.terms.id,
      investorId: order.investorId,
      kind: order.kind,
      side,
      date: day,
      currency: priced.currency,
      price,
      units,
      grossAmount,
      charge,
      levy,
      netAmount: grossAmount.minus(charge).minus(levy),
      payDate,
      unitsHeld,
      unitsDeferred,
      priceDecimals: terms.priceDecimals,
      unitDecimals: terms.unitDecimals,
      eventId: eventId(fund.id, day, order.id, side),
    }),
  );

/** Each posting that has an amount is an entry, published with that amount positive. */
export function journalOf(postings: readonly Posting[], { fund, day }: FundDay): JournalEntry[] {
  const prefix = eventId(fund.id, day);
  return postings
    .filter(({ amount }) => !amount.isZero())
    .map(({ debit, credit, amount, currency, ref, holding, cause }, index) => {
      const entry = index + 1;
      const isReversed = isNegative(amount);
      return {
        fundId: fund.id,
        date: day,
        entry,
        debit: isReversed ? credit : debit,
        credit: isReversed ? debit : credit,
        amount: isReversed ? amount.neg() : amount,
        currency,
        ref: holding ?? ref,
        cause,
        eventId: `${prefix}/${entry}`,
      };
    });
}

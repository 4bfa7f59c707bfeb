/** A day's results as the records that go out. */
import { isNegative, ONE, RECORD_SCALE, round, sum, type Decimal } from './basics/decimal';
import { quotient } from './basics/ratio';
import type { FundDay } from './day';
import type { Dealing } from './dealing/deal';
import { eventId, type Events } from './events';
import type { Entry } from './ledger';
import type { Priced } from './pricing';
import type { JournalEntry, SettledOrder, UnitPrice, Valuation, ValuationLine } from './records';
import type { Marks } from './valuation/marks';

/** What a revision publishes again. */
export type NavSheet = Pick<Events, 'valuations' | 'unit-prices' | 'valuation-lines'>;

export interface Issue {
  readonly revision: number;
  readonly triggerId: string;
}

function valuationOf(
  { sheet, feeBases }: Priced,
  { classes }: Dealing,
  { revision, triggerId }: Issue,
  on: FundDay,
): Valuation {
  const { totalAssets, liabilities, totalLiabilities, nav } = sheet;
  const [issuedValue, redeemedValue] = [
    sum(classes, ({ valueIssued }) => valueIssued),
    sum(classes, ({ valueRedeemed }) => valueRedeemed),
  ];
  return {
    fundId: on.fund.id,
    date: on.day,
    revision,
    currency: on.terms.currency,
    totalAssets,
    investmentLiabilities: liabilities['investment-payable'],
    epmLiabilities: liabilities['epm-payable'],
    feeLiabilities: liabilities['fee-payable'],
    unitLiabilities: liabilities['unit-payable'],
    totalLiabilities,
    nav,
    issuedValue,
    redeemedValue,
    navAfterDealing: nav.plus(issuedValue).minus(redeemedValue),
    feeBase: feeBases.depositary,
    triggerId,
    eventId: eventId(on.fund.id, on.day, revision),
  };
}

const unitPricesOf = ({ classes }: Dealing, { revision }: Issue, { fund, day, terms }: FundDay): UnitPrice[] =>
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
  }));

function linesOf(
  { sheet }: Priced,
  marks: Marks,
  gains: ReadonlyMap<string, Decimal>,
  { revision }: Issue,
  on: FundDay,
): ValuationLine[] {
  const prefix = eventId(on.fund.id, on.day, revision);
  const rates = new Map([...on.rates].map(([currency, rate]) => [currency, round(quotient(rate), RECORD_SCALE)]));
  const seen = new Set<string>();
  return sheet.lines.map(({ line, value }) => {
    const { kind, ref, method, currency, quote, holding = '' } = line;
    const rate = currency === on.terms.currency ? undefined : on.rates.get(currency);
    const price = quote && marks.holdings.get(holding)?.price;
    let identity = `${prefix}/${eventId(kind, ref, currency)}`;
    while (seen.has(identity)) identity += '/';
    seen.add(identity);
    return {
      fundId: on.fund.id,
      date: on.day,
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
      article: on.rulebook.articleOf(method),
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
      fundCurrency: on.terms.currency,
      value,
      eventId: identity,
    };
  });
}

/** Throws rather than let a day go out whose classes do not add up to the fund. */
export function navSheetOf(
  day: { priced: Priced; dealing: Dealing; marks: Marks; gains: ReadonlyMap<string, Decimal> },
  issue: Issue,
  on: FundDay,
): NavSheet {
  const valuation = valuationOf(day.priced, day.dealing, issue, on);
  const prices = unitPricesOf(day.dealing, issue, on);
  if (!sum(prices, ({ nav }) => nav).eq(valuation.nav) || prices.some(({ unitsAfter }) => unitsAfter.lt(0))) {
    throw new Error(`The classes of ${on.fund.id} do not add up to the fund on ${on.day}`);
  }
  return {
    valuations: [valuation],
    'unit-prices': prices,
    'valuation-lines': linesOf(day.priced, day.marks, day.gains, issue, on),
  };
}

export const settledOrdersOf = ({ deals }: Dealing, { fund, day, terms }: FundDay): SettledOrder[] =>
  deals.map(
    ({ due: { order }, of, side, price, units, grossAmount, charge, levy, payDate, unitsHeld, unitsDeferred }) => ({
      orderId: order.id,
      fundId: fund.id,
      classId: of.terms.id,
      investorId: order.investorId,
      kind: order.kind,
      side,
      date: day,
      currency: of.currency,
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

/** Each entry is published with a positive amount. */
export function journalOf(entries: readonly Entry[], { fund, day }: FundDay): JournalEntry[] {
  const prefix = eventId(fund.id, day);
  return entries.map(({ debit, credit, amount, currency, ref, holding, cause }, index) => {
    const [entry, isReversed] = [index + 1, isNegative(amount)];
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

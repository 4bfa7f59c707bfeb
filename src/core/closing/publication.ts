/** A day's results as the records that go out. */
import { ALWAYS } from '../basics/days';
import { type Decimal, isNegative, isPositive, less, ONE, RECORD_SCALE, round, sum, ZERO } from '../basics/decimal';
import { type List, mapped } from '../basics/lists';
import { quotient, UNITY } from '../basics/ratio';
import type { Dealing } from '../dealing/deal';
import { accountName, groupOf } from '../ledger/chart';
import {
  amountFor,
  type ClassActions,
  type Payout,
  splitRatioFrom,
  unitsBought,
  unitsEntitled,
} from '../ledger/class-actions';
import { bankAccountOf, type Posting } from '../ledger/ledger';
import type { Move } from '../ledger/register';
import { eventId, type EventLists } from '../model/events';
import type { FundDay } from '../model/fund';
import type { Line } from '../model/lines';
import type {
  FundTerms,
  HolderDistribution,
  JournalEntry,
  SettledOrder,
  UnitPrice,
  Valuation,
  ValuationLine,
} from '../model/records';
import type { StruckFund } from '../strike';

/** What a revision publishes again. */
export type NavSheet = Pick<EventLists, 'valuations' | 'unit-prices' | 'valuation-lines'>;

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

const splitOfTheDay = ({ splits }: ClassActions, classId: string): Decimal | undefined => {
  const ratio = splitRatioFrom(
    ALWAYS,
    classId,
    splits.map(({ split }) => split),
  );
  return ratio === UNITY ? undefined : round(quotient(ratio), RECORD_SCALE);
};

const unitPricesOf = (
  { dealing: { classes }, books }: StruckFund,
  { revision }: Revision,
  { fund, day, terms }: FundDay,
): UnitPrice[] =>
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
    distribution: priced.distributedPerUnit.isZero() ? undefined : round(priced.distributedPerUnit, RECORD_SCALE),
    split: splitOfTheDay(books.actions, next.id),
  }));

/** What a line shows beside its value: by holding, what its price gained in the day; and its cost. */
export interface LineDetails {
  readonly gains?: ReadonlyMap<string, Decimal>;
  readonly costs?: ReadonlyMap<Line, Pick<ValuationLine, 'cost' | 'unrealised'>>;
}

function linesOf(
  { netAssets, valued }: StruckFund,
  { gains, costs }: LineDetails,
  { revision }: Revision,
  { fund, day, terms, rulebook }: FundDay,
): List<ValuationLine> {
  const {
    marks,
    rates: { foreign },
  } = valued;
  const prefix = eventId(fund.id, day, revision);
  const rates = new Map([...foreign].map(([currency, rate]) => [currency, round(quotient(rate), RECORD_SCALE)]));
  const seen = new Set<string>();
  return mapped(netAssets.sheet.lines, ({ line, value }) => {
    const { kind, ref, method, currency, quote, holding = '' } = line;
    const rate = foreign.get(currency);
    const price = quote && marks.holdings.get(holding)?.price;
    let identity = `${prefix}/${eventId(kind, ref, currency)}`;
    if (line.bankAccount !== undefined) identity += `/${eventId(line.bankAccount)}`;
    const cost = costs?.get(line);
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
      multiplier: line.multiplier && round(line.multiplier, RECORD_SCALE),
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
      localGain: gains?.get(holding),
      rate: rates.get(currency) ?? ONE,
      rateTimes: rate && round(rate.times, RECORD_SCALE),
      rateOver: rate && round(rate.over, RECORD_SCALE),
      rateDate: rate?.date,
      rateSource: rate?.source,
      fundCurrency: terms.currency,
      value,
      eventId: identity,
      account: line.bankAccount,
      classId: line.classId,
      indexRatio: line.indexRatio,
      dueDate: line.dueDate,
      cost: cost?.cost,
      unrealised: cost?.unrealised,
    };
  });
}

/** Throws rather than let a day go out whose classes do not add up to the fund. */
export function navSheetOf(struck: StruckFund, details: LineDetails, revision: Revision, fundDay: FundDay): NavSheet {
  const valuation = valuationOf(struck, revision, fundDay);
  const prices = unitPricesOf(struck, revision, fundDay);
  if (!sum(prices, ({ nav }) => nav).eq(valuation.nav) || prices.some(({ unitsAfter }) => unitsAfter.lt(0))) {
    throw new Error(`The classes of ${fundDay.fund.id} do not add up to the fund on ${fundDay.day}`);
  }
  return {
    valuations: [valuation],
    'unit-prices': prices,
    'valuation-lines': linesOf(struck, details, revision, fundDay),
  };
}

export const settledOrdersOf = ({ deals }: Dealing, { fund, day, terms }: FundDay): List<SettledOrder> =>
  mapped(
    deals,
    ({
      due: { order },
      classId,
      currency,
      side,
      price,
      units,
      grossAmount,
      charge,
      levy,
      payDate,
      unitsHeld,
      unitsDeferred,
    }) => ({
      orderId: order.id,
      fundId: fund.id,
      classId,
      investorId: order.investorId,
      kind: order.kind,
      side,
      date: day,
      currency,
      price,
      units,
      grossAmount,
      charge,
      levy,
      netAmount: less(less(grossAmount, charge), levy),
      payDate,
      unitsHeld,
      unitsDeferred,
      priceDecimals: terms.priceDecimals,
      unitDecimals: terms.unitDecimals,
      eventId: eventId(fund.id, day, order.id, side),
      toInvestorId: order.kind === 'transfer' ? order.toInvestorId : undefined,
    }),
  );

/** Each posting that has an amount is an entry, published with that amount positive. */
export function journalOf(postings: List<Posting>, { fund, day, terms }: FundDay): List<JournalEntry> {
  const prefix = eventId(fund.id, day);
  let entry = 0;
  return mapped(postings, (posting) => {
    const { amount, fundAmount, currency, ref, holding, cause, classId, belongsTo } = posting;
    if (amount.isZero() && (fundAmount ?? ZERO).isZero()) return undefined;
    entry++;
    const isReversed = isNegative(amount.isZero() ? (fundAmount ?? ZERO) : amount);
    const debit = isReversed ? 'credit' : 'debit';
    const credit = isReversed ? 'debit' : 'credit';
    return {
      fundId: fund.id,
      date: day,
      entry,
      debit: groupOf(posting[debit]),
      credit: groupOf(posting[credit]),
      amount: isReversed ? ZERO.minus(amount) : amount,
      currency,
      ref: holding ?? ref,
      cause,
      eventId: `${prefix}/${entry}`,
      debitAccount: accountName(posting[debit], bankAccountOf(debit, posting)),
      creditAccount: accountName(posting[credit], bankAccountOf(credit, posting)),
      fundAmount: fundAmount && isReversed ? ZERO.minus(fundAmount) : fundAmount,
      fundCurrency: terms.currency,
      classId,
      belongsTo,
    };
  });
}

/** A holder's row of a distribution. `sign` is -1 where the distribution is taken back. */
export function holderDistribution(
  { declaration, reinvestment, sign, bookedOn }: Payout,
  investorId: string,
  moves: readonly Move[],
  fundId: string,
  terms: FundTerms,
): HolderDistribution | undefined {
  const { id, classId, date, currency, payDate } = declaration;
  const units = unitsEntitled(moves, declaration);
  if (!isPositive(units)) return undefined;
  return {
    fundId,
    classId,
    date,
    investorId,
    units: units.times(sign),
    currency,
    amount: amountFor(moves, declaration).times(sign),
    payDate,
    unitsReinvested: reinvestment && unitsBought(moves, reinvestment),
    decisionId: id,
    unitDecimals: terms.unitDecimals,
    eventId: eventId(fundId, bookedOn, id, sign, investorId),
  };
}

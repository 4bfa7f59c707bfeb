/** A day's results as the records that go out. */
import { ALWAYS } from '../basics/days';
import { type Decimal, isNegative, isPositive, less, ONE, RECORD_SCALE, round, sum, ZERO } from '../basics/decimal';
import { type List, mapped } from '../basics/lists';
import { quotient, UNITY } from '../basics/ratio';
import type { Dealing } from '../dealing/deal';
import type { Deal } from '../dealing/settlement';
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
import type { Marks } from '../ledger/marks';
import type { Move } from '../ledger/register';
import type { ExchangeRate } from '../market/market';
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
import type { ValuedLine } from '../valuation/balance-sheet';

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

/** What the lines of one NAV sheet have in common. */
interface SheetContext extends LineDetails {
  readonly fundDay: FundDay;
  readonly revision: number;
  readonly marks: Marks;
  readonly rates: ReadonlyMap<string, ShownRate>;
}

type ShownRate = Pick<ValuationLine, 'rate' | 'rateTimes' | 'rateOver' | 'rateDate' | 'rateSource'>;

const shownRate = (rate: ExchangeRate): ShownRate => ({
  rate: round(quotient(rate), RECORD_SCALE),
  rateTimes: round(rate.times, RECORD_SCALE),
  rateOver: round(rate.over, RECORD_SCALE),
  rateDate: rate.date,
  rateSource: rate.source,
});

function valuationLineOf({ line, value }: ValuedLine, identity: string, context: SheetContext): ValuationLine {
  const { kind, ref, method, currency, quote, holding = '' } = line;
  const { fund, day, terms, rulebook } = context.fundDay;
  const rate = context.rates.get(currency);
  const price = quote && context.marks.holdings.get(holding)?.price;
  const cost = context.costs?.get(line);
  return {
    fundId: fund.id,
    date: day,
    revision: context.revision,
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
    localGain: context.gains?.get(holding),
    rate: rate?.rate ?? ONE,
    rateTimes: rate?.rateTimes,
    rateOver: rate?.rateOver,
    rateDate: rate?.rateDate,
    rateSource: rate?.rateSource,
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
}

const nameOfLine = ({ kind, ref, currency, bankAccount }: Line): string =>
  bankAccount === undefined ? eventId(kind, ref, currency) : eventId(kind, ref, currency, bankAccount);

function linesOf(
  { netAssets, valued }: StruckFund,
  { gains, costs }: LineDetails,
  { revision }: Revision,
  fundDay: FundDay,
): List<ValuationLine> {
  const rates = new Map([...valued.rates.foreign].map(([currency, rate]) => [currency, shownRate(rate)]));
  const context = { gains, costs, fundDay, revision, marks: valued.marks, rates };
  const prefix = `${eventId(fundDay.fund.id, fundDay.day, revision)}/`;
  const seen = new Set<string>();
  return mapped(netAssets.sheet.lines, (valuedLine) => {
    let name = nameOfLine(valuedLine.line);
    while (seen.has(name)) name += '/';
    seen.add(name);
    return valuationLineOf(valuedLine, prefix + name, context);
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

function settledOrderOf(deal: Deal, { fund, day, terms }: FundDay): SettledOrder {
  const { classId, currency, side, price, units, grossAmount, charge, levy, payDate, unitsHeld, unitsDeferred } = deal;
  const { order } = deal.due;
  return {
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
  };
}

export const settledOrdersOf = ({ deals }: Dealing, fundDay: FundDay): List<SettledOrder> =>
  mapped(deals, (deal) => settledOrderOf(deal, fundDay));

/** With its amount positive. */
function journalEntryOf(posting: Posting, entry: number, prefix: string, { fund, day, terms }: FundDay): JournalEntry {
  const { amount, fundAmount, currency, ref, holding, cause, classId, belongsTo } = posting;
  const isReversed = isNegative(amount.isZero() ? (fundAmount ?? ZERO) : amount);
  const debited = isReversed ? posting.credit : posting.debit;
  const credited = isReversed ? posting.debit : posting.credit;
  return {
    fundId: fund.id,
    date: day,
    entry,
    debit: groupOf(debited),
    credit: groupOf(credited),
    amount: isReversed ? amount.abs() : amount,
    currency,
    ref: holding ?? ref,
    cause,
    eventId: `${prefix}/${entry}`,
    debitAccount: accountName(debited, bankAccountOf(isReversed ? 'credit' : 'debit', posting)),
    creditAccount: accountName(credited, bankAccountOf(isReversed ? 'debit' : 'credit', posting)),
    fundAmount: fundAmount && isReversed ? ZERO.minus(fundAmount) : fundAmount,
    fundCurrency: terms.currency,
    classId,
    belongsTo,
  };
}

const hasAmount = ({ amount, fundAmount = ZERO }: Posting): boolean => !amount.isZero() || !fundAmount.isZero();

/** Each posting that has an amount is an entry. */
export function journalOf(postings: List<Posting>, fundDay: FundDay): List<JournalEntry> {
  const prefix = eventId(fundDay.fund.id, fundDay.day);
  let entry = 0;
  return mapped(postings, (posting) =>
    hasAmount(posting) ? journalEntryOf(posting, ++entry, prefix, fundDay) : undefined,
  );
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

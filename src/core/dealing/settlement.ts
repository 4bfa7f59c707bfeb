/** Step d, order by order: units change hands, and the money is booked. */
import { getOrCreate, required } from '../basics/collections';
import { daysBetween, type Day } from '../basics/days';
import {
  added,
  divide,
  greater,
  isPositive,
  less,
  lesser,
  percentOf,
  round,
  sum,
  ZERO,
  type Decimal,
} from '../basics/decimal';
import { LargeMap } from '../basics/large-map';
import { type List, ListBuilder } from '../basics/lists';
import { money, placesOf } from '../basics/money';
import type { Posting } from '../ledger/ledger';
import type { DueOrder } from '../ledger/open-orders';
import { byLot, lotsOf, take, unitsOf, withMove, type InvestorMove, type Lot, type Move } from '../ledger/register';
import { fromFundCurrency, inFundCurrency } from '../market/rates';
import type { SettledOrder } from '../model/records';
import { addWorkingDays, roundUnits } from '../model/terms';
import type { PricedClass } from '../pricing/prices';
import { levyPct, type NetFlow } from './liquidity';
import {
  classOf,
  priceFor,
  share,
  type DealingDay,
  type DealRequest,
  type PricesOfClass,
  type Subscription,
  type Withdrawal,
} from './requests';

export interface Deal extends Pick<
  SettledOrder,
  'side' | 'price' | 'units' | 'grossAmount' | 'charge' | 'levy' | 'payDate' | 'unitsHeld' | 'unitsDeferred'
> {
  readonly due: DueOrder;
  readonly classId: string;
  /** The class's currency, and its price in that before any swing or spread. */
  readonly currency: string;
  readonly classPrice: Decimal;
  /** The value issued or redeemed, in the fund's currency. */
  readonly value: Decimal;
}

/** What one order comes to. */
interface Settlement {
  readonly deals: readonly Deal[];
  readonly moves: readonly InvestorMove[];
  readonly postings: readonly Posting[];
}

/** What all of a day's orders come to, in their order. */
export interface Settlements {
  readonly deals: List<Deal>;
  readonly moves: List<InvestorMove>;
  readonly postings: List<Posting>;
}

/** The day once the liquidity tools have set its prices. */
export interface SettlementDay extends DealingDay {
  readonly netFlow: NetFlow;
  readonly pricesOf: PricesOfClass;
}

const inClass = (priced: PricedClass): Pick<Deal, 'classId' | 'currency' | 'classPrice'> => ({
  classId: priced.terms.id,
  currency: priced.currency,
  classPrice: priced.denominatedPrice,
});

const movesOf = (investorId: string, { terms }: PricedClass, lots: readonly Lot[], date: Day): InvestorMove[] =>
  lots.map(({ since, units }) => ({ investorId, date, classId: terms.id, since, units }));

const chargeOwed = (ref: 'entry' | 'exit', charge: Omit<Posting, 'debit' | 'credit'>): Posting[] =>
  charge.amount.isZero() ? [] : [{ debit: 'capital', credit: 'fee-payable', ref, ...charge }];

/** Undefined if the money buys no units at all. What the rounding of units leaves over stays in the fund. */
function subscribe(
  { due, gross, charge }: Subscription,
  account: readonly Move[],
  settlementDay: SettlementDay,
): Settlement | undefined {
  const { fundDay, rates, netFlow, pricesOf } = settlementDay;
  const { day, terms } = fundDay;
  const priced = classOf(due, settlementDay);
  const { currency } = priced;
  const { id, investorId, account: bankAccount } = due.order;
  const invested = less(gross, charge);
  const levy = share(invested, levyPct(terms, 'in', netFlow), currency);
  const price = pricesOf(priced).issue;
  const units = less(roundUnits(terms, divide(less(invested, levy), price)), due.forgone ?? ZERO);
  if (units.isZero() && !due.hasDealt) return undefined;

  const cause = `orders ${id}`;
  const unitsHeld = unitsOf(account, priced.terms.id).plus(units);
  const value = inFundCurrency(rates, invested, currency);
  const charged = inFundCurrency(rates, charge, currency);
  return {
    deals: [
      {
        due,
        ...inClass(priced),
        side: 'in',
        price,
        units,
        grossAmount: gross,
        charge,
        levy,
        unitsHeld,
        unitsDeferred: ZERO,
        value,
      },
    ],
    moves: movesOf(investorId, priced, [{ since: day, units }], day),
    postings: [
      {
        debit: 'unit-payable',
        credit: 'capital',
        amount: gross,
        currency,
        fundAmount: added(value, charged),
        ref: id,
        bankAccount,
        cause,
      },
      ...chargeOwed('entry', { amount: charge, currency, fundAmount: charged, cause }),
    ],
  };
}

function exitCharge({ terms, currency }: PricedClass, lots: readonly Lot[], price: Decimal, day: Day): Decimal {
  if (terms.exitFees.length === 0) return ZERO;
  const rateOf = (since: Day): Decimal =>
    terms.exitFees.find(({ heldUnderDays }) => heldUnderDays > daysBetween(since, day))?.ratePct ?? ZERO;
  return money(
    sum(lots, ({ since, units }) => percentOf(units.times(price), rateOf(since))),
    currency,
  );
}

/** `out` is the deal before any charge. */
function redeem(
  out: Deal,
  priced: PricedClass,
  lots: readonly Lot[],
  { fundDay, rates, netFlow }: SettlementDay,
): Settlement {
  const { day, fund, terms } = fundDay;
  const { due, currency, price, grossAmount } = out;
  const { id, account: bankAccount } = due.order;
  const levy = lesser(share(grossAmount, levyPct(terms, 'out', netFlow), currency), grossAmount);
  const owed = less(grossAmount, levy);
  const charge = lesser(exitCharge(priced, lots, price, day), owed);
  const payDate = addWorkingDays(fund.history, day, terms.redemptionPayDays);
  const cause = `orders ${id}`;
  const value = inFundCurrency(rates, owed, currency);
  const charged = inFundCurrency(rates, charge, currency);
  return {
    deals: [{ ...out, charge, levy, payDate, value }],
    moves: [],
    postings: [
      {
        debit: 'capital',
        credit: 'unit-payable',
        amount: less(owed, charge),
        currency,
        ref: id,
        fundAmount: less(value, charged),
        dueDate: payDate,
        bankAccount,
        cause,
      },
      ...chargeOwed('exit', { amount: charge, currency, fundAmount: charged, cause }),
    ],
  };
}

/** `account` is the investor's once the units of `out` have left it. */
function switchClass(
  out: Deal,
  account: readonly Move[],
  { fundDay, classes, rates, pricesOf }: SettlementDay,
): Settlement {
  const { investorId, toClassId = '' } = out.due.order;
  const priced = required(classes.get(toClassId), 'the class switched to');
  const { currency } = priced;
  const value = inFundCurrency(rates, out.grossAmount, out.currency);
  const grossAmount =
    currency === out.currency ? out.grossAmount : money(fromFundCurrency(rates, value, currency), currency);
  const price = pricesOf(priced).switch;
  const units = roundUnits(fundDay.terms, grossAmount.div(price));
  const unitsHeld = unitsOf(account, toClassId).plus(units);
  return {
    deals: [
      { ...out, value },
      { ...out, ...inClass(priced), side: 'in', price, units, grossAmount, unitsHeld, value },
    ],
    moves: movesOf(investorId, priced, [{ since: fundDay.day, units }], fundDay.day),
    postings: [],
  };
}

/** Units go oldest first. `leftInClass` is the most that can be paid: a price that was rounded up must not pay out more. */
function withdraw(
  request: Withdrawal,
  account: readonly Move[],
  leftInClass: Decimal,
  settlementDay: SettlementDay,
): Settlement {
  const { due, units, amount, deferred } = request;
  const priced = classOf(due, settlementDay);
  const { kind, investorId, toInvestorId } = due.order;
  const { day } = settlementDay.fundDay;
  const price = priceFor(due, priced, settlementDay.pricesOf(priced));
  const lots = take(lotsOf(account, priced.terms.id), units);
  const given = movesOf(
    investorId,
    priced,
    lots.map(({ since, units: part }) => ({ since, units: part.neg() })),
    day,
  );
  const after = [...account, ...given];
  const asked = amount ?? money(units.times(price), priced.currency);
  const out: Deal = {
    due,
    ...inClass(priced),
    side: 'out',
    price,
    units,
    grossAmount: kind === 'transfer' ? asked : lesser(asked, leftInClass),
    charge: ZERO,
    levy: ZERO,
    payDate: undefined,
    unitsHeld: unitsOf(after, priced.terms.id),
    unitsDeferred: deferred,
    value: ZERO,
  };
  if (kind === 'transfer') {
    const taken = movesOf(required(toInvestorId, 'toInvestorId'), priced, lots, day);
    return { deals: [out], moves: [...given, ...taken], postings: [] };
  }
  const { deals, moves, postings } =
    kind === 'switch' ? switchClass(out, after, settlementDay) : redeem(out, priced, lots, settlementDay);
  return { deals, moves: [...given, ...moves], postings };
}

/** Settles the requests in turn. Each sees the accounts, and what is left in its class, as those before it left them. */
export function settleInTurn(
  requests: List<DealRequest>,
  settlementDay: SettlementDay,
): Settlements & { tooSmall: string[] } {
  const { register, rates } = settlementDay;
  const accounts = new LargeMap<Move[]>();
  const accountOf = (investorId: string): Move[] =>
    getOrCreate(accounts, investorId, () => byLot(register(investorId)));
  const left = new Map<PricedClass, Decimal>();
  const leftIn = (priced: PricedClass): Decimal =>
    getOrCreate(left, priced, () =>
      round(fromFundCurrency(rates, greater(priced.nav, ZERO), priced.currency), placesOf(priced.currency), 'down'),
    );
  const deals = ListBuilder.beside<Deal>(requests);
  const moves = ListBuilder.beside<InvestorMove>(requests);
  const postings = ListBuilder.beside<Posting>(requests);
  const tooSmall: string[] = [];

  for (const request of requests) {
    const { due } = request;
    const priced = classOf(due, settlementDay);
    if (request.side === 'out' && !isPositive(request.units)) continue;
    const account = accountOf(due.order.investorId);
    const settlement =
      request.side === 'in'
        ? subscribe(request, account, settlementDay)
        : withdraw(request, account, leftIn(priced), settlementDay);
    if (!settlement) {
      tooSmall.push(due.order.id);
      continue;
    }
    deals.addAll(settlement.deals);
    moves.addAll(settlement.moves);
    postings.addAll(settlement.postings);
    for (const move of settlement.moves) accounts.set(move.investorId, withMove(accountOf(move.investorId), move));
    const [first] = settlement.deals;
    if (first?.side === 'out' && due.order.kind !== 'transfer')
      left.set(priced, leftIn(priced).minus(first.grossAmount));
  }
  return { deals: deals.build(), moves: moves.build(), postings: postings.build(), tooSmall };
}

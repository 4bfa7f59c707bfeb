/** Step d, order by order: units change hands, and the money is booked. */
import { certain, remember } from '../basics/collections';
import { daysBetween, type Day } from '../basics/days';
import { greater, lesser, percentOf, round, sum, ZERO, type Decimal } from '../basics/decimal';
import { money, placesOf } from '../basics/money';
import { post, type Books } from '../ledger';
import { fromFundCurrency, inFundCurrency } from '../market/rates';
import type { PricedClass } from '../pricing';
import type { SettledOrder } from '../records';
import { addWorkingDays, roundUnits } from '../terms';
import { levyPct } from './liquidity';
import type { DueOrder } from './order-book';
import { lotsOf, take, unitsOf, type InvestorMove, type Lot, type Move } from './register';
import { priceFor, type DealingPrices, type Floor, type Subscription, type Withdrawal } from './requests';

export interface Deal extends Pick<
  SettledOrder,
  'side' | 'price' | 'units' | 'grossAmount' | 'charge' | 'levy' | 'payDate' | 'unitsHeld' | 'unitsDeferred'
> {
  readonly due: DueOrder;
  readonly of: PricedClass;
  /** The value issued or redeemed, in the fund's currency. */
  readonly value: Decimal;
}

/** A day's dealing while it is under way. */
export interface Session extends Floor {
  readonly books: Books;
  readonly pressure: number;
  readonly pricesOf: (of: PricedClass) => DealingPrices;
  readonly deals: Deal[];
  readonly moves: InvestorMove[];
  /** The accounts that have changed today. */
  readonly accounts: Map<string, Move[]>;
  /** What each class still has for its redeemers, in its own currency. */
  readonly room: Map<PricedClass, Decimal>;
}

const accountOf = (session: Session, investorId: string): Move[] =>
  remember(session.accounts, investorId, () => [...session.register(investorId)]);

function enter(
  session: Session,
  investorId: string,
  { terms: { id: classId } }: PricedClass,
  lots: readonly Lot[],
): Decimal {
  const account = accountOf(session, investorId);
  for (const { since, units } of lots) {
    const move = { date: session.on.day, classId, since, units };
    account.push(move);
    session.moves.push({ investorId, ...move });
  }
  return unitsOf(account, classId);
}

const share = (amount: Decimal, pct: Decimal, currency: string): Decimal =>
  pct.isZero() ? ZERO : money(percentOf(amount, pct), currency);

/** False if the money buys no units at all. What the rounding of units leaves over stays in the fund. */
export function subscribe(session: Session, { due, of, gross, charge }: Subscription): boolean {
  const { on, books } = session;
  const { currency } = of;
  const { id, investorId } = due.order;
  const invested = gross.minus(charge);
  const levy = share(invested, levyPct(on.terms, 'in', session.pressure), currency);
  const price = session.pricesOf(of).issue;
  const units = roundUnits(on.terms, invested.minus(levy).div(price)).minus(due.forgone ?? ZERO);
  if (units.isZero() && !session.isReplay) return false;

  const cause = `orders ${id}`;
  post(books, { debit: 'unit-payable', credit: 'capital', amount: gross, currency, ref: id, cause });
  post(books, { debit: 'capital', credit: 'fee-payable', amount: charge, currency, ref: 'entry', cause });
  const unitsHeld = enter(session, investorId, of, [{ since: on.day, units }]);
  const value = inFundCurrency(on, invested, currency);
  session.deals.push({
    due,
    of,
    side: 'in',
    price,
    units,
    grossAmount: gross,
    charge,
    levy,
    unitsHeld,
    unitsDeferred: ZERO,
    value,
  });
  return true;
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

/** A price that was rounded up must not pay out more than the class has. */
function withinClass(session: Session, of: PricedClass, gross: Decimal): Decimal {
  const room =
    session.room.get(of) ??
    round(fromFundCurrency(session.on, greater(of.nav, ZERO), of.currency), placesOf(of.currency), 'down');
  const taken = lesser(gross, room);
  session.room.set(of, room.minus(taken));
  return taken;
}

function switchInto(session: Session, out: Deal): void {
  const { on } = session;
  const { due, value } = out;
  const of = certain(session.classes.get(due.order.toClassId ?? ''), 'the class switched to');
  const grossAmount =
    of.currency === out.of.currency ? out.grossAmount : money(fromFundCurrency(on, value, of.currency), of.currency);
  const price = session.pricesOf(of).switch;
  const units = roundUnits(on.terms, grossAmount.div(price));
  const unitsHeld = enter(session, due.order.investorId, of, [{ since: on.day, units }]);
  session.deals.push({ ...out, of, side: 'in', price, units, grossAmount, unitsHeld });
}

/** Units go oldest first. */
export function withdraw(session: Session, { due, of, units, amount, deferred }: Withdrawal): void {
  const { on, books } = session;
  const { currency } = of;
  const { id, kind, investorId, toInvestorId } = due.order;
  const price = priceFor(due, of, session.pricesOf(of));
  const lots = take(lotsOf(accountOf(session, investorId), of.terms.id), units);
  const unitsHeld = enter(
    session,
    investorId,
    of,
    lots.map((lot) => ({ ...lot, units: lot.units.neg() })),
  );
  const asked = amount ?? money(units.times(price), currency);
  const deal = {
    due,
    of,
    side: 'out',
    price,
    units,
    unitsHeld,
    unitsDeferred: deferred,
  } as const;
  const free = { charge: ZERO, levy: ZERO };

  if (kind === 'transfer') {
    enter(session, certain(toInvestorId, 'toInvestorId'), of, lots);
    session.deals.push({ grossAmount: asked, value: ZERO, ...free, ...deal });
    return;
  }
  const grossAmount = withinClass(session, of, asked);
  if (kind === 'switch') {
    const out = { grossAmount, value: inFundCurrency(on, grossAmount, currency), ...free, ...deal };
    session.deals.push(out);
    switchInto(session, out);
    return;
  }
  const levy = lesser(share(grossAmount, levyPct(on.terms, 'out', session.pressure), currency), grossAmount);
  const owed = grossAmount.minus(levy);
  const charge = lesser(exitCharge(of, lots, price, on.day), owed);
  const payDate = addWorkingDays(on.fund.history, on.day, on.terms.redemptionPayDays);
  const cause = `orders ${id}`;
  post(books, {
    debit: 'capital',
    credit: 'unit-payable',
    amount: owed.minus(charge),
    currency,
    ref: id,
    dueDate: payDate,
    cause,
  });
  post(books, { debit: 'capital', credit: 'fee-payable', amount: charge, currency, ref: 'exit', cause });
  session.deals.push({ grossAmount, charge, levy, payDate, value: inFundCurrency(on, owed, currency), ...deal });
}

/**
 * An item is what is due to turn into cash. It does so on its due date, unless a confirmation says how it really settled.
 *
 * The investors' ledger always settles its items when they are due. Where one really settled otherwise, the portfolio
 * books the difference. So a late confirmation is booked like any late record, by working the portfolio out again.
 */

import { groupBy, required } from '../basics/collections';
import type { Day } from '../basics/days';
import { Decimal, describeMove, isNegative, movedMoreThan, sum, ZERO } from '../basics/decimal';
import { booked, type Money } from '../basics/money';
import {
  type Balance,
  balancesDue,
  keyOfBalance,
  type Ledger,
  type Posting,
  settledInFull,
  settlementOf,
} from '../ledger/ledger';
import type { Portfolio } from '../ledger/portfolio';
import type { Market, MarketDay } from '../market/market';
import { atTheDaysRate } from '../market/rates';
import { finding, type RuleFinding, withStake } from '../model/findings';
import type { CashMovement } from '../model/records';
import type { Booking } from './bookings';

const DIFFERS_PCT = new Decimal(5);

/** The cause of a posting that takes back a settlement in the investors' ledger. */
export const NOT_SETTLED = 'not settled';

/** What the items of one date settle by. */
export interface Settling {
  /** The investors' items that were open on the evening before. */
  readonly capitalItems: readonly Balance[];
  /** Whether an item waits for a confirmation. */
  readonly isAwaited: (item: Balance) => boolean;
}

/** Subscription money and computed fees are none. */
export const isCapitalItem = ({ dueDate, origin }: Balance): boolean =>
  dueDate !== undefined || origin === 'distribution';

/** The item that a confirmation means. A coupon's or repayment's instrument may be named by its ISIN. */
export const itemNamed = (ref: string, market: Market): string =>
  ref.replace(/^.+(?=@\d{4}-\d\d-\d\d$)/, (name) => market.idOf(name));

/** Keeps open the investors' items that fall due and are awaited, and evens out those that were confirmed early. */
export function takeBackSettlements({ ledger }: Portfolio, { capitalItems, isAwaited }: Settling, day: Day): Booking {
  const due = capitalItems.filter(({ dueDate }) => dueDate !== undefined && dueDate <= day);
  const unsettled = due.filter((item) => ledger.has(keyOfBalance(item)) || isAwaited(item));
  return {
    postings: unsettled.map((item) => settlementOf(item, item.amount.neg(), NOT_SETTLED)),
    capitalItems: unsettled,
    fellDue: due.map(({ ref }) => ref),
  };
}

export function settleWhatIsDue({ ledger }: Portfolio, { isAwaited }: Settling, day: Day): Booking {
  const due = balancesDue(ledger, day);
  const settled = due.filter((item) => !isAwaited(item));
  return {
    postings: settled.map(settledInFull),
    fellDue: due.flatMap(({ ref, dueDate }) => (dueDate === day ? ref : [])),
  };
}

/** What is open under a name, in both ledgers together. A fee that was overpaid is no item. */
function partsOf(ref: string, ledger: Ledger, capitalItems: readonly Balance[]): Balance[] {
  const named = [...ledger.values(), ...capitalItems].filter(
    (balance) => balance.ref === ref && balance.account !== 'cash',
  );
  return [...groupBy(named, keyOfBalance).values()]
    .map((same) => ({ ...required(same[0], 'a balance'), amount: sum(same, ({ amount }) => amount) }))
    .filter(({ account, amount }) => (account === 'fee-payable' ? isNegative(amount) : !amount.isZero()));
}

/** A trade and an order may have one id. Then the confirmation is of the one whose amount is nearer. */
function itemAmong(parts: readonly Balance[], amount: Decimal): { main: Balance[]; sideLegs: Balance[] } {
  const items = [...groupBy(parts, ({ account }) => account === 'unit-payable').values()].map((own) => {
    const main = own.filter(({ isSideLeg }) => !isSideLeg);
    return main.length > 0 ? { main, sideLegs: own.filter(({ isSideLeg }) => isSideLeg) } : { main: own, sideLegs: [] };
  });
  const gap = ({ main }: { main: readonly Balance[] }): Decimal =>
    sum(main, (part) => part.amount)
      .abs()
      .minus(amount)
      .abs();
  return items.sort((a, b) => gap(a).cmp(gap(b)))[0] ?? { main: [], sideLegs: [] };
}

/** Only a fund that measures doubt is warned. A write-off is meant. */
function differsFromItem(
  { id, ref = '' }: CashMovement,
  paid: Money,
  main: readonly Balance[],
  marketDay: MarketDay,
): RuleFinding[] {
  const { currency, maxDoubtPct } = marketDay.terms;
  if (!maxDoubtPct || paid.amount.isZero()) return [];
  const expected = sum(main, (part) => atTheDaysRate(part.amount, part.currency, marketDay));
  const real = atTheDaysRate(paid.amount, paid.currency, marketDay);
  if (!movedMoreThan(DIFFERS_PCT, expected, real)) return [];
  const message = `Confirmation ${id} is of ${paid.currency} ${paid.amount.abs().toString()}, ${describeMove(expected.abs(), real.abs())} from what was due for ${ref}. Check its amount, currency and ref.`;
  return [withStake(finding('confirm-differs', id, message), real.minus(expected), currency)];
}

/** Closes the item. What was paid beyond it, or short of it, is the day's income or cost. */
export function confirmItem(
  movement: CashMovement,
  { ledger }: Portfolio,
  settling: Settling,
  marketDay: MarketDay,
): Booking {
  const { id } = movement;
  const { day, market } = marketDay;
  const ref = itemNamed(required(movement.ref, 'an item'), market);
  const capitalItems = settling.capitalItems.filter(
    (item) => item.ref === ref && (item.dueDate === undefined || item.dueDate > day),
  );
  const { main, sideLegs } = itemAmong(partsOf(ref, ledger, capitalItems), movement.amount);
  const [first] = main;
  if (!first) {
    const message = `Cash ${id} confirms "${ref}", but no item of that name is open on ${day}. Amend or cancel it.`;
    return { findings: [finding('unbookable', id, message)] };
  }
  const cause = `cash ${id}`;
  const isOwed = isNegative(sum(main, ({ amount }) => amount));
  const paid = booked(isOwed ? movement.amount.neg() : movement.amount, movement.currency ?? first.currency);
  const bankAccount = movement.account ?? first.bankAccount;
  const closing = (part: Balance, amount: Decimal): Posting => ({
    ...settlementOf(part, amount, cause),
    transfer: { to: bankAccount },
  });
  const settled = paid.currency === first.currency ? paid.amount : ZERO;
  const postings: Posting[] = [
    closing(first, settled),
    ...main.map((part): Posting => ({
      ...closing(part, part === first ? part.amount.minus(settled) : part.amount),
      debit: 'other-income',
    })),
    {
      debit: 'cash',
      credit: 'other-income',
      ...paid,
      amount: paid.amount.minus(settled),
      ref,
      bankAccount,
      hedgeOf: first.hedgeOf,
      cause,
    },
    ...sideLegs.map((part) => closing(part, part.amount)),
  ];
  return { postings, capitalItems, findings: differsFromItem(movement, paid, main, marketDay) };
}

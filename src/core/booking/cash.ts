/** Cash that no trade, order or fee accounts for: one rule for each kind of `cash` record. */

import { isPositive, sum, ZERO } from '../basics/decimal';
import { booked } from '../basics/money';
import { itemOfDebt } from '../instruments/debt/leaving';
import { otherCurrency } from '../instruments/holding-price';
import { feeNamesOf } from '../ledger/capital';
import type { BalanceAccount } from '../ledger/chart';
import { type Balance, type Ledger, type Posting, settlementOf } from '../ledger/ledger';
import type { Portfolio } from '../ledger/portfolio';
import { instrumentOn, type MarketDay } from '../market/market';
import { finding } from '../model/findings';
import type { CashMovement } from '../model/records';
import { type Booking, positionBooking } from './bookings';
import { confirmItem, type Settling } from './items';

/** What a cash record is booked against. */
interface CashDay {
  readonly portfolio: Portfolio;
  /** That of the last close, with the day's distributions. */
  readonly capitalLedger: Ledger;
  readonly settling: Settling;
  readonly marketDay: MarketDay;
}

type CashRule = (movement: CashMovement, cashDay: CashDay) => Booking;

const postingOf = (
  { id, amount, currency, ref, account }: CashMovement,
  { terms }: MarketDay,
): Omit<Posting, 'debit' | 'credit'> => ({
  ...booked(amount, currency ?? terms.currency),
  ref,
  bankAccount: account,
  cause: `cash ${id}`,
});

/** A coupon is also found by its instrument alone. */
export function findBalance(ledger: Ledger, ref: string, currency: string, only?: BalanceAccount): Balance | undefined {
  const open = [...ledger.values()].filter(
    (balance) =>
      (only === undefined ? balance.account !== 'cash' : balance.account === only) && balance.currency === currency,
  );
  return (
    open.find((balance) => balance.ref === ref) ??
    open.find((balance) => balance.dueDate && balance.ref === itemOfDebt(ref, balance.dueDate))
  );
}

/** Settles a part of a balance the way that its line shows it: in for a receivable, out for a payable. */
const settle: CashRule = (movement, { portfolio: { ledger }, capitalLedger, marketDay }) => {
  const { ref = '', amount, currency, bankAccount, cause } = postingOf(movement, marketDay);
  const computed: Balance = { account: 'fee-payable', ref, currency, amount: ZERO };
  const balance =
    findBalance(ledger, ref, currency) ?? (feeNamesOf(marketDay.fund.history).includes(ref) ? computed : undefined);
  if (!balance) {
    const message = `Cash ${movement.id} settles "${ref}", but nothing of that name is open in ${currency}. Amend or cancel it.`;
    return { findings: [finding('unbookable', movement.id, message)] };
  }
  const isPart = (other: Balance): boolean =>
    other.account === balance.account && other.ref === balance.ref && other.currency === currency;
  const shown = sum([...ledger.values(), ...capitalLedger.values()].filter(isPart), (part) => part.amount);
  const settlement = settlementOf(balance, isPositive(shown) ? amount : amount.neg(), cause);
  return { postings: [{ ...settlement, transfer: { to: bankAccount ?? balance.bankAccount } }] };
};

const margin: CashRule = ({ id, ref = '', amount, currency, account }, { portfolio, marketDay: { market, day } }) => {
  const instrument = instrumentOn(market, market.idOf(ref), day);
  const position = instrument && portfolio.positions.get(instrument.id);
  if (!instrument || !position?.futures) {
    const message = `Cash ${id} is margin on "${ref}", which is no future that the fund holds on ${day}. Amend or cancel it.`;
    return { findings: [finding('unbookable', id, message)] };
  }
  const received = booked(amount, currency ?? instrument.currency);
  return positionBooking(instrument.id, {
    position: { ...position, margin: received.amount.plus(position.margin ?? ZERO) },
    postings: [
      {
        debit: 'cash',
        credit: 'investments',
        ...received,
        holding: instrument.id,
        bankAccount: account,
        cause: `cash ${id}`,
      },
    ],
    findings: otherCurrency(instrument, received.currency, `Cash ${id}`),
  });
};

const CASH_RULES: Readonly<Record<CashMovement['kind'], CashRule>> = {
  income: (movement, { marketDay }) => ({
    postings: [{ debit: 'cash', credit: 'other-income', ...postingOf(movement, marketDay) }],
  }),
  expense: (movement, { marketDay }) => ({
    postings: [{ debit: 'expenses', credit: 'cash', ...postingOf(movement, marketDay) }],
  }),
  transfer: (movement, { marketDay }) => ({
    postings: [
      { debit: 'cash', credit: 'cash', transfer: { to: movement.toAccount }, ...postingOf(movement, marketDay) },
    ],
  }),
  confirm: (movement, { portfolio, settling, marketDay }) => confirmItem(movement, portfolio, settling, marketDay),
  settle,
  margin,
};

export const bookCash: CashRule = (movement, cashDay) => CASH_RULES[movement.kind](movement, cashDay);

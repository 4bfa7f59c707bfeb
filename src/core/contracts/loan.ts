/** Art. 12/13: deposits, repos and reverse repos, at amortised cost. A repo's securities stay in the fund. */
import { certain } from '../basics/collections';
import type { Day } from '../basics/days';
import { ONE } from '../basics/decimal';
import { booked, money, type Money } from '../basics/money';
import { raise } from '../controls/findings';
import type { FundDay } from '../day';
import { cycleThrough } from '../debt/coupons';
import { DAY_COUNTS } from '../debt/day-counts';
import { dailyFactor, describeDiscounting, presentValue, type CashFlow } from '../debt/effective-rate';
import { post } from '../ledger';
import type { Trade } from '../records';
import { atAmortisedCost } from '../valuation/line';
import { holdingOf, settleDateOf, type ContractKind } from './kind';

const maturityOf = (trade: Trade): Day => certain(trade.maturityDate, 'a maturity date');

const principalOf = (trade: Trade, on: FundDay): Money =>
  booked(certain(trade.amount, 'an amount'), trade.currency ?? on.terms.currency);

/** The principal with simple interest. */
function repaymentOf(trade: Trade, on: FundDay): CashFlow {
  const { amount, currency } = principalOf(trade, on);
  const [from, date] = [settleDateOf(trade), maturityOf(trade)];
  const [days, year] = DAY_COUNTS[trade.dayCount](from, date, cycleThrough(date, 1));
  const interest = amount
    .times(certain(trade.ratePct, 'a rate'))
    .times(days)
    .div(100 * year);
  return { date, amount: money(amount.plus(interest), currency) };
}

/** `sign` is 1 where the fund lends and -1 where it borrows. */
function loan(sign: 1 | -1): ContractKind {
  return {
    endsOn: maturityOf,
    carriesOver: true,

    prepare(trade, on) {
      const factor = dailyFactor([repaymentOf(trade, on)], settleDateOf(trade), principalOf(trade, on).amount);
      if (!factor)
        raise(on, 'unbookable', trade.id, `Trade ${trade.id} has no effective rate. Check its amount and ratePct.`);
      return { dailyFactor: factor };
    },

    start(trade, books, on) {
      const { amount, currency } = principalOf(trade, on);
      const cause = `trades ${trade.id}`;
      post(books, {
        debit: 'investments',
        credit: 'cash',
        amount: amount.times(sign),
        currency,
        holding: holdingOf(trade),
        cause,
      });
    },

    end(trade, books, on) {
      const [amount, { currency }] = [repaymentOf(trade, on).amount.times(sign), principalOf(trade, on)];
      post(books, {
        debit: 'cash',
        credit: 'investments',
        amount,
        currency,
        holding: holdingOf(trade),
        cause: 'maturity',
      });
    },

    value({ trade, started, dailyFactor: factor = ONE }, on, impairment) {
      if (!started) return undefined;
      const { amount: quantity, currency } = principalOf(trade, on);
      const { date, amount } = repaymentOf(trade, on);
      const flows = [{ date, amount: amount.times(sign) }];
      const cost = {
        value: presentValue(flows, on.day, factor),
        workings: describeDiscounting(flows, on.day, factor),
        currency,
      };
      const line = atAmortisedCost(cost, sign > 0 ? impairment : undefined);
      return { kind: trade.kind, ref: trade.id, holding: holdingOf(trade), quantity, owedAs: 'epm-payable', ...line };
    },
  };
}

export const LENDING = loan(1);
export const BORROWING = loan(-1);

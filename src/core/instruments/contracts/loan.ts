/** Art. 12/13: deposits, repos and reverse repos, at amortised cost. A repo's securities stay in the fund. */

import { required } from '../../basics/collections';
import { type Day, later, NEVER } from '../../basics/days';
import { type Decimal, isPositive, ONE, ZERO } from '../../basics/decimal';
import { booked, type Money, money } from '../../basics/money';
import type { Contract } from '../../ledger/portfolio';
import { finding, NO_FINDINGS, withFindings } from '../../model/findings';
import { atAmortisedCost } from '../../model/lines';
import type { Trade } from '../../model/records';
import { cycleThrough } from '../debt/coupons';
import { DAY_COUNTS } from '../debt/day-counts';
import { dailyFactor, discount } from '../debt/effective-rate';
import { type ContractKind, holdingOf, settleDateOf } from './kind';

const principalOf = (trade: Trade, fundCurrency: string): Money =>
  booked(required(trade.amount, 'an amount'), trade.currency ?? fundCurrency);

/** The principal with simple interest up to the day. */
function repaymentOn(date: Day, trade: Trade, fundCurrency: string): Money & { workings: string } {
  const { amount, currency } = principalOf(trade, fundCurrency);
  const ratePct = required(trade.ratePct, 'a rate');
  const [days, year] = DAY_COUNTS[trade.dayCount](settleDateOf(trade), date, cycleThrough(date, 1));
  const interest = amount
    .times(ratePct)
    .times(days)
    .div(100 * year);
  const workings = `${amount.toString()} * (1 + (${ratePct.toString()}) * ${days} / ${100 * year})`;
  return { amount: money(amount.plus(interest), currency), currency, workings };
}

/** `sign` is 1 where the fund lends and -1 where it borrows. */
function loan(sign: 1 | -1): ContractKind {
  /** Before any write-down. A deposit at call earns simple interest. */
  function carried(
    { trade, dailyFactor: factor = ONE }: Contract,
    day: Day,
    fundCurrency: string,
  ): { value: Decimal; workings: string; currency: string } {
    const { maturityDate } = trade;
    const { amount, currency, workings } = repaymentOn(maturityDate ?? day, trade, fundCurrency);
    if (maturityDate === undefined) return { value: amount, workings, currency };
    const flows = [{ date: later(maturityDate, day), amount: amount.times(sign) }];
    return { currency, ...discount(flows, day, factor) };
  }

  return {
    endsOn: ({ maturityDate = NEVER }) => maturityDate,
    carriesOver: true,
    isAsset: sign > 0,
    capitalisesCosts: ({ maturityDate }) => maturityDate !== undefined,

    // Art. 5(2), 6(2): costs add to what a deposit cost, and come off what a repo brought in.
    prepare(trade, fundCurrency) {
      const { maturityDate: date } = trade;
      if (date === undefined) return withFindings({});
      const { amount } = principalOf(trade, fundCurrency);
      const costs = trade.costs && booked(trade.costs, trade.currency ?? fundCurrency).amount;
      const cost = amount.plus(costs?.times(sign) ?? ZERO);
      const flows = [{ date, amount: repaymentOn(date, trade, fundCurrency).amount }];
      const factor = isPositive(cost) ? dailyFactor(flows, settleDateOf(trade), cost) : undefined;
      const message = `Trade ${trade.id} has no effective rate. Check its amount, costs and ratePct.`;
      return withFindings(
        { dailyFactor: factor, costs },
        factor ? NO_FINDINGS : [finding('unbookable', trade.id, message)],
      );
    },

    start({ trade, costs = ZERO }, fundCurrency) {
      const { amount, currency } = principalOf(trade, fundCurrency);
      const about = { currency, holding: holdingOf(trade), bankAccount: trade.account, cause: `trades ${trade.id}` };
      return [{ debit: 'investments', credit: 'cash', amount: amount.times(sign).plus(costs), ...about }];
    },

    end(contract, dueDate, fundCurrency) {
      const { trade } = contract;
      const { value, currency } = carried(contract, dueDate, fundCurrency);
      const item = { ref: trade.id, dueDate, bankAccount: trade.account, holding: holdingOf(trade), cause: 'maturity' };
      return [
        { debit: sign > 0 ? 'receivable' : 'epm-payable', credit: 'investments', ...booked(value, currency), ...item },
      ];
    },

    value(contract, impairment, { day, terms }) {
      const { trade, started } = contract;
      if (!started) return withFindings([]);
      const line = atAmortisedCost(carried(contract, day, terms.currency), sign > 0 ? impairment : undefined);
      const quantity = principalOf(trade, terms.currency).amount;
      return withFindings([
        { kind: trade.kind, ref: trade.id, holding: holdingOf(trade), quantity, owedAs: 'epm-payable', ...line },
      ]);
    },
  };
}

export const LENDING = loan(1);
export const BORROWING = loan(-1);

/** Art. 12/13: deposits, repos and reverse repos, at amortised cost. A repo's securities stay in the fund. */
import { required } from '../../basics/collections';
import { later, type Day } from '../../basics/days';
import { isPositive, ONE, ZERO } from '../../basics/decimal';
import { booked, money, type Money } from '../../basics/money';
import { finding, NO_FINDINGS, withFindings } from '../../model/findings';
import { atAmortisedCost } from '../../model/lines';
import type { Trade } from '../../model/records';
import { cycleThrough } from '../debt/coupons';
import { DAY_COUNTS } from '../debt/day-counts';
import { dailyFactor, describeDiscounting, presentValue, type CashFlow } from '../debt/effective-rate';
import { holdingOf, settleDateOf, type ContractKind } from './kind';

const maturityOf = (trade: Trade): Day => required(trade.maturityDate, 'a maturity date');

const principalOf = (trade: Trade, fundCurrency: string): Money =>
  booked(required(trade.amount, 'an amount'), trade.currency ?? fundCurrency);

/** The principal with simple interest. */
function repaymentOf(trade: Trade, fundCurrency: string): CashFlow & Money {
  const { amount, currency } = principalOf(trade, fundCurrency);
  const date = maturityOf(trade);
  const [days, year] = DAY_COUNTS[trade.dayCount](settleDateOf(trade), date, cycleThrough(date, 1));
  const interest = amount
    .times(required(trade.ratePct, 'a rate'))
    .times(days)
    .div(100 * year);
  return { date, amount: money(amount.plus(interest), currency), currency };
}

/** `sign` is 1 where the fund lends and -1 where it borrows. */
function loan(sign: 1 | -1): ContractKind {
  return {
    endsOn: maturityOf,
    carriesOver: true,

    isAsset: sign > 0,

    // Art. 5(2), 6(2): costs add to what a deposit cost, and come off what a repo brought in.
    prepare(trade, fundCurrency) {
      const { amount } = principalOf(trade, fundCurrency);
      const costs = trade.costs && booked(trade.costs, trade.currency ?? fundCurrency).amount;
      const cost = amount.plus(costs?.times(sign) ?? ZERO);
      const factor = isPositive(cost)
        ? dailyFactor([repaymentOf(trade, fundCurrency)], settleDateOf(trade), cost)
        : undefined;
      const message = `Trade ${trade.id} has no effective rate. Check its amount, costs and ratePct.`;
      return withFindings(
        { dailyFactor: factor, costs },
        factor ? NO_FINDINGS : [finding('unbookable', trade.id, message)],
      );
    },

    start({ trade, costs = ZERO }, fundCurrency) {
      const { amount, currency } = principalOf(trade, fundCurrency);
      const about = {
        amount: amount.times(sign).plus(costs),
        currency,
        holding: holdingOf(trade),
        cause: `trades ${trade.id}`,
      };
      return [{ debit: 'investments', credit: 'cash', ...about }];
    },

    end(trade, fundCurrency) {
      const { amount, currency } = repaymentOf(trade, fundCurrency);
      const about = { amount: amount.times(sign), currency, holding: holdingOf(trade), cause: 'maturity' };
      return [{ debit: 'cash', credit: 'investments', ...about }];
    },

    value({ trade, started, dailyFactor: factor = ONE }, impairment, { day, terms }) {
      if (!started) return withFindings([]);
      const { date, amount, currency } = repaymentOf(trade, terms.currency);
      const flows = [{ date: later(date, day), amount: amount.times(sign) }];
      const cost = {
        value: presentValue(flows, day, factor),
        workings: describeDiscounting(flows, day, factor),
        currency,
      };
      const line = atAmortisedCost(cost, sign > 0 ? impairment : undefined);
      const quantity = principalOf(trade, terms.currency).amount;
      return withFindings([
        { kind: trade.kind, ref: trade.id, holding: holdingOf(trade), quantity, owedAs: 'epm-payable', ...line },
      ]);
    },
  };
}

export const LENDING = loan(1);
export const BORROWING = loan(-1);

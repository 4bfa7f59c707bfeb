/** Art. 9(3), 14/17: until it settles, an FX contract is one line: the leg bought less the leg sold. */
import { certain } from '../basics/collections';
import { daysBetween } from '../basics/days';
import { booked, money, type Money } from '../basics/money';
import { describeRatio, scale, UNITY, type Ratio } from '../basics/ratio';
import { raise } from '../controls/findings';
import type { FundDay } from '../day';
import { post } from '../ledger';
import { forwardRate } from '../market/forwards';
import { rateOf } from '../market/rates';
import type { Trade } from '../records';
import type { Method } from '../rulebooks';
import { holdingOf, settleDateOf, type ContractKind } from './kind';

type LegRate = (currency: string, trade: Trade, on: FundDay) => (Ratio & { method?: Method }) | undefined;

const legsOf = (trade: Trade, { terms }: FundDay): [bought: Money, sold: Money] => [
  booked(certain(trade.amount, 'an amount'), trade.currency ?? terms.currency),
  booked(certain(trade.counterAmount, 'a counter amount'), trade.counterCurrency ?? terms.currency),
];

function exchange(legRate: LegRate): ContractKind {
  return {
    endsOn: settleDateOf,
    carriesOver: true,

    start(trade, books, on) {
      const [bought, sold] = legsOf(trade, on);
      const about = { holding: holdingOf(trade), cause: `trades ${trade.id}` };
      post(books, { debit: 'cash', credit: 'investments', ...bought, ...about });
      post(books, { debit: 'investments', credit: 'cash', ...sold, ...about });
    },

    value({ trade }, on) {
      const [bought, sold] = legsOf(trade, on);
      const [buying, selling] = [legRate(bought.currency, trade, on), legRate(sold.currency, trade, on)];
      if (!buying || !selling) return undefined;
      const { currency } = on.terms;
      const term = (leg: Money, rate: Ratio): string => `${leg.amount.toString()} * ${describeRatio(rate)}`;
      return {
        kind: trade.kind,
        ref: trade.id,
        method: buying.method ?? selling.method ?? 'spot-rate',
        currency,
        localValue: money(scale(bought.amount, buying).minus(scale(sold.amount, selling)), currency),
        holding: holdingOf(trade),
        quantity: bought.amount,
        workings: `${term(bought, buying)} - ${term(sold, selling)}`,
      };
    },
  };
}

export const FX_SPOT = exchange((currency, _, on) => rateOf(on, currency));

/** At forward rates, and not discounted. */
export const FX_FORWARD = exchange((currency, trade, on) => {
  if (currency === on.terms.currency) return UNITY;
  if (!rateOf(on, currency)) return undefined;
  const rate = forwardRate(on, currency, daysBetween(on.day, settleDateOf(trade)));
  if (!rate) {
    const message = `Forward ${trade.id} needs ${currency}/${on.terms.currency} points, or both currencies' interest rates, of the last 7 days.`;
    raise(on, 'missing-rate', currency, message);
  }
  return rate;
});

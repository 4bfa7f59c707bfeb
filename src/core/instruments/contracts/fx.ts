/** Art. 9(3), 14/17: until it settles, an FX contract is one line: the leg bought less the leg sold. */
import { required } from '../../basics/collections';
import { daysBetween } from '../../basics/days';
import type { Decimal } from '../../basics/decimal';
import { booked, money, type Money } from '../../basics/money';
import { describeRatio, type Ratio, scale } from '../../basics/ratio';
import { forwardRate } from '../../market/forwards';
import type { MarketDay } from '../../market/market';
import { findRate, missingRate } from '../../market/rates';
import { finding, NO_FINDINGS, withFindings, type WithFindings } from '../../model/findings';
import type { Line } from '../../model/lines';
import type { Trade } from '../../model/records';
import type { Method } from '../../model/rulebooks';
import { type ContractKind, holdingOf, itemOfTrade, settleDateOf } from './kind';

type LegRate = WithFindings<(Ratio & { method?: Method }) | undefined>;

export const legsOf = (trade: Trade, fundCurrency: string): [bought: Money, sold: Money] => [
  booked(required(trade.amount, 'an amount'), trade.currency ?? fundCurrency),
  booked(required(trade.counterAmount, 'a counter amount'), trade.counterCurrency ?? fundCurrency),
];

function atSpot(currency: string, marketDay: MarketDay): LegRate {
  const rate = findRate(marketDay, currency, marketDay.terms.currency);
  return withFindings(rate, rate ? NO_FINDINGS : [missingRate(currency, marketDay)]);
}

function atForward(currency: string, marketDay: MarketDay, trade: Trade): LegRate {
  const { day, terms } = marketDay;
  const spot = atSpot(currency, marketDay);
  if (currency === terms.currency || !spot.result) return spot;
  const rate = forwardRate(marketDay, currency, daysBetween(day, settleDateOf(trade)));
  if (rate && !rate.isOutOfScale) return withFindings(rate);
  if (rate) {
    const points = `The ${currency}/${terms.currency} forward points come to over 100% of the spot rate a year.`;
    return withFindings(rate, [
      finding('points-scale', currency, `${points} Send them in the rate's own units, not in pips.`),
    ]);
  }
  const message = `Forward ${trade.id} needs ${currency}/${terms.currency} points, or both currencies' interest rates, of the last 7 days.`;
  return withFindings(undefined, [finding('missing-rate', currency, message)]);
}

function exchange(rateOfLeg: (currency: string, marketDay: MarketDay, trade: Trade) => LegRate): ContractKind {
  return {
    endsOn: settleDateOf,
    carriesOver: true,
    currencies: (trade, fundCurrency) => legsOf(trade, fundCurrency).map(({ currency }) => currency),

    end({ trade }, dueDate, fundCurrency) {
      const [bought, sold] = legsOf(trade, fundCurrency);
      const about = {
        ...itemOfTrade(trade),
        dueDate,
        hedgeOf: trade.classId,
        holding: holdingOf(trade),
        cause: `trades ${trade.id}`,
      };
      return [
        { debit: 'receivable', credit: 'fx-contracts', ...bought, ...about },
        { debit: 'fx-contracts', credit: 'investment-payable', ...sold, ...about, isSideLeg: true },
      ];
    },

    value({ trade }, _, marketDay) {
      const { currency } = marketDay.terms;
      const [bought, sold] = legsOf(trade, currency);
      const { result: buying, findings: ofBought } = rateOfLeg(bought.currency, marketDay, trade);
      const { result: selling, findings: ofSold } = rateOfLeg(sold.currency, marketDay, trade);
      const findings = [...ofBought, ...ofSold];
      if (!buying || !selling) return withFindings([], findings);
      const term = (leg: Money, rate: Ratio): string => `${leg.amount.toString()} * ${describeRatio(rate)}`;
      const line: Line = {
        kind: trade.kind,
        ref: trade.id,
        method: buying.method ?? selling.method ?? 'spot-rate',
        currency,
        localValue: money(scale(bought.amount, buying).minus(scale(sold.amount, selling)), currency),
        holding: holdingOf(trade),
        quantity: bought.amount,
        account: 'fx-contracts',
        classId: trade.classId,
        workings: `${term(bought, buying)} - ${term(sold, selling)}`,
      };
      return withFindings([line], findings);
    },
  };
}

/** In the fund's currency, at the day's rates. Undefined if one is missing. */
export function worthOfLegs(trade: Trade, marketDay: MarketDay): { bought: Decimal; sold: Decimal } | undefined {
  const rateOfLeg = trade.kind === 'fx-forward' && settleDateOf(trade) > marketDay.day ? atForward : atSpot;
  const [bought, sold] = legsOf(trade, marketDay.terms.currency).map(({ amount, currency }) => {
    const { result: rate } = rateOfLeg(currency, marketDay, trade);
    return rate && money(scale(amount, rate), marketDay.terms.currency);
  });
  return bought && sold && { bought, sold };
}

export const FX_SPOT = exchange(atSpot);

/** At forward rates, and not discounted. */
export const FX_FORWARD = exchange(atForward);

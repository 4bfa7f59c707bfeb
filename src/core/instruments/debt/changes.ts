/** What a position in debt carries over: into later terms of its instrument, or by an exchange into another. */
import { later, type Day } from '../../basics/days';
import { RECORD_SCALE, round, sum, ZERO, type Decimal } from '../../basics/decimal';
import { majorOf, money, unitOf } from '../../basics/money';
import { scale, UNITY, type Ratio } from '../../basics/ratio';
import type { Position, Purchase, Unsettled } from '../../ledger/portfolio';
import type { MarketDay } from '../../market/market';
import { findRate } from '../../market/rates';
import { finding, withFindings, type WithFindings } from '../../model/findings';
import type { Instrument } from '../../model/records';
import type { Exchanged, Holding, PositionChange } from '../kind';
import { carryingAmount, mayBeAtCost, purchaseOf } from './amortised-cost';
import { bondOn, type Bond } from './bond';

/** Each purchase goes on from what it is worth on the day under the old terms, at the effective rate that the new ones give. */
function carriedOver(
  purchases: readonly Purchase[],
  before: Bond,
  after: Bond,
  day: Day,
  ratios: { nominal: Ratio; cost: Ratio },
): WithFindings<Purchase[]> {
  const carried = purchases.map((purchase) =>
    purchaseOf(after, {
      boughtOn: purchase.boughtOn,
      nominal: scale(purchase.nominal, ratios.nominal),
      cost: scale(carryingAmount(before, purchase, day), ratios.cost),
      from: later(purchase.from, day),
    }),
  );
  return withFindings(
    carried.map(({ result }) => result),
    carried.flatMap(({ findings }) => findings),
  );
}

const scaledTrades = (
  unsettled: readonly Unsettled[],
  ratios: { nominal: Ratio; cost: Ratio },
  currency: string,
): Unsettled[] =>
  unsettled.map((trade) => ({
    ...trade,
    nominal: round(scale(trade.nominal, ratios.nominal), RECORD_SCALE),
    interest: money(scale(trade.interest, ratios.cost), currency),
  }));

/** The rate from one bond's currency into another's, on the day. */
function rateBetween(before: Instrument, after: Instrument, marketDay: MarketDay): WithFindings<Ratio> {
  const from = majorOf(before.currency);
  const to = majorOf(after.currency);
  const rate = findRate(marketDay, from, to);
  const message = `No ${from}/${to} rate of ${marketDay.day} converts what is held of ${before.id}. Send one.`;
  return rate ? withFindings(rate) : withFindings(UNITY, [finding('missing-rate', from, message)]);
}

/** The nominal is converted at the rate of the day, and rounded as money. */
function inNewCurrency(position: Position, before: Bond, after: Bond, marketDay: MarketDay): PositionChange {
  const { result: cost, findings } = rateBetween(before, after, marketDay);
  const currency = majorOf(after.currency);
  const inMajor = money(scale(position.quantity.times(unitOf(before.currency)), cost), currency);
  const quantity = inMajor.div(unitOf(after.currency));
  const ratios = { cost, nominal: position.quantity.isZero() ? cost : { times: quantity, over: position.quantity } };
  const purchases = position.purchases && carriedOver(position.purchases, before, after, marketDay.day, ratios);
  return {
    position: {
      quantity,
      purchases: purchases && withTotal(purchases.result, position, quantity),
      unsettled: position.unsettled && scaledTrades(position.unsettled, ratios, currency),
      unpaid: position.unpaid && money(scale(position.unpaid, cost), currency),
    },
    movements: [{ kind: 'converted', instrumentId: after.id, ref: after.id, ratio: ratios.nominal }],
    findings: [...findings, ...(purchases?.findings ?? [])],
  };
}

/** Rounds the purchases' nominals. If they were all of the old position, they are exactly all of the new `quantity`. */
function withTotal(purchases: readonly Purchase[], old: Position, quantity: Decimal): Purchase[] {
  const rounded = purchases.map((purchase) => ({ ...purchase, nominal: round(purchase.nominal, RECORD_SCALE) }));
  const last = rounded.at(-1);
  if (!last || !sum(old.purchases ?? [], ({ nominal }) => nominal).eq(old.quantity)) return rounded;
  const others = rounded.slice(0, -1);
  return [...others, { ...last, nominal: quantity.minus(sum(others, ({ nominal }) => nominal)) }];
}

export function debtUnderNewTerms({ instrument, position }: Holding, marketDay: MarketDay): PositionChange {
  const { day, market } = marketDay;
  const after = bondOn(market, instrument, day);
  const before = after.earlier ?? after;
  if (before.currency !== after.currency) return inNewCurrency(position, before, after, marketDay);
  const isFixing = !(before.couponPct ?? ZERO).eq(after.couponPct ?? ZERO);
  if (!isFixing || !position.purchases || !after.maturityDate || !before.maturityDate) return { position };
  // IFRS 9, B5.4.5: a new fixing changes the effective rate, and leaves the carrying amount as it was.
  const { result: purchases, findings } = carriedOver(position.purchases, before, after, day, {
    nominal: UNITY,
    cost: UNITY,
  });
  return { position: { ...position, purchases }, findings };
}

/** An exchange carries over unsettled trades, and the amortised cost of its ex-date. */
export function receiveDebt({ instrument, position }: Holding, given: Exchanged, marketDay: MarketDay): PositionChange {
  const { day, market, rulebook } = marketDay;
  const before = bondOn(market, given.instrument, day);
  const after = bondOn(market, instrument, day);
  const { purchases: old = [], unsettled = [] } = given.position;
  const quantity = position.quantity.plus(given.quantity);
  const atCost = old.filter(({ boughtOn }) => mayBeAtCost(after, boughtOn, rulebook));
  if (atCost.length + unsettled.length === 0) return { position: { ...position, quantity } };

  const rate = rateBetween(before, after, marketDay);
  const ratios = { nominal: given.ratio, cost: rate.result };
  const carried = carriedOver(atCost, before, after, day, ratios);
  const purchases = [
    ...(position.purchases ?? []),
    ...withTotal(carried.result, { ...given.position, purchases: atCost }, given.quantity),
  ];
  const trades = scaledTrades(unsettled, ratios, majorOf(after.currency)).map((trade) => ({
    ...trade,
    atCost: trade.atCost && atCost.length > 0,
  }));
  return {
    position: {
      quantity,
      purchases: purchases.length > 0 ? purchases : undefined,
      unsettled: [...(position.unsettled ?? []), ...trades],
    },
    findings: [...rate.findings, ...carried.findings],
  };
}

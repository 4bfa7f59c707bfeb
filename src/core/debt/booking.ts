/** What changes a position in debt: its opening, trades, coupons and the redemption. */
import { addDays, ALWAYS, type Day } from '../basics/days';
import { HUNDREDTH, isPositive, lesser, sum, ZERO, type Decimal } from '../basics/decimal';
import { booked, majorOf, money, unitOf } from '../basics/money';
import { scale } from '../basics/ratio';
import { raise } from '../controls/findings';
import type { Fill, Holding } from '../instruments/kind';
import { isInOwnCurrency } from '../instruments/own-currency';
import { post, until, type Books } from '../ledger';
import { NO_POSITION, type Position, type Purchase } from '../portfolio/portfolio';
import type { Instrument, Opening } from '../records';
import { inForce } from '../terms';
import { afterSale, mayBeAtCost, purchaseOf, redemptionOf } from './amortised-cost';
import { accrualOn, couponOf, periodOn } from './coupons';

const termsOnDay = ({ instrument, on }: Holding, day: Day): Instrument =>
  inForce(on.market.termsOf(instrument.id), day) ?? instrument;

export function openDebt({ instrument, position, on }: Holding, opening: Opening, nominal: Decimal): Position {
  const opened = { ...position, quantity: position.quantity.plus(nominal) };
  // With no `since`, the bond's own issue is all that says how early it can have been bought.
  const boughtOn = opening.since ?? instrument.issueDate ?? ALWAYS;
  if (!mayBeAtCost(instrument, boughtOn, on) || !isPositive(nominal)) return opened;
  if (!opening.amount) {
    const message = `The opening position in ${instrument.id} is at amortised cost, and needs that cost as its amount.`;
    if (opening.since || on.rulebook.fairValueFrom === undefined) raise(on, 'bad-opening', instrument.id, message);
    return opened;
  }
  const { currency = instrument.currency } = opening;
  isInOwnCurrency(on, instrument, currency, 'The opening position');
  const cost = opening.amount.times(unitOf(currency));
  const purchase = purchaseOf(instrument, { boughtOn, nominal, cost, from: opening.since ?? opening.date }, on);
  return { ...opened, purchases: [...(position.purchases ?? []), purchase] };
}

function withPurchase({ instrument, position, on }: Holding, purchase: Purchase): Purchase[] {
  const { purchases = [], quantity } = position;
  // What only covers a short position is not held.
  const nominal = lesser(purchase.nominal, quantity.plus(purchase.nominal));
  if (instrument.kind === 'bill' && on.rulebook.resetsBillYield) {
    return [{ ...purchase, nominal: nominal.plus(sum(purchases, (held) => held.nominal)) }].filter((all) =>
      isPositive(all.nominal),
    );
  }
  return isPositive(nominal) ? [...purchases, { ...purchase, nominal }] : [...purchases];
}

/** A trade pays interest up to its settlement date. At amortised cost, that and its costs are part of the cost. */
export function tradeDebt(holding: Holding, { trade, quantity: nominal, price, currency, pay }: Fill): Position {
  const { instrument, position, on } = holding;
  if (!isInOwnCurrency(on, instrument, currency, `Trade ${trade.id}`)) return position;
  const { tradeDate, settleDate = tradeDate, costs = ZERO } = trade;
  const isPurchase = isPositive(nominal);
  const atCost = isPurchase ? mayBeAtCost(instrument, tradeDate, on) : (position.purchases?.length ?? 0) > 0;

  const face =
    currency === instrument.currency ? nominal : nominal.times(unitOf(instrument.currency)).div(unitOf(currency));
  const clean = pay('investments', face.times(price).times(HUNDREDTH));
  const interest = pay('accrued-interest', scale(face, accrualOn(termsOnDay(holding, settleDate), settleDate)));
  const fees = pay(atCost && isPurchase ? 'investments' : 'costs', costs);

  let { purchases } = position;
  if (atCost && isPurchase) {
    const bought = { boughtOn: tradeDate, nominal, cost: clean.plus(interest).plus(fees), from: settleDate };
    purchases = withPurchase(holding, purchaseOf(instrument, bought, on));
  } else if (atCost) purchases = afterSale(purchases ?? [], nominal.neg());
  const unsettled = [...(position.unsettled ?? []), { tradeDate, settleDate, nominal, interest, atCost }];
  return { quantity: position.quantity.plus(nominal), purchases, unsettled };
}

/** A coupon is earned by the nominal that settled before it went ex, at the rate of the period that it ends. */
function bookCoupon(holding: Holding, books: Books): void {
  const { position, on } = holding;
  const yesterday = addDays(on.day, -1);
  const bond = termsOnDay(holding, yesterday);
  const period = periodOn(bond, yesterday);
  if (period?.exDate !== on.day) return;
  const settled = position.quantity.minus(sum(position.unsettled ?? [], ({ nominal }) => nominal));
  post(books, {
    debit: until('receivable', period.end, on.day),
    credit: 'accrued-interest',
    ...booked(scale(settled, couponOf(bond, period)), bond.currency),
    ref: bond.id,
    dueDate: period.end,
    holding: bond.id,
    cause: 'coupon',
  });
}

export function ageDebt(holding: Holding, books: Books): Position {
  const { instrument, position, on } = holding;
  bookCoupon(holding, books);
  if (instrument.maturityDate === on.day) {
    const currency = majorOf(instrument.currency);
    const amount = money(redemptionOf(instrument, position.quantity), currency);
    post(books, {
      debit: 'cash',
      credit: 'investments',
      amount,
      currency,
      holding: instrument.id,
      cause: 'redemption',
    });
    return NO_POSITION;
  }
  if (!position.unsettled) return position;
  const unsettled = position.unsettled.filter(({ settleDate }) => settleDate > on.day);
  return { ...position, unsettled: unsettled.length > 0 ? unsettled : undefined };
}

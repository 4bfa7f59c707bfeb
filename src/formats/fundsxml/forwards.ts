/** A forward is taken on as a contract, with the forward points that give the file's value. */
import { textAt } from '../../book/xml';
import { dayAt, numberAt } from '../../book/xml-values';
import { addDays, daysBetween, earlier } from '../../core/basics/days';
import { Decimal, movedMoreThan, RECORD_SCALE, round } from '../../core/basics/decimal';
import type { StatedPosition, Taken } from './positions';
import { addImpliedRate, spotRateOf } from './rates';

/** A value that implies a rate further than this from the contract's own is no value of it. */
const PLAUSIBLE_WITHIN_PCT = new Decimal(40);

/** Gives what the file lacks, if it cannot be taken so. */
export function addForward(taken: Taken, { details, id, value }: StatedPosition): string | undefined {
  const { day, currency: own } = taken;
  const [bought, sold] = ['Buy', 'Sell'].map((side) => {
    const amount = numberAt(details, `FXForward/Amount${side}`)?.abs();
    const currency = textAt(details, `FXForward/Currency${side}`);
    return amount?.isZero() === false && currency !== undefined ? { amount, currency } : undefined;
  });
  const settleDate = dayAt(details, 'FXForward/MaturityDate');
  if (!bought || !sold || !value || settleDate === undefined || settleDate <= day)
    return 'both its legs, and a maturity that is to come';
  if ((bought.currency === own) === (sold.currency === own))
    return `a leg in ${own}, by which its value would give its forward rate`;

  const isBuying = sold.currency === own;
  const foreign = isBuying ? bought : sold;
  const home = isBuying ? sold : bought;
  const rate = (isBuying ? home.amount.plus(value) : home.amount.minus(value)).div(foreign.amount);
  if (movedMoreThan(PLAUSIBLE_WITHIN_PCT, home.amount.div(foreign.amount), rate))
    return 'its market value or its forward rate, since its TotalValue is as large as a leg';

  if (!spotRateOf(taken, foreign.currency)) addImpliedRate(taken, foreign.currency, rate, id);
  const days = daysBetween(day, settleDate);
  const points = round(rate.minus(spotRateOf(taken, foreign.currency) ?? rate), RECORD_SCALE);
  taken.rates.set(`${foreign.currency} ${days}`, {
    date: day,
    kind: 'forward',
    base: foreign.currency,
    quote: own,
    days,
    rate: points,
    source: 'FundsXML',
  });
  const opened = addDays(day, -1);
  taken.trades.push({
    id,
    kind: 'fx-forward',
    tradeDate: earlier(dayAt(details, 'FXForward/StartDate') ?? opened, opened),
    settleDate,
    ...bought,
    counterAmount: sold.amount,
    counterCurrency: sold.currency,
  });
  taken.notes.push(
    `${id}: its value implies ${foreign.currency}/${own} forward points of ${points.toSD(7).toString()}. Later days need their own.`,
  );
  return undefined;
}

/** Checks on what settles, on hedges, and on the events that end a holding at a price of their own. */

import {
  Decimal,
  describeMove,
  HUNDRED,
  HUNDREDTH,
  isNegative,
  isPositive,
  movedMoreThan,
  ONE,
  percentOf,
  sum,
  ZERO,
} from '../basics/decimal';
import { majorOf, unitOf } from '../basics/money';
import { legsOf } from '../instruments/contracts/fx';
import { kindOf } from '../instruments/kinds';
import { hasUnits } from '../ledger/capital';
import { marksBefore } from '../ledger/close';
import { balancesDue } from '../ledger/ledger';
import { instrumentOn } from '../market/market';
import { atTheDaysRate, fromFundCurrency } from '../market/rates';
import { finding, NO_FINDINGS, withStake } from '../model/findings';
import { nameOf } from '../model/refusals';
import { countWorkingDays } from '../model/terms';
import { type Check, inEachNewRecord, newRecordsOf, shown, staked } from './check';

const OVERDUE_AFTER_WORKING_DAYS = 3;
const OVERDUE_STAKE_PCT = new Decimal(10);
const HEDGED_WITHIN_PCT = new Decimal(5);
const INDEX_MOVE_PCT = new Decimal(1);
const EVENT_MOVE_PCT = new Decimal(20);

/** An item of the investors' ledger that is not settled on its due date is in the portfolio's from then on. */
export const overdueItems: Check = ({ books, marketDay }) => {
  const { fund, day } = marketDay;
  return balancesDue(books.portfolio.ledger, day).flatMap(({ ref, dueDate = day, amount, currency, isSideLeg }) => {
    if (isSideLeg ?? countWorkingDays(fund.history, dueDate, day) <= OVERDUE_AFTER_WORKING_DAYS) return NO_FINDINGS;
    const what = `${currency} ${amount.abs().toString()} ${isPositive(amount) ? 'from' : 'for'} ${ref}`;
    const warning = finding(
      'overdue',
      ref,
      `${what} was due on ${dueDate}, and has not settled. Confirm it when it does, or with 0 write it off.`,
    );
    return isPositive(amount) ? staked(warning, percentOf(amount, OVERDUE_STAKE_PCT), currency, marketDay) : warning;
  });
};

/** Only where the terms list the accounts. */
export const unknownAccounts: Check = ({ controls, marketDay: { terms } }) =>
  !terms.accounts
    ? NO_FINDINGS
    : inEachNewRecord(controls, ({ kind, record }) => {
        const { account, toAccount } = record as { account?: string; toAccount?: string };
        const unknown = [account, toAccount].find(
          (name) => name !== undefined && !terms.accounts?.some(({ id }) => id === name),
        );
        if (unknown === undefined) return undefined;
        const ref = nameOf(kind, record);
        return finding(
          'unknown-account',
          ref,
          `Record ${ref ?? ''} of ${kind} names the account "${unknown}", which the fund's terms do not list.`,
        );
      });

/** After ESMA's opinion 34-43-296. */
export const hedgeRatios: Check = ({ books, prices, valued, marketDay: { terms: fundTerms } }) =>
  prices.flatMap(({ terms, last, nav, currency }) => {
    if (!terms.hedged || !hasUnits(last)) return NO_FINDINGS;
    const forwards = [...books.portfolio.contracts.values()].filter(
      ({ trade }) => trade.kind === 'fx-forward' && trade.classId === terms.id,
    );
    const bought = sum(forwards, ({ trade }) => {
      const [buys, sells] = legsOf(trade, fundTerms.currency).map((leg) =>
        leg.currency === currency ? leg.amount : ZERO,
      );
      return (buys ?? ZERO).minus(sells ?? ZERO);
    });
    const worth = fromFundCurrency(valued.rates, nav, currency);
    if (!isPositive(worth) || !movedMoreThan(HEDGED_WITHIN_PCT, worth, bought)) return NO_FINDINGS;
    const share = bought.times(HUNDRED).div(worth).toFixed(2);
    return finding(
      'hedge-ratio',
      terms.id,
      `The forwards of class ${terms.id} buy ${currency} ${bought.toString()}, ${share}% of its NAV. They should buy 95% to 105%.`,
    );
  });

/** An index moves by a fraction of a percent in a day. Only a fund that measures doubt is warned. */
export const indexMoves: Check = ({ controls, valued, marketDay }) =>
  valued.holdings.flatMap(({ ref, indexRatio, localValue, currency }) => {
    const last =
      indexRatio && marketDay.terms.maxDoubtPct && marksBefore(controls.start)?.holdings.get(ref)?.indexRatio;
    if (!last || !movedMoreThan(INDEX_MOVE_PCT, last, indexRatio)) return NO_FINDINGS;
    const message = `The index ratio of ${ref} moved ${describeMove(last, indexRatio)}, from ${shown(last)} to ${shown(indexRatio)}. Check it.`;
    return staked(
      finding('index-move', ref, message),
      localValue.minus(localValue.times(last).div(indexRatio)),
      currency,
      marketDay,
    );
  });

/** A takeover, a redemption or a fraction pays for a holding. Its price is checked as a trade's would be. */
export const offMarketActions: Check = ({ controls, valued, marketDay }) => {
  const { market, day, terms } = marketDay;
  const actions = new Set(newRecordsOf(controls, 'corporate-actions').map(({ id }) => id));
  const movements = terms.maxDoubtPct && actions.size > 0 ? controls.books.dates.flatMap((date) => date.movements) : [];
  return movements.flatMap((movement) => {
    const { instrumentId, ref } = movement;
    const instrument = instrumentOn(market, instrumentId, day);
    if (movement.kind !== 'traded' || !isNegative(movement.quantity) || !actions.has(ref) || !instrument)
      return NO_FINDINGS;
    const mark = valued.marks.holdings.get(instrumentId) ?? marksBefore(controls.start)?.holdings.get(instrumentId);
    if (!mark?.price) return NO_FINDINGS;
    const size = kindOf(instrument).isDebt ? HUNDREDTH.times(mark.indexRatio ?? ONE) : ONE;
    const worth = atTheDaysRate(movement.quantity.times(size).times(mark.price), mark.currency, marketDay).abs();
    const paid = atTheDaysRate(movement.paid.amount, movement.paid.currency, marketDay).abs();
    if (!movedMoreThan(EVENT_MOVE_PCT, worth, paid)) return NO_FINDINGS;
    const message = `Corporate action ${ref} pays ${describeMove(worth, paid)} from the price of ${instrumentId}. Check its amount and currency.`;
    return withStake(finding('off-market-action', ref, message), paid.minus(worth), terms.currency);
  });
};

/** An option is given up for what it is in the money, so a wrong strike or a wrong lapse changes the NAV. */
export const offMarketExercises: Check = ({ controls, valued, marketDay }) => {
  const { market, day, terms } = marketDay;
  return (terms.maxDoubtPct ? newRecordsOf(controls, 'trades') : []).flatMap(
    ({ id, kind, instrumentId = '', quantity = ZERO }) => {
      const option =
        kind === 'exercise' || kind === 'lapse' ? instrumentOn(market, market.idOf(instrumentId), day) : undefined;
      const { strike, underlyingId = '', multiplier = ONE, optionType } = option ?? {};
      const mark = valued.marks.holdings.get(market.idOf(underlyingId));
      if (!option || !strike || !mark?.price || mark.currency !== majorOf(option.currency)) return NO_FINDINGS;
      const inTheMoney = mark.price.minus(strike.times(unitOf(option.currency))).times(optionType === 'put' ? -1 : 1);
      const lost = kind === 'lapse' ? inTheMoney : inTheMoney.neg();
      if (option.kind === 'right' && kind === 'lapse') return NO_FINDINGS;
      if (lost.lte(percentOf(mark.price, EVENT_MOVE_PCT))) return NO_FINDINGS;
      const message = `Trade ${id} is ${kind === 'lapse' ? 'a lapse' : 'an exercise'} of ${option.id} at a strike of ${shown(strike)}, while ${underlyingId} is at ${shown(mark.price)}. Check its kind and the terms.`;
      return staked(
        finding('off-market-action', id, message),
        lost.times(quantity).times(multiplier),
        mark.currency,
        marketDay,
      );
    },
  );
};

/** Records that are lacking: expected and not there, refused, or waiting under a misspelt name. */
import { append } from '../basics/collections';
import { addDays, ALWAYS, type Day } from '../basics/days';
import { isCurrency, majorOf } from '../basics/money';
import { holdingOf } from '../instruments/contracts/kind';
import { CROSS_CURRENCY, hasFixedRate, latestRates, RATE_LASTS_DAYS } from '../market/rates';
import { finding } from '../model/findings';
import type { Refusal } from '../model/refusals';
import { classesOf } from '../model/terms';
import { newRecordsOf, type Check, type CheckedDay } from './check';

export const incompleteInput: Check = ({ controls }) =>
  controls.counts
    .filter(({ expected, found }) => found < expected)
    .map(({ kind, date, expected, found }) =>
      finding('incomplete', kind, `The trigger expects ${expected} ${kind} of ${date}, and there are ${found}.`),
    );

/** What the day holds, held until today, or trades. */
function instrumentsOf({ controls, books, marketDay }: CheckedDay): Set<string> {
  const traded = newRecordsOf(controls, 'trades').flatMap(({ instrumentId }) => instrumentId ?? []);
  const { positions } = controls.start.close.portfolio;
  return new Set([
    ...positions.keys(),
    ...books.portfolio.positions.keys(),
    ...traded.map((name) => marketDay.market.idOf(name)),
  ]);
}

/** Terms and corporate actions hold from their own date, but not an action that is in the opening balances. */
function refusedReferenceData(checked: CheckedDay): Refusal[] {
  const { market, fund, day } = checked.marketDay;
  return [...instrumentsOf(checked)]
    .flatMap((id) => market.refusedReference(id))
    .filter(
      ({ record, fundId = fund.id, about: { date = day } = {} }) =>
        fundId === fund.id && date <= day && !(record === 'corporate-actions' && fund.takenOn && date <= fund.opened),
    );
}

/** For each instrument whose price the day needs, the date of the price that it uses. */
function pricesNeeded({ books, valued, marketDay }: CheckedDay): Map<string, Day> {
  const needed = new Map<string, Day>();
  for (const id of books.portfolio.positions.keys()) if (!valued.marks.holdings.has(id)) needed.set(id, ALWAYS);
  for (const { ref, quote } of valued.holdings) if (quote) needed.set(ref, quote.date);
  for (const { performanceFee } of classesOf(marketDay.terms)) {
    const id = performanceFee?.benchmark;
    if (id !== undefined && !needed.has(id))
      needed.set(id, marketDay.market.pricesThrough(id, marketDay.day)?.date ?? ALWAYS);
  }
  return needed;
}

/** A price does not hold if its date is before that of the one that the day uses. */
function refusedPrices(checked: CheckedDay): Refusal[] {
  const { market, fund, day } = checked.marketDay;
  const refusals = [...market.refusedPricesOfFund(fund.id)];
  for (const [id, used] of pricesNeeded(checked)) append(refusals, market.refusedPrices(id, used, day));
  return refusals.filter(({ fundId = fund.id, about: { date = day } = {} }) => fundId === fund.id && date <= day);
}

/** Whether a refused rate is of a kind that the day needs for `currency`, and no older than the one that it uses. */
function bearsOn(currency: string, { about = {} }: Refusal, { books, valued, marketDay }: CheckedDay): boolean {
  const { day, terms } = marketDay;
  const { kind = 'spot', date = day } = about;
  const named = [about.base, about.quote].flatMap((code) =>
    code !== undefined && isCurrency(code) ? majorOf(code) : [],
  );
  const fits = (codes: readonly string[]): boolean =>
    codes.every((code) => [currency, terms.currency, CROSS_CURRENCY].includes(code));
  if (!fits(named)) return false;
  if (kind !== 'forward' && kind !== 'interest')
    return (
      !(hasFixedRate(currency, day) && terms.currency === CROSS_CURRENCY) &&
      date >= (valued.rates.foreign.get(currency)?.date ?? ALWAYS)
    );

  const forward = [...books.portfolio.contracts.values()].find(
    ({ trade }) =>
      trade.kind === 'fx-forward' &&
      [trade.currency, trade.counterCurrency].some((leg) => majorOf(leg ?? '') === currency),
  );
  if (!forward) return false;
  // Data of the edition's second method is needed only where the first has none.
  const [preferred] = marketDay.rulebook.forwardMethods;
  const used = valued.holdings.find(({ holding }) => holding === holdingOf(forward.trade))?.method;
  if (used === preferred && preferred !== (kind === 'forward' ? 'forward-points' : 'interest-parity')) return false;
  const [latest] = latestRates(
    marketDay,
    (rate) => rate.kind === kind && named.every((code) => [rate.base, rate.quote].includes(code)),
  );
  return date >= (latest?.date ?? ALWAYS);
}

function refusedRates(checked: CheckedDay): Refusal[] {
  const { market, day } = checked.marketDay;
  const { currencies } = checked.valued;
  if (currencies.length === 0) return [];
  return market
    .refusedRates(addDays(day, -RATE_LASTS_DAYS), day)
    .filter((refusal) => currencies.some((currency) => bearsOn(currency, refusal, checked)));
}

/** All the refusals and near misses that bear on the day. */
export function refusalsBearingOn(checked: CheckedDay): Refusal[] {
  const { refused, isSetAside } = checked.controls;
  const all = [...refused, ...refusedReferenceData(checked), ...refusedPrices(checked), ...refusedRates(checked)];
  return all.filter((refusal) => !isSetAside(refusal));
}

export const refusedInput: Check = (checked) =>
  refusalsBearingOn(checked).map(({ record, id, about, code, message }) => {
    const ref =
      id ?? about?.instrumentId ?? (about?.base === CROSS_CURRENCY ? about.quote : undefined) ?? about?.base ?? record;
    if (code === 'near-miss') return finding('near-miss', ref, message);
    const dated = about?.date === undefined ? '' : ` for ${about.date}`;
    return finding(
      'refused-input',
      ref,
      `A record of ${record}${dated} was refused as ${code}, and not sent again: ${message}`,
    );
  });

/** Which refused records of the market, and which near misses of an instrument's name, have not been sent again. */
import { append } from '../../core/basics/collections';
import { addDays, ALWAYS, daysAfter, type Day } from '../../core/basics/days';
import { isCurrency } from '../../core/basics/money';
import type { Market } from '../../core/market/market';
import { RATE_LASTS_DAYS } from '../../core/market/rates';
import type { CorporateAction, Price, Rate } from '../../core/model/records';
import { refusalOf, type Refusal } from '../../core/model/refusals';
import { LIMITS } from '../../records/limits';
import { choicesOf } from '../../records/schemas';
import { digestOf } from '../state/versions';
import type { MarketKind } from './access';
import type { QuoteSource } from './prices-and-rates';
import type { PricesOfDate, Standing } from './quote-store';
import type { ReferenceData } from './reference-data';
import { cameAfter, type Stamped } from './stamps';

type Series = QuoteSource['pricesThrough'];

const NONE: readonly never[] = [];

/** The dates of a series from `through` back to `from`. */
function* datesOf(series: Series, name: string, from: Day, through: Day): Generator<PricesOfDate> {
  for (let found = series(name, through); found && found.date >= from;) {
    yield found;
    found = found.date > from ? series(name, addDays(found.date, -1)) : undefined;
  }
}

/** By a later good price with its id, or lacking one, with its instrument, its kind, and its date if that was read. */
function isPriceSentAgain({ record: refusal, stamp }: Stamped<Refusal>, instrumentId: string, series: Series): boolean {
  const { priceId, kind, date } = refusal.about ?? {};
  const replaces = ({ record, stamp: arrived }: Standing<Price>): boolean =>
    cameAfter(arrived, stamp) &&
    record.version >= (refusal.version ?? 1) &&
    (priceId === undefined ? !isPriceKind(kind) || record.kind === kind : record.id === priceId) &&
    (record.fundId === undefined || record.fundId === refusal.fundId);
  const onItsDate = priceId === undefined ? date : undefined;
  for (const { standing } of datesOf(series, instrumentId, onItsDate ?? ALWAYS, onItsDate ?? LIMITS.lastDay))
    if (standing.some(replaces)) return true;
  return false;
}

const isPriceKind = (kind: string | undefined): boolean => choicesOf('prices', 'kind').includes(kind ?? '');

/** The same for a rate, by its currencies. One with no date is looked for among the dates that the day can use. */
function isRateSentAgain(
  { record: refusal, stamp }: Stamped<Refusal>,
  dates: readonly Day[],
  quotes: QuoteSource,
): boolean {
  const { base, quote, kind, date } = refusal.about ?? {};
  const currencies = [base, quote].filter((code) => code !== undefined && isCurrency(code));
  const replaces = ({ record, stamp: arrived }: Standing<Rate>): boolean =>
    cameAfter(arrived, stamp) &&
    record.version >= (refusal.version ?? 1) &&
    (record.kind === kind || !choicesOf('rates', 'kind').includes(kind ?? '')) &&
    currencies.every((code) => code === record.base || code === record.quote);
  return (date === undefined ? dates : [date]).some((day) => quotes.ratesOn(day).some(replaces));
}

const isWithin = (from: Day, through: Day, { about: { date = through } = {} }: Refusal): boolean =>
  from <= date && date <= through;

function nearMiss(kind: 'prices' | 'corporate-actions', record: Price | CorporateAction, id: string): Refusal {
  const which = 'exDate' in record ? `Corporate action ${record.id}` : `A price of ${record.date}`;
  const message = `${which} is for "${record.instrumentId}", which is no instrument. Did you mean ${id}? Send it again with that id.`;
  return { ...refusalOf(kind, record, { code: 'near-miss', message }, digestOf(record)), id };
}

/** `series` has an instrument's prices under its ISINs too. */
export function openRefusals(
  reference: ReferenceData,
  quotes: QuoteSource,
  series: Series,
): Pick<Market, 'refusedReference' | 'refusedPrices' | 'refusedPricesOfFund' | 'refusedRates'> {
  const { names, refusals } = reference;
  const logged = (kind: MarketKind, id: string, nearMisses: readonly string[]): Stamped<Refusal>[] =>
    [id, ...names.aliasesOf(id), ...nearMisses].flatMap((name) => refusals.about(kind, name));
  return {
    refusedReference(id) {
      const misspelt = names.nearMissesOf(id);
      if (misspelt.length === 0 && refusals.isEmpty) return NONE;
      const refused = [...logged('instruments', id, NONE), ...logged('corporate-actions', id, misspelt)].map(
        ({ record }) => record,
      );
      return [
        ...refused,
        ...misspelt.flatMap((name) =>
          reference.actionsNamed(name).map((action) => nearMiss('corporate-actions', action, id)),
        ),
      ];
    },

    refusedPrices(id, from, through) {
      const misspelt = names.nearMissesOf(id);
      if (misspelt.length === 0 && refusals.isEmpty && from === through && !series(id, through)?.conflicts) return NONE;
      const candidates = logged('prices', id, misspelt).filter(({ record }) => isWithin(from, through, record));
      for (const { conflicts = NONE } of datesOf(series, id, from, through)) append(candidates, conflicts);
      for (const name of misspelt) {
        for (const { standing } of datesOf(quotes.pricesThrough, name, from, through))
          for (const { record, stamp } of standing)
            if (!record.cancelled) candidates.push({ record: nearMiss('prices', record, id), stamp });
      }
      return candidates.filter((refused) => !isPriceSentAgain(refused, id, series)).map(({ record }) => record);
    },

    refusedPricesOfFund: (fundId) =>
      [
        ...refusals.about('prices', '').filter(({ record }) => record.fundId === fundId),
        ...refusals.about('prices', fundId).filter(({ record }) => record.code === 'undecodable'),
      ].map(({ record }) => record),

    refusedRates(from, through) {
      const candidates = refusals.about('rates', '').filter(({ record }) => isWithin(from, through, record));
      const dates = candidates.length > 0 ? daysAfter(addDays(from, -1), addDays(through, RATE_LASTS_DAYS)) : NONE;
      return candidates.filter((refused) => !isRateSentAgain(refused, dates, quotes)).map(({ record }) => record);
    },
  };
}

/** The `Market` that the core reads, put together from the reference data and a source of prices and rates. */
import { ALWAYS, type Day, later } from '../../core/basics/days';
import type { Market } from '../../core/market/market';
import type { Price, Rate } from '../../core/model/records';
import { type Placed, placed } from '../../core/model/refusals';
import { openRefusals } from './open-refusals';
import { hasSameKey, pricesOfDate, type QuoteSource } from './prices-and-rates';
import type { PricesOfDate, Standing } from './quote-store';
import type { ReferenceData } from './reference-data';
import { cameAfter } from './stamps';

/** One date's prices under an instrument's id and its ISINs. Of two with one key, the later stands. */
function merged(parts: readonly PricesOfDate[]): PricesOfDate | undefined {
  const date = parts.map((part) => part.date).reduce(later, ALWAYS);
  const latest = parts.filter((part) => part.date === date);
  if (latest.length <= 1) return latest[0];
  const all = latest.flatMap(({ standing }) => standing);
  const isReplaced = ({ record, stamp }: Standing<Price>): boolean =>
    all.some(
      (other) =>
        hasSameKey(other.record, record) &&
        (other.record.version > record.version ||
          (other.record.version === record.version && cameAfter(other.stamp, stamp))),
    );
  return pricesOfDate(
    date,
    all.filter((standing) => !isReplaced(standing)),
    latest.flatMap(({ conflicts = [] }) => conflicts),
  );
}

export function marketView(reference: ReferenceData, quotes: QuoteSource): Market {
  const { names } = reference;
  const pricesThrough = (id: string, day: Day): PricesOfDate | undefined => {
    const aliases = names.aliasesOf(id);
    if (aliases.length === 0) return quotes.pricesThrough(id, day);
    return merged([id, ...aliases].flatMap((name) => quotes.pricesThrough(name, day) ?? []));
  };
  const withPlaces = <T extends Price | Rate>(all: readonly Standing<T>[] = []): Placed<T>[] =>
    all.flatMap(({ record, stamp }) => (record.cancelled ? [] : [placed(record, quotes.whereIs(stamp))]));
  return {
    idOf: names.idOf,
    termsOf: reference.termsOf,
    actionsOf: reference.actionsOf,
    actionsOn: reference.actionsOn,
    groupOf: reference.groupOf,
    pricesThrough,
    ratesOn: (day) => quotes.ratesOn(day).flatMap(({ record }) => (record.cancelled ? [] : record)),
    revertedRates: (day) => quotes.ratesOn(day).flatMap(({ reversion }) => reversion ?? []),
    placedPrices: (id, date) => withPlaces(pricesThrough(id, date)?.standing),
    placedRates: (date) => withPlaces(quotes.ratesOn(date)),
    cached: quotes.cached,
    ...openRefusals(reference, quotes, pricesThrough),
  };
}

/** The limits that a fund's terms ask for: the law's, and those of its prospectus. */

import { type Decimal, HUNDRED } from '../basics/decimal';
import type { MarketDay } from '../market/market';
import type { FundTerms, Instrument, InstrumentFilter, OwnLimit } from '../model/records';
import { plainName } from '../model/refusals';
import { issuerOf, totalsBy, UNNAMED } from './exposures';
import { forEachOf, forTheFund, type Limit } from './limit';
import { SHORT_TERM_LIMITS, STANDARD_LIMITS } from './money-market';
import { INDEX_FUND_LIMITS, UCITS_LIMITS } from './ucits';

const OF_THE_LAW: Readonly<Record<NonNullable<FundTerms['limits']>, readonly Limit[]>> = {
  ucits: UCITS_LIMITS,
  'ucits-index': INDEX_FUND_LIMITS,
  'short-term-mmf': SHORT_TERM_LIMITS,
  'standard-mmf': STANDARD_LIMITS,
};

const DEFAULTS: Partial<Instrument> = {
  issuerKind: 'corporate',
  covered: false,
  unlisted: false,
  ucits: true,
  floating: false,
  indexed: false,
};

function fieldOf(
  instrument: Instrument,
  field: keyof InstrumentFilter,
  { market, day }: MarketDay,
): string | undefined {
  if (field === 'issuer') return issuerOf(instrument);
  if (field === 'issuerGroup') return market.groupOf(issuerOf(instrument), day);
  return (instrument[field] ?? DEFAULTS[field])?.toString();
}

function ownLimit({ name, where = {}, each, minPct, maxPct }: OwnLimit): Limit {
  const filters = (Object.entries(where) as [keyof InstrumentFilter, readonly string[] | undefined][]).flatMap(
    ([field, values]) => (values ? { field, values: values.map(plainName) } : []),
  );
  return {
    name,
    minPct,
    maxPct,
    measure({ held, marketDay }) {
      const matching = held.filter(({ instrument }) =>
        filters.every(({ field, values }) => values.includes(plainName(fieldOf(instrument, field, marketDay) ?? ''))),
      );
      if (each === undefined) return forTheFund(matching.map(({ value }) => value));
      return forEachOf(
        totalsBy(
          matching,
          ({ instrument }) => fieldOf(instrument, each, marketDay) ?? UNNAMED,
          ({ value }) => value,
        ),
      );
    },
  };
}

/** The new maximum is for every ref, but a public issuer that may be all of the fund. */
const withMaximum = (limit: Limit, maxPct: Decimal | undefined): Limit => ({
  ...limit,
  maxPct,
  measure: (exposures, nav) =>
    limit.measure(exposures, nav).map((measured) => (measured.maxPct === HUNDRED ? measured : { ...measured, maxPct })),
});

export function limitsOf({ limits, ownLimits = [] }: FundTerms): Limit[] {
  const byName = new Map((limits ? OF_THE_LAW[limits] : []).map((limit) => [limit.name, limit]));
  for (const own of ownLimits) {
    const { name, where, each, minPct, maxPct } = own;
    const changed =
      (where ?? each ?? minPct) === undefined
        ? (byName.get(name) ?? UCITS_LIMITS.find((limit) => limit.name === name))
        : undefined;
    // One of the prospectus that only shares a name with the law's must not take that one's place.
    if (changed) byName.set(name, withMaximum(changed, maxPct));
    else byName.set(` ${name}`, { ...ownLimit(own), name: byName.has(name) ? `own ${name}` : name });
  }
  return [...byName.values()];
}

import { getOrCreate } from '../../basics/collections';
import type { Day } from '../../basics/days';
import type { Market } from '../../market/market';
import type { Instrument } from '../../model/records';
import { inForce } from '../../model/terms';

/** A bond's terms on a day, with the terms that they follow: a coupon period can span both. */
export interface Bond extends Instrument {
  readonly earlier?: Bond;
}

const chains = new WeakMap<readonly Instrument[], Bond[]>();

function chainOf(history: readonly Instrument[]): Bond[] {
  const chain: Bond[] = [];
  for (const terms of history) chain.push({ earlier: chain.at(-1), ...terms });
  return chain;
}

/** The instrument's terms in force on the day, or failing that the ones given. */
export function bondOn(market: Market, instrument: Instrument, day: Day): Bond {
  const history = market.termsOf(instrument.id);
  if (history.length === 1) return instrument;
  return (
    inForce(
      getOrCreate(chains, history, () => chainOf(history)),
      day,
    ) ?? instrument
  );
}

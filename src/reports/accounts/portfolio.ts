/** What a fund holds at the end of a day: by Schedule B's headings, by holding, and summed four ways. */

import { groupBy, required, sortedBy } from '../../core/basics/collections';
import { Decimal, greater, HUNDREDTH, round, sum, ZERO } from '../../core/basics/decimal';
import { INSTRUMENT_KINDS } from '../../core/instruments/kinds';
import { UNNAMED } from '../../core/limits/exposures';
import { instrumentOn, type Market } from '../../core/market/market';
import type { ValuationLine } from '../../core/model/records';

export interface Share {
  readonly value: Decimal;
  /** Of the NAV. */
  readonly pct: Decimal;
}

export interface HoldingShare extends Share {
  readonly instrumentId: string;
  readonly name?: string;
  readonly kind: string;
  readonly currency: string;
  readonly country?: string;
  readonly sector?: string;
  readonly quantity: Decimal;
  /** Absent on a day that was published without costs. */
  readonly cost?: Decimal;
}

export interface PortfolioSchedule extends Readonly<
  Record<'byKind' | 'byCurrency' | 'byCountry' | 'bySector', Readonly<Record<string, Share>>>
> {
  readonly holdings: readonly HoldingShare[];
}

export type NetAssetsSchedule = Readonly<
  Record<'securities' | 'bankBalances' | 'otherAssets' | 'liabilities', Decimal>
>;

const SECURITIES = ['equity', 'etf', 'fund', 'bond', 'bill'];

/** Dealing changes only what is owed, so the liabilities are what the assets have beyond `nav`. */
export function netAssetsOf(lines: readonly ValuationLine[], nav: Decimal): NetAssetsSchedule {
  const assetsOf = (isWanted: (kind: string) => boolean): Decimal =>
    sum(lines, ({ kind, value }) => (isWanted(kind) ? greater(value, ZERO) : ZERO));
  const securities = assetsOf((kind) => SECURITIES.includes(kind));
  const bankBalances = assetsOf((kind) => kind === 'cash' || kind === 'deposit');
  const total = assetsOf(() => true);
  return {
    securities,
    bankBalances,
    otherAssets: total.minus(securities).minus(bankBalances),
    liabilities: total.minus(nav),
  };
}

/** Rounding to four places needs only the fifth, and a division to that is quicker than one to fifty digits. */
const FIVE_PLACES = new Decimal('1e5');
const FIFTH_PLACE = new Decimal('1e-5');

export function portfolioOf(lines: readonly ValuationLine[], nav: Decimal, market: Market): PortfolioSchedule {
  const onePct = nav.times(HUNDREDTH);
  const shareOf = (parts: readonly { value: Decimal }[]): Share => {
    const value = sum(parts, (part) => part.value);
    return { value, pct: nav.isZero() ? ZERO : round(value.times(FIVE_PLACES).divToInt(onePct).times(FIFTH_PLACE), 4) };
  };
  const byInstrument = groupBy(
    lines.filter(({ kind }) => INSTRUMENT_KINDS.has(kind)),
    ({ ref }) => ref,
  );
  const holdings = sortedBy(byInstrument, ([ref]) => ref).map(([instrumentId, own]): HoldingShare => {
    const { name, kind, currency, date, cost } = required(own[0], 'a line');
    const { country, sector } = instrumentOn(market, instrumentId, date) ?? {};
    const { value, pct } = shareOf(own);
    const quantity = sum(own, (line) => line.quantity ?? ZERO);
    return {
      instrumentId,
      name,
      kind,
      currency,
      country,
      sector,
      quantity,
      cost: cost && sum(own, (line) => line.cost ?? ZERO),
      value,
      pct,
    };
  });
  const by = (field: 'kind' | 'currency' | 'country' | 'sector'): Record<string, Share> =>
    Object.fromEntries(
      sortedBy(
        groupBy(holdings, (holding) => holding[field] ?? UNNAMED),
        ([name]) => name,
      ).map(([name, own]) => [name, shareOf(own)]),
    );
  return { holdings, byKind: by('kind'), byCurrency: by('currency'), byCountry: by('country'), bySector: by('sector') };
}

/** The figures that a fund publishes for each class: returns, ongoing charges and risk classes. */

import { groupBy } from '../../core/basics/collections';
import { ALWAYS, type Day, NEVER } from '../../core/basics/days';
import { type Decimal, round, ZERO } from '../../core/basics/decimal';
import type { UnitPrice } from '../../core/model/records';
import { classesOf } from '../../core/model/terms';
import { creditsBy, type FullEntry, journalUpTo, notesOnDates, periodOf } from '../accounts/period';
import { figure, type Grid } from '../figures';
import { latestRevisions, NotFound, type Published } from '../published';
import { struckDay } from '../struck-day';
import { marketRiskOf, type Returns, returnsOf, srriOf, yearsBefore } from './measures';
import { chargesOfHeldFunds, ownChargesPct } from './ongoing-charges';
import { pastPricesOf, totalReturnSeries } from './series';

export interface ClassFigures {
  readonly classId: string;
  readonly currency: string;
  /** In percent, and not annualised. */
  readonly returns: Returns;
  readonly ongoingChargesPct?: Decimal;
  readonly volatilityPct?: Decimal;
  readonly srri?: number;
  readonly vevPct?: Decimal;
  readonly marketRisk?: number;
  /** The date of its first price. A figure that needs more history than that is absent. */
  readonly pricesFrom?: Day;
}

export interface PublishedFigures {
  readonly fundId: string;
  readonly date: Day;
  readonly classes: readonly ClassFigures[];
}

/** A revised day has its distribution in its price. Any other that came late shows on the day that booked it. */
function lateDistributions(
  classId: string,
  entries: readonly FullEntry[],
  prices: readonly UnitPrice[],
): Map<Day, Decimal> {
  const revised = new Set(prices.flatMap(({ date, revision }) => (revision > 1 ? date : [])));
  const late = entries.filter(
    (entry) => entry.classId === classId && entry.belongsTo !== undefined && !revised.has(entry.belongsTo),
  );
  return new Map(
    [...groupBy(late, ({ date }) => date)].map(([date, own]) => [
      date,
      ZERO.minus(creditsBy(own).get('distributions') ?? ZERO),
    ]),
  );
}

export async function figuresOn(published: Published, fundId: string, date: Day): Promise<PublishedFigures> {
  const period = await periodOf(published, fundId, ALWAYS, date);
  const { status, state, terms, last } = period;
  if (notesOnDates(period, date).length > 0) throw new NotFound(`${fundId} has been struck only through ${last}.`);
  const { opened = NEVER, history } = status;
  const prices = latestRevisions(await published.read('unit-prices', fundId)).filter(
    (row) => opened < row.date && row.date <= last,
  );
  const { entries, openedAfter = opened } = await journalUpTo(period, published);
  const past = await pastPricesOf(state);
  const { valuation, lines } = await struckDay(published, status, last);
  const ofHeldFunds = chargesOfHeldFunds(lines, valuation.nav, (await published.market()).market);
  const yearStart = yearsBefore(date, 1);

  const classes = classesOf(terms).map(({ id: classId, currency = terms.currency }): ClassFigures => {
    const own = prices.filter((row) => row.classId === classId);
    const series = totalReturnSeries(past.get(classId) ?? [], own, lateDistributions(classId, entries, own));
    const charges = openedAfter <= yearStart ? ownChargesPct(classId, prices, entries, yearStart, date) : undefined;
    return {
      classId,
      currency,
      returns: returnsOf(series, date),
      ongoingChargesPct: charges && round(charges.plus(ofHeldFunds), 2),
      ...srriOf(series, date),
      ...marketRiskOf(series, date, history),
      pricesFrom: series[0]?.date,
    };
  });
  return { fundId, date, classes };
}

/** A figure that is absent says how much history it needs. */
export function figuresGrid({ classes }: PublishedFigures): Grid {
  const years = [...new Set(classes.flatMap(({ returns }) => Object.keys(returns.years)))].sort();
  const row = (
    name: string,
    needs: string,
    of: (figures: ClassFigures) => Decimal | number | undefined,
    places = 2,
  ): string[] => [
    name,
    ...classes.map((figures) => {
      const value = of(figures);
      return typeof value === 'number' ? String(value) : value ? `${figure(value, places)}%` : '';
    }),
    classes.some((figures) => of(figures) === undefined) ? needs : '',
  ];
  return {
    header: [
      'Figure',
      ...classes.map(({ classId, currency }) => `Class ${classId}, ${currency}`),
      'Where absent, it needs',
    ],
    rows: [
      row('Return this year', "a price at last year's end", ({ returns }) => returns.ytd),
      row('Return in one year', 'one year of prices', ({ returns }) => returns.oneYear),
      row('Return in three years', 'three years of prices', ({ returns }) => returns.threeYears),
      row('Return in five years', 'five years of prices', ({ returns }) => returns.fiveYears),
      row('Return since launch', 'a price', ({ returns }) => returns.sinceLaunch),
      ...years.map((year) =>
        row(`Return in ${year}`, 'prices through that year', ({ returns }) => returns.years[year]),
      ),
      row('Ongoing charges', 'a whole year struck, with units', ({ ongoingChargesPct }) => ongoingChargesPct),
      row('Volatility', '260 weeks of prices', ({ volatilityPct }) => volatilityPct, 4),
      row('Risk class (SRRI)', '260 weeks of prices', ({ srri }) => srri),
      row('VaR-equivalent volatility', 'two years of prices', ({ vevPct }) => vevPct, 4),
      row('Market risk class (PRIIPs)', 'two years of prices', ({ marketRisk }) => marketRisk),
    ],
  };
}

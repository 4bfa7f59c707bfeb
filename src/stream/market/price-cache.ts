import { getOrCreate } from '../../core/basics/collections';
import { addDays, ALWAYS, type Day } from '../../core/basics/days';
import { countThrough, type PricesOfDate } from '../../engine/market/quote-store';
import { RecentlyUsed } from './recently-used';

interface Stretch {
  readonly from: Day;
  through: Day;
}

/** Its lists are replaced, never pushed to: a push makes room for 16 more, and most series have one day. */
interface Series {
  /** The dates for which `days` has all that there is. */
  known: Stretch[];
  days: readonly PricesOfDate[];
}

function stretchAround(day: Day, stretches: readonly Stretch[]): Stretch | undefined {
  let found: Stretch | undefined;
  for (const stretch of stretches) if (stretch.from <= day && day <= stretch.through) found = stretch;
  return found;
}

/** The part of the prices that has been fetched. It can tell "there is none" from "not fetched". */
export class PriceCache {
  private readonly series = new RecentlyUsed<Series>();
  /** How many days of prices it has, at most. */
  size = 0;

  get seriesInUse(): number {
    return this.series.inUse.size;
  }

  /** Drops the series that have not been used since the last call. */
  age(): void {
    this.size = 0;
    for (const { days } of this.series.inUse.values()) this.size += days.length + 1;
    this.series.age();
  }

  clear(): void {
    this.series.clear();
    this.size = 0;
  }

  add(id: string, from: Day | undefined, through: Day, days: readonly PricesOfDate[]): void {
    const series = getOrCreate(this.series, id, (): Series => ({ known: [], days: [] }));
    const before = series.known.find(
      (stretch) => from !== undefined && stretch.from <= from && from <= addDays(stretch.through, 1),
    );
    if (!before) series.known = series.known.concat({ from: from ?? ALWAYS, through });
    else if (before.through < through) before.through = through;
    // What was known of the stretch is among `days` again.
    const earlier = series.days.slice(0, from === undefined ? 0 : countThrough(series.days, addDays(from, -1)));
    series.days = earlier.concat(days, series.days.slice(countThrough(series.days, through)));
    this.size += days.length + 1;
  }

  /** The latest prices up to the day, undefined if there are none, or the date at which what is known runs out. */
  through(id: string, day: Day): PricesOfDate | undefined | Day {
    const series = this.series.get(id);
    for (let end = day; series;) {
      const stretch = stretchAround(end, series.known);
      if (!stretch) return end;
      const found = series.days[countThrough(series.days, end) - 1];
      if (found && found.date >= stretch.from) return found;
      if (stretch.from === ALWAYS) return undefined;
      end = addDays(stretch.from, -1);
    }
    return day;
  }
}

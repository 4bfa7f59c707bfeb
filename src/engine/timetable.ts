/** When a fund's days are due: a valuation day is computed on the next working day. */
import { addDays, type Day, type Instant, later } from '../core/basics/days';
import { clockMs, localTime } from '../core/basics/time-zones';
import { addWorkingDays, isClosedBefore, isWorkingDay, nextValuationDay, termsOn } from '../core/model/terms';
import type { FundStatus } from './state/sections';

const localNow = ({ history }: FundStatus, now: Instant): ReturnType<typeof localTime> =>
  localTime(now, termsOn(history, '9999').timeZone);

/** The first day that is not struck, if the fund's start is known. */
function nextDay({ history, lastStruck, holds }: FundStatus): Day | undefined {
  const from = history[0]?.from;
  const last = lastStruck ?? (from && addDays(from, -1));
  return holds[0]?.date ?? (last && nextValuationDay(history, last));
}

/** The valuation days whose working day has passed without their being struck, up to `most` of them. */
export function overdueDays(status: FundStatus, now: Instant, most = Infinity): Day[] {
  const today = localNow(status, now).day;
  const days: Day[] = [];
  for (
    let day = nextDay(status);
    day && days.length < most && !isClosedBefore(status.history, day) && addWorkingDays(status.history, day, 1) < today;
  ) {
    days.push(day);
    day = nextValuationDay(status.history, day);
  }
  return days;
}

/** The date that the fund's own trigger is for, once `strikeAt` has passed on a working day and no trigger has asked for it. */
export function scheduledDate(status: FundStatus, now: Instant): Day | undefined {
  const { history, lastStruck = '', wantedThrough = '' } = status;
  const { day, sinceMidnightMs } = localNow(status, now);
  const { strikeAt } = termsOn(history, day);
  if (strikeAt === undefined || sinceMidnightMs < clockMs(strikeAt) || !isWorkingDay(history, day)) return undefined;
  const yesterday = addDays(day, -1);
  const covered = later(lastStruck, wantedThrough);
  const next = covered === '' ? undefined : nextValuationDay(history, covered);
  return next === undefined || (next <= yesterday && !isClosedBefore(history, next)) ? yesterday : undefined;
}

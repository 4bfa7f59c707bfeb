/** The first day that a fund still keeps, and the day on which it has closed. */
import { addDays, type Day } from '../../core/basics/days';
import type { Fund } from '../../core/model/fund';
import { isLastDay, nextValuationDay, termsOn } from '../../core/model/terms';
import type { FundState } from './fund-state';

export const firstKeptDay = ({ progress }: FundState, { opened }: Fund): Day =>
  addDays(progress.keptAfter ?? opened, 1);

export function closedOnOf({ history, progress: { lastStruck } }: FundState): Day | undefined {
  return lastStruck !== undefined && isLastDay(history, lastStruck)
    ? termsOn(history, nextValuationDay(history, lastStruck)).closedOn
    : undefined;
}

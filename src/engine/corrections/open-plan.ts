/** While a plan is open the fund's claims are not booked, so each new day is also worked out as it should have been. */
import { required } from '../../core/basics/collections';
import { addDays, type Day } from '../../core/basics/days';
import { firstFoundOn } from '../../core/corrections/plan';
import { openPlanWarnings } from '../../core/corrections/restatement';
import type { DayStart } from '../../core/ledger/close';
import type { Portfolio } from '../../core/ledger/portfolio';
import type { MarketDay } from '../../core/market/market';
import { withFindings, type WithFindings } from '../../core/model/findings';
import type { Restatement } from '../../core/model/records';
import type { MarketAccess } from '../market/access';
import type { FundState } from '../state/fund-state';
import { extendPlan, openPlan } from './planning';
import { rebook, type Rebooked } from './rebooking';
import { replayFrom, restateDays } from './restating';

/** A day's move is measured from the last correct prices, which may not be the published ones. */
export async function withCorrectPrices(state: FundState, start: DayStart): Promise<DayStart> {
  const record = state.errors.planFrom === undefined ? undefined : await state.load('days', start.close.capital.date);
  const correct = (record?.classes ?? []).flatMap(({ id, correctPrice }) =>
    correctPrice ? [[id, correctPrice] as const] : [],
  );
  return { ...start, lastPrices: new Map([...start.lastPrices, ...correct]) };
}

/** The days whose correct books are not on file. Mostly that is the last one alone, whose portfolio is at hand. */
async function daysFrom(
  state: FundState,
  access: MarketAccess,
  from: Day,
  portfolio: Portfolio,
  today: MarketDay,
): Promise<Pick<Rebooked, 'past'>> {
  const { date: day } = portfolio;
  const record = required(await state.load('days', day), "a day's record");
  if (from <= record.previous) return rebook(state, access, from, false, today);
  return { past: [{ day, record, portfolio }] };
}

/** Brings the correct books and the open plan up to the last day struck, whose portfolio this is. */
export async function followOpenPlan(
  state: FundState,
  access: MarketAccess,
  portfolio: Portfolio,
  today: MarketDay,
): Promise<WithFindings<Restatement[]>> {
  const open = await openPlan(state);
  const { divergence, unrestatedFrom } = state.errors;
  if (!open || !divergence || divergence.through >= portfolio.date || unrestatedFrom !== undefined)
    return withFindings([]);
  const touched = addDays(divergence.through, 1);
  const { from, resumes } = replayFrom(state, touched, today.fund);
  const discovery = {
    cause: `the open compensation plan of ${firstFoundOn(open)}`,
    foundOn: today.day,
    materialOnly: true,
  };
  const days = await daysFrom(state, access, from, portfolio, today);
  const { result: restated, findings } = await restateDays(
    state,
    access,
    { ...days, touched, discovery, resumes },
    today,
  );
  if (!restated) return withFindings([], findings);
  extendPlan(state, open, restated, today.day);
  const record = portfolio.date === today.day ? state.get('days', today.day) : undefined;
  return withFindings(restated.restatements, [...findings, ...(record ? openPlanWarnings(record, today.terms) : [])]);
}

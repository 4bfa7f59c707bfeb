/** What needs a person now, over all funds, the largest stake first. */

import { groupBy, sortedBy } from '../core/basics/collections';
import { ALWAYS, type Instant } from '../core/basics/days';
import { Decimal, HUNDRED, isPositive, percentOf, ZERO } from '../core/basics/decimal';
import { booked, type Money } from '../core/basics/money';
import type { FundTerms, Rejection } from '../core/model/records';
import { termsOn } from '../core/model/terms';
import type { FundStatus } from '../engine/state/sections';
import type { LastDay } from '../engine/state/summaries';
import { overdueDays } from '../engine/timetable';
import type { Address } from './address';
import { figure, signedPct } from './figures';
import { changeOf, wrongPrices } from './history';
import type { Published } from './published';
import type { Reconciliation } from './reconciliation/result';

export interface Need {
  /** Absent for records that name no fund, or an unknown one. */
  readonly fundId?: string;
  readonly kind:
    | 'Held'
    | 'Overdue'
    | 'Open plan'
    | 'Wrong price'
    | 'Doubt'
    | 'Large move'
    | 'Breach'
    | 'Not settled'
    | 'Break'
    | 'Refused';
  readonly text: string;
  readonly stake?: Money;
  /** The page that has more. */
  readonly address: Address;
}

/** With no `maxPriceMovePct`, in percent: half of what holds a day. */
const LARGE_MOVE_PCT = { moneyMarket: new Decimal('0.25'), other: new Decimal(5) };

const andMore = (text: string, count: number): string => (count > 1 ? `${text} And ${count - 1} more.` : text);

type OwnNeed = Omit<Need, 'fundId' | 'stake' | 'address'> & { readonly stake?: Decimal; readonly address?: Address };

/** A day that does not go out puts the whole NAV at stake. */
function ofTheNextDay(status: FundStatus, now: Instant | undefined): OwnNeed[] {
  const { holds, heldNav, nav, stoppedBefore } = status;
  const [hold] = holds;
  if (hold) {
    const text = andMore(`${hold.date}: ${hold.message}`, holds.length);
    return [{ kind: 'Held', text, stake: (nav ?? heldNav)?.abs(), address: { date: hold.date } }];
  }
  if (stoppedBefore)
    return [
      {
        kind: 'Overdue',
        text: `${stoppedBefore.date} waits for the prices of ${stoppedBefore.latePrices.slice(0, 5).join(', ')}.`,
        stake: nav,
      },
    ];
  const [overdue] = now === undefined ? [] : overdueDays(status, now, 1);
  return overdue === undefined ? [] : [{ kind: 'Overdue', text: `No trigger has asked for ${overdue}.`, stake: nav }];
}

function ofThePlan({ openPlan: plan, lastDay }: FundStatus): OwnNeed[] {
  if (!plan) return [];
  const text = `Prices from ${plan.firstDay} were materially wrong. The plan of ${plan.foundOn} waits for a decision, and is due on ${plan.dueDate}.`;
  const stake = plan.toInvestors.plus(plan.toFund);
  const isStillWrong = lastDay && wrongPrices(lastDay.summary).length > 0;
  return [{ kind: isStillWrong ? 'Wrong price' : 'Open plan', text, stake, address: { view: 'corrections' } }];
}

function ofTheLastDay({ summary, before, doubt, warnings, breaches }: LastDay, terms: FundTerms): OwnNeed[] {
  const { date, nav } = summary;
  const needs: OwnNeed[] = [];
  const doubts = warnings.filter(({ largest }) => isPositive(largest.atStake ?? ZERO) && largest.code !== 'overdue');
  const overdue = warnings.find(({ largest }) => largest.code === 'overdue');
  const limit =
    terms.maxPriceMovePct?.div(2) ?? LARGE_MOVE_PCT[terms.kind === 'money-market' ? 'moneyMarket' : 'other'];
  const moved = summary.classes.find((own) => changeOf(own, before)?.abs().times(HUNDRED).gt(limit));
  const move = moved && changeOf(moved, before);
  const said = moved && `Class ${moved.classId} moved ${signedPct(move)} on ${date}.`;
  if (doubts[0]) {
    const count = doubts.reduce((all, warning) => all + warning.count, 0);
    const text = andMore(`${said ?? `${date}:`} ${doubts[0].largest.message}`, count);
    needs.push({ kind: 'Doubt', text, stake: doubt, address: { date } });
  } else if (said && move)
    needs.push({ kind: 'Large move', text: said, stake: nav.times(move.abs()), address: { date } });
  if (overdue)
    needs.push({
      kind: 'Not settled',
      text: andMore(overdue.largest.message, overdue.count),
      stake: overdue.largest.atStake,
      address: { view: 'portfolio' },
    });
  for (const { limit: name, ref, pct, minPct, maxPct, value, cause = '', since = date } of breaches) {
    const bound = maxPct && pct.gte(maxPct) ? maxPct : (minPct ?? pct);
    const text = `${name}${ref === undefined ? '' : ` (${ref})`} is ${figure(pct.toDP(2), 2)}%, against ${figure(bound)}%. The breach is ${cause}, and runs since ${since}.`;
    const stake = pct.isZero() ? percentOf(nav, bound) : value.times(pct.minus(bound)).div(pct).abs();
    needs.push({ kind: 'Breach', text, stake, address: { view: 'limits' } });
  }
  return needs;
}

function ofReconciling(last: Reconciliation | undefined): OwnNeed[] {
  const count = last ? last.breaks.length + last.statementFaults.length : 0;
  const text = `The reconciliation of ${last?.date ?? ''} has ${count} ${count === 1 ? 'break' : 'breaks'}.`;
  return count > 0 ? [{ kind: 'Break', text, address: { view: 'reconciliations' } }] : [];
}

function ofRefusals(refusals: readonly Rejection[] = []): OwnNeed[] {
  const last = refusals.at(-1);
  return last
    ? [
        {
          kind: 'Refused',
          text: andMore(`${last.where}: ${last.message}`, refusals.length),
          address: { view: 'refusals' },
        },
      ]
    : [];
}

/** Holds come first. Stakes in different currencies are compared by their figures. */
const byStake = (a: Need, b: Need): number =>
  Number(b.kind === 'Held') - Number(a.kind === 'Held') || (b.stake?.amount ?? ZERO).cmp(a.stake?.amount ?? ZERO);

function ownNeeds(
  published: Published,
  status: FundStatus,
  refusals: readonly Rejection[] | undefined,
  now: Instant | undefined,
): Need[] {
  const { fundId, history, lastStruck = ALWAYS, lastDay } = status;
  const terms = termsOn(history, lastStruck);
  const own = [
    ...ofTheNextDay(status, now),
    ...ofThePlan(status),
    ...(lastDay ? ofTheLastDay(lastDay, terms) : []),
    ...ofReconciling(published.reconciliations?.(fundId).at(-1)),
    ...ofRefusals(refusals),
  ];
  return own.map(({ stake, address, ...need }) => ({
    ...need,
    fundId,
    stake: stake && booked(stake, terms.currency),
    address: { fund: fundId, ...address },
  }));
}

export async function needsOfFund(published: Published, status: FundStatus, now: Instant | undefined): Promise<Need[]> {
  const refusals = (await published.refusals()).filter(({ fundId }) => fundId === status.fundId);
  return ownNeeds(published, status, refusals, now).sort(byStake);
}

/** A book has no `now`, and so nothing overdue. */
export async function needsOf(published: Published, now: Instant | undefined): Promise<Need[]> {
  const statuses = sortedBy(await published.statuses(), ({ fundId }) => fundId);
  const known = new Set<string | undefined>(statuses.map(({ fundId }) => fundId));
  const refusals = groupBy(await published.refusals(), ({ fundId }) => (known.has(fundId) ? fundId : undefined));
  const ofFunds = statuses.flatMap((status) => ownNeeds(published, status, refusals.get(status.fundId), now));
  const others = ofRefusals(refusals.get(undefined)).map(
    ({ kind, text }) => ({ kind, text, address: { view: 'refusals' } }) as const,
  );
  return [...ofFunds, ...others].sort(byStake);
}

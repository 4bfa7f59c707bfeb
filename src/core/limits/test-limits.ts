/** Tests a day against its limits. No price rests on it. */

import { compareText, getOrCreate, sortedBy } from '../basics/collections';
import { Decimal, greater, HUNDRED, percentOf, round, ZERO } from '../basics/decimal';
import { placesOf } from '../basics/money';
import { eventId } from '../model/events';
import { finding, type RuleFinding, type WithFindings, withFindings } from '../model/findings';
import type { FundDay } from '../model/fund';
import type { LimitCheck } from '../model/records';
import type { Exposures } from './exposures';
import type { Limit, Measured } from './limit';

const NEAR = new Decimal('0.9');

/** One ref of one limit, judged before rounding. */
export interface Tested extends Measured {
  readonly limit: Limit;
  readonly of: Decimal;
  readonly status: LimitCheck['status'];
}

/** The breaches that are running, by `nameOfTest`. */
export type Breaches = ReadonlyMap<string, Required<Pick<LimitCheck, 'cause' | 'since'>>>;

export const nameOfTest = ({ limit, ref }: Tested): string => (ref === undefined ? limit.name : `${limit.name}/${ref}`);

/** Each ref that is in breach or near, or else the largest. */
function testLimit(limit: Limit, exposures: Exposures, nav: Decimal): Tested[] {
  const bounds = new Map<Decimal | undefined, { most?: Decimal; near?: Decimal; least?: Decimal }>();
  const shown: Tested[] = [];
  let largest: Tested | undefined;
  for (const { ref, value, of = nav, maxPct = limit.maxPct } of limit.measure(exposures, nav)) {
    const { most, near, least } = getOrCreate(bounds, maxPct, () => {
      const bound = maxPct && percentOf(of, maxPct);
      return { most: bound, near: bound?.times(NEAR), least: limit.minPct && percentOf(of, limit.minPct) };
    });
    const isNear = near !== undefined && value.gt(near);
    const status = (isNear && most?.lt(value)) || least?.gt(value) ? 'breach' : isNear ? 'near' : 'ok';
    const order = largest ? value.cmp(largest.value) || compareText(largest.ref ?? '', ref ?? '') : 1;
    if (status !== 'ok') shown.push({ limit, ref, value, of, maxPct, status });
    else if (order > 0) largest = { limit, ref, value, of, maxPct, status };
  }
  return shown.length > 0 || !largest ? sortedBy(shown, ({ ref = '' }) => ref) : [largest];
}

export const testLimits = (limits: readonly Limit[], exposures: Exposures, nav: Decimal): Tested[] =>
  limits.flatMap((limit) => testLimit(limit, exposures, nav));

const pctOf = ({ value, of }: Tested): Decimal => value.times(HUNDRED).div(of);

/** How far it is beyond its limit, in points. */
function excessOf(tested: Tested): Decimal {
  const pct = pctOf(tested);
  return greater(pct.minus(tested.maxPct ?? pct), (tested.limit.minPct ?? pct).minus(pct));
}

/** The breaches that are larger than they are in `others`, or are none there. */
export function deepened(tests: readonly Tested[], others: readonly Tested[]): Tested[] {
  const before = new Map(others.map((tested) => [nameOfTest(tested), excessOf(tested)]));
  return tests.filter(
    (tested) => tested.status === 'breach' && excessOf(tested).gt(before.get(nameOfTest(tested)) ?? ZERO),
  );
}

export function limitCheckOf(
  tested: Tested,
  breach: Pick<LimitCheck, 'cause' | 'since'> | undefined,
  { fund, day, terms }: FundDay,
): LimitCheck {
  const { limit, ref, value, maxPct, status } = tested;
  const { name, minPct, article } = limit;
  return {
    fundId: fund.id,
    date: day,
    limit: name,
    ref,
    value: round(value, Math.max(placesOf(terms.currency), 2)),
    currency: terms.currency,
    pct: round(pctOf(tested), 4),
    minPct,
    maxPct,
    status,
    ...breach,
    article,
    eventId: eventId(fund.id, day, name, ref),
  };
}

function warningOf(tested: Tested, { cause, since, pct, minPct, maxPct }: LimitCheck): RuleFinding {
  const bound = minPct && pct.lte(minPct) ? `at least ${minPct.toString()}%` : `at most ${String(maxPct)}%`;
  const why =
    cause === 'active' ? "The fund's trades made or deepened the breach" : 'No trade of the day made the breach';
  return finding(
    'limit-breach',
    nameOfTest(tested),
    `${nameOfTest(tested)} is ${pct.toFixed(4)}%, and may be ${bound}. ${why}, which runs since ${String(since)}.`,
  );
}

/** `withoutTrades` tests the day as it would be had nothing been traded or settled. It is asked only if a cause is open. */
export function judgeDay(
  tests: readonly Tested[],
  running: Breaches,
  withoutTrades: () => readonly Tested[],
  fundDay: FundDay,
): WithFindings<{ checks: LimitCheck[]; breaches: Breaches }> {
  const undecided = tests.filter(
    (tested) => tested.status === 'breach' && running.get(nameOfTest(tested))?.cause !== 'active',
  );
  const active = new Set(undecided.length > 0 ? deepened(undecided, withoutTrades()) : []);
  const breaches = new Map<string, Required<Pick<LimitCheck, 'cause' | 'since'>>>();
  const findings: RuleFinding[] = [];
  const checks = tests.map((tested) => {
    if (tested.status !== 'breach') return limitCheckOf(tested, undefined, fundDay);
    const before = running.get(nameOfTest(tested));
    const breach = {
      cause: active.has(tested) ? 'active' : (before?.cause ?? 'passive'),
      since: before?.since ?? fundDay.day,
    } as const;
    const check = limitCheckOf(tested, breach, fundDay);
    breaches.set(nameOfTest(tested), breach);
    if (breach.cause !== before?.cause) findings.push(warningOf(tested, check));
    return check;
  });
  return withFindings({ checks, breaches }, findings);
}

import { remember } from '../core/basics/collections';
import type { Instant } from '../core/basics/days';
import { fundDay, type FundDay } from '../core/day';
import type { Events, Input } from '../core/events';
import { publishRefusal, type Refusal } from '../core/intake/refusals';
import type { Cabinet } from './cabinet';
import type { MarketAccess } from './market/access';
import { recordKey, type Head } from './state';

/** A valid record with the place that it came from and, on a stream, the time; or word that one was refused. */
export type Arrival =
  (Input & { readonly where: string; readonly at?: Instant }) | { readonly kind: 'refusal'; readonly refusal: Refusal };

export interface Policy {
  /** How many days back a correction is restated. */
  readonly keepDays: number;
  /** Whether a trigger for a day that has not begun is taken, as in a simulation. */
  readonly allowFuture: boolean;
}

export const DEFAULT_POLICY: Policy = { keepDays: 400, allowFuture: false };

/** What a piece of work on one fund has at hand. `head` is its own copy, to change. */
export interface Work {
  readonly cabinet: Cabinet;
  readonly head: Head;
  readonly events: Events;
  readonly access: MarketAccess;
  readonly policy: Policy;
}

/** A pure step on a fresh copy of the day, since one that lacked a price is thrown away with what it raised. */
export const consult = <T>(
  { access }: Work,
  today: FundDay,
  step: (on: FundDay) => T,
): Promise<{ result: T; on: FundDay }> =>
  access.consult(() => {
    const on = fundDay(today.fund, today.day, access.market, new Map(today.concerns));
    return { result: step(on), on };
  });

/** A refused order or trigger holds no day. Any other record does, until it is sent again or the hold is approved. */
export function noteRefusal({ head }: Work, refusal: Refusal): void {
  const { record, id } = refusal;
  if (record === 'orders' || record === 'triggers') return;
  remember(head.refused, recordKey(record, id), () => refusal);
}

export function refuse(work: Work, refusal: Refusal): void {
  publishRefusal(work.events, refusal);
  noteRefusal(work, refusal);
}

export function forgive({ head }: Work, kind: Refusal['record'], id: string | undefined): void {
  if (head.refused.size > 0) head.refused.delete(recordKey(kind, id));
}

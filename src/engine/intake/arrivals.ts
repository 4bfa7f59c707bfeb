import type { Instant } from '../../core/basics/days';
import type { Input, InputKind } from '../../core/model/events';
import { fundOf, refusalOf, type Refusal } from '../../core/model/refusals';

/** A valid record with the place that it came from and, on a stream, the broker's time for it. */
export type Received<K extends InputKind = InputKind> = Input<K> & { readonly where: string; readonly at?: Instant };

export interface RefusedArrival {
  readonly kind: 'refusal';
  readonly refusal: Refusal;
  /** The refused row has since been taken out of a kept book, so it holds nothing any more. */
  readonly isWithdrawn?: boolean;
}

/** A valid record, or the refusal of one that was not. */
export type Arrival = Received | RefusedArrival;

export type TriggerArrival = Received<'triggers'>;

export interface Policy {
  /** How many days back a correction is restated. */
  readonly keepDays: number;
  /** Whether a trigger for a day that has not begun is taken, as in a simulation. */
  readonly allowFuture: boolean;
}

export const DEFAULT_POLICY: Policy = { keepDays: 400, allowFuture: false };

export const unknownFund = ({ kind, record, where }: Received): Refusal => {
  const message = `There are no terms for fund "${fundOf(kind, record) ?? ''}". Add them, or correct the id.`;
  return refusalOf(kind, record, { code: 'unknown-fund', message }, where);
};

/** A backlog is taken in so many at a time. */
export const ARRIVALS_A_PORTION = 10_000;

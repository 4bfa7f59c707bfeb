import type { Day } from '../basics/days';
import { eventId, type Events, type InputKind, noEvents } from './events';
import type { Rejection } from './records';

/** A record that may still be refused when its day comes, with the place that it came from. */
export type Placed<T> = T & { readonly where: string };

/** The spread comes last for speed: docs/development.md says why. */
export const placed = <T>(record: T, where: string): Placed<T> => ({ where, ...record });

export const REFUSAL_CODES = [
  'undecodable',
  'invalid',
  'conflict',
  'unknown-fund',
  'unknown-class',
  'insufficient-units',
  'too-small',
  'already-dealt',
  'four-eyes',
  'too-early',
  'expired',
  'near-miss',
  'closed',
] as const;

export type RefusalCode = (typeof REFUSAL_CODES)[number];

export interface Fault {
  readonly code: RefusalCode;
  readonly message: string;
}

export interface Refusal extends Fault, Pick<Rejection, 'id' | 'fundId' | 'where'> {
  readonly record: InputKind;
  readonly version?: number;
  readonly investorId?: string;
  /** Of a record of the market: what could be read of the things that decide which funds it bears on, and from when. */
  readonly about?: MarketSubject;
}

export interface MarketSubject {
  readonly instrumentId?: string;
  readonly priceId?: string;
  readonly base?: string;
  readonly quote?: string;
  readonly kind?: string;
  readonly date?: Day;
}

interface Identity extends MarketSubject {
  readonly from?: Day;
  readonly exDate?: Day;
  readonly id?: string;
  readonly fundId?: string;
  readonly version?: number;
  readonly investorId?: string;
  readonly ref?: string;
}

/** Names that differ only in letter case or spaces have the same plain name. */
export const plainName = (name: string): string => name.replaceAll(/\s/g, '').toUpperCase();

function subjectOf(
  record: InputKind,
  { id, instrumentId, base, quote, kind, date, from, exDate }: Identity,
): MarketSubject | undefined {
  if (record === 'prices') return { instrumentId, priceId: id, kind, date };
  if (record === 'rates') return { base, quote, kind, date };
  if (record === 'instruments') return { instrumentId: id, date: from };
  return record === 'corporate-actions' ? { instrumentId, kind, date: exDate } : undefined;
}

/** What names a record in a rejection, and recognises it when it is sent again. */
export function nameOf(kind: InputKind, record: Identity): string | undefined {
  if (record.id !== undefined) return record.id;
  return kind === 'openings' ? [record.kind, record.ref].filter(Boolean).join(' ') : record.instrumentId;
}

export const fundOf = (kind: InputKind, record: Identity): string | undefined =>
  kind === 'funds' ? record.id : record.fundId;

/** `record` is whatever could be read of it. */
export function refusalOf(kind: InputKind, record: object, fault: Fault, where: string): Refusal {
  const identity: Identity = record;
  const { version, investorId } = identity;
  return {
    record: kind,
    id: nameOf(kind, identity),
    fundId: fundOf(kind, identity),
    version,
    investorId,
    ...fault,
    where,
    about: subjectOf(kind, identity),
  };
}

/** A refused order is also a step in that order's life. `step` is there if a valuation day refused it. */
export function rejectionOf(
  refusal: Refusal,
  step: { date?: Day; refundDate?: Day } = {},
): Pick<Events, 'rejections' | 'order-statuses'> {
  const { record, id, fundId, version, investorId, code, message, where } = refusal;
  const identity = eventId(fundId, record, id ?? where, version, code, code === 'invalid' ? message : undefined);
  const rejections = [{ record, id, fundId, code, message, where, eventId: identity }];
  if (record !== 'orders') return { rejections, 'order-statuses': [] };
  const status = code === 'conflict' || code === 'already-dealt' ? 'change-refused' : 'refused';
  const about = {
    orderId: id,
    fundId,
    version,
    investorId,
    status,
    code,
    reason: message,
    ...step,
    eventId: identity,
  } as const;
  return { rejections, 'order-statuses': [about] };
}

export function rejectionsOf(refusals: readonly Refusal[]): Events {
  const all = refusals.map((refusal) => rejectionOf(refusal));
  return {
    ...noEvents(),
    rejections: all.flatMap(({ rejections }) => rejections),
    'order-statuses': all.flatMap((events) => events['order-statuses']),
  };
}

import type { Day } from '../basics/days';
import type { Decimal } from '../basics/decimal';
import { joined, type List } from '../basics/lists';
import type { Inputs, Outputs } from './records';

export type InputKind = keyof Inputs;
export type OutputKind = keyof Outputs;

/** A record together with its kind. */
export type Input<K extends InputKind = InputKind> = { [P in K]: { readonly kind: P; readonly record: Inputs[P] } }[K];

/** What some work published, by topic. */
export type Events = { readonly [K in OutputKind]: Outputs[K][] };

/** These have an event for each order. */
type LongKind = 'settled-orders' | 'order-statuses' | 'valuation-lines' | 'journal' | 'compensations';

/** The same as the rules give it, where a long list is packed. */
export type EventLists = { readonly [K in OutputKind]: K extends LongKind ? List<Outputs[K]> : Outputs[K][] };

export const noEvents = (): Events => ({
  valuations: [],
  'unit-prices': [],
  'settled-orders': [],
  'order-statuses': [],
  'valuation-lines': [],
  journal: [],
  'price-moves': [],
  findings: [],
  rejections: [],
  restatements: [],
  compensations: [],
  distributions: [],
  'realised-gains': [],
  'limit-checks': [],
  'plan-statuses': [],
});

/** The day that an event is looked up by. A plan's rows go by the day that names the plan. */
export const dayOfEvent = (kind: OutputKind, event: object): Day | undefined =>
  (event as { date?: Day; foundOn?: Day })[kind === 'compensations' ? 'foundOn' : 'date'];

export function countOf(...parts: readonly Partial<EventLists>[]): number {
  let count = 0;
  for (const part of parts) for (const rows of Object.values(part)) count += rows.length;
  return count;
}

export function mergeEvents(parts: readonly Partial<EventLists>[]): EventLists {
  const listOf = (kind: string): List<unknown> =>
    joined<unknown>(...parts.map((part) => part[kind as OutputKind] ?? []));
  return Object.fromEntries(Object.keys(noEvents()).map((kind) => [kind, listOf(kind)])) as EventLists;
}

const SEPARATORS = /[%/]/;

type IdPart = string | number | Decimal | undefined;

const escaped = (part: IdPart = ''): IdPart =>
  typeof part === 'string' && SEPARATORS.test(part) ? encodeURIComponent(part) : part;

/** Joins the parts of an identity, so that no id can pass for two parts. */
export const eventId = (...parts: readonly IdPart[]): string => parts.map(escaped).join('/');

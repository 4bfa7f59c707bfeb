/** What makes two rows of a book one record, and what makes them differ. */
import { eventId, type Input, type InputKind } from '../core/model/events';
import type { Opening } from '../core/model/records';
import { fundOf, nameOf } from '../core/model/refusals';
import { likenessKey } from '../core/opening';
import type { Arrival, Received } from '../engine/intake/arrivals';
import { isMarketKind } from '../engine/market/access';
import { identityOf } from '../engine/state/opening-pages';
import { digestOf } from '../engine/state/versions';
import { contentOf } from '../records/printing';

/** The fund whose state has the record, or none for the market's; its kind; and its identity within those. */
export type RecordKey = readonly [fundId: string, kind: InputKind | 'refusal', identity: string];

export const ownerOf = (kind: InputKind, record: object): string =>
  isMarketKind(kind) ? '' : (fundOf(kind, record) ?? '');

/** An opening row with no id is known by its whole content. Rows that could be one balance start alike. */
export const openingFamily = (opening: Opening): string => `${digestOf([likenessKey(opening)])} `;

function identityIn(input: Input): string {
  switch (input.kind) {
    case 'funds':
    case 'instruments':
      return eventId(input.record.id, input.record.from);
    case 'rates': {
      const { date, kind, base, quote, days, source } = input.record;
      return `${date} ${digestOf({ kind, base, quote, days, source })}`;
    }
    case 'prices': {
      const { id, fundId, instrumentId, date, kind, source, time } = input.record;
      return id === undefined
        ? `${date} ${digestOf({ instrumentId, kind, source, time, fundId })}`
        : `id ${digestOf({ id, fundId })}`;
    }
    case 'openings':
      return (input.record.id === undefined ? openingFamily(input.record) : '') + identityOf(input.record);
    case 'orders':
      return eventId(input.record.id, input.record.idPerInvestor ? input.record.investorId : undefined);
    case 'corporate-actions':
      return eventId(input.record.id, input.record.fundId);
    case 'past-prices':
      return eventId(input.record.date, input.record.classId);
    default:
      return input.record.id;
  }
}

export function keyOfArrival(arrival: Arrival): RecordKey {
  if (arrival.kind !== 'refusal') return [ownerOf(arrival.kind, arrival.record), arrival.kind, identityIn(arrival)];
  const { record, id, fundId, about } = arrival.refusal;
  return [isMarketKind(record) ? '' : (fundId ?? ''), 'refusal', `${record} ${digestOf({ id, fundId, about })}`];
}

/** A conflict's message names a line, which moves. */
export const digestOfArrival = (arrival: Arrival): string =>
  digestOf(
    arrival.kind === 'refusal'
      ? [arrival.refusal.code === 'conflict' ? '' : arrival.refusal.message]
      : contentOf(arrival),
  );

export const versionOf = ({ record }: Input): number => ('version' in record ? record.version : 1);

/** Terms have no version: the later entry replaces the earlier. */
export function asVersion(input: Received, version: number, more: { cancelled?: true } = {}): Received {
  const record = { ...input.record, ...('version' in input.record && { version }), ...more };
  return { ...input, record } as Received;
}

/** What a refusal can tell of the record that it is about. */
export const subjectKey = (kind: InputKind, fundId: string | undefined, name: string | undefined): string =>
  eventId(kind, fundId, name);

export const subjectKeyOf = ({ kind, record }: Input): string =>
  subjectKey(kind, fundOf(kind, record), nameOf(kind, record));

/** What a message on an input topic is: a record, a refusal, or a request for a receipt. */
import type { Input, InputKind } from '../core/model/events';
import { refusalOf, type MarketSubject, type Refusal } from '../core/model/refusals';
import { faultIn } from '../core/validation/records';
import type { RefusedArrival } from '../engine/intake/arrivals';
import { isMarketKind } from '../engine/market/access';
import { Undecodable } from '../records/avro-fields';
import { InvalidRecord } from '../records/avro-reader';
import { LIMITS, readableOf } from '../records/limits';
import { kindOfSource, partitionOfSource, type LogPosition } from './cuts';
import type { Message } from './kafka/fetching';
import type { Registry } from './kafka/registry';
import { topicOf, type Settings } from './settings';

/** On a message with no value. `send` passes on with it a row that Avro cannot carry, so that it is refused as in `run`. */
export const REFUSAL_HEADER = 'navstrike-refusal';

/**
 * On a message of `triggers` with no value. Every shard tries its held days again and writes a receipt. With the value
 * `all`, every fund also takes in the records that wait for it.
 */
export const SYNC_HEADER = 'navstrike-sync';
export type Sync = 'held' | 'all';

export type Reading = Input | RefusedArrival | { readonly kind: 'sync'; readonly sync: Sync };

export const whereIs = (
  settings: Pick<Settings, 'prefix'>,
  { source, offset }: Pick<LogPosition, 'source' | 'offset'>,
): string => `${topicOf(settings, kindOfSource(source))} partition ${partitionOfSource(source)} offset ${offset}`;

/** What a refused record of the market bears on, by what its sender says. Failing that, by the name in its key. */
function subjectIn(kind: InputKind, stated: unknown, key: string | undefined): MarketSubject | undefined {
  if (!isMarketKind(kind)) return undefined;
  const named = stated instanceof Object ? stated : { [kind === 'rates' ? 'base' : 'instrumentId']: key };
  const { instrumentId, priceId, base, quote, kind: itsKind, date }: MarketSubject = readableOf(named);
  return {
    instrumentId,
    priceId,
    base,
    quote,
    kind: itsKind,
    date: /^\d{4}-\d\d-\d\d$/.test(date ?? '') ? date : undefined,
  };
}

function passedOn(kind: InputKind, header: string, where: string): Refusal | undefined {
  try {
    const stated = JSON.parse(header) as Partial<Record<keyof Refusal, unknown>>;
    const { code, message, version } = stated;
    if (typeof message !== 'string') return undefined;
    const fault = {
      code: code === 'four-eyes' ? code : 'invalid',
      message: message.slice(0, 4 * LIMITS.textLength),
    } as const;
    const named = {
      ...readableOf({ ...stated, where: undefined }),
      version: typeof version === 'number' ? version | 0 : undefined,
    };
    const place = typeof stated.where === 'string' ? `${stated.where.slice(0, 500)}, at ${where}` : where;
    const refusal = refusalOf(kind, named, fault, place);
    return { ...refusal, about: subjectIn(kind, stated.about, refusal.id) };
  } catch {
    return undefined;
  }
}

function refused(kind: InputKind, message: Message, error: unknown, where: string): Refusal {
  if (error instanceof InvalidRecord)
    return refusalOf(kind, error.readable, { code: 'invalid', message: error.message }, where);
  if (!(error instanceof Undecodable)) throw error;
  const header = message.header(REFUSAL_HEADER);
  const passed = header === undefined ? undefined : passedOn(kind, header, where);
  if (passed) return passed;
  // A message that cannot be read still holds the funds that its key bears on.
  const key = message.key?.toString();
  const named = isMarketKind(kind) ? {} : readableOf({ [kind === 'funds' ? 'id' : 'fundId']: key });
  return {
    ...refusalOf(kind, named, { code: 'undecodable', message: error.message }, where),
    about: subjectIn(kind, undefined, key),
  };
}

/** The registry must have been prepared for the message. `where` is asked only for a refusal. */
export function readMessage(
  registry: Registry,
  kind: InputKind,
  message: Message,
  where: (message: Message) => string,
): Reading {
  const { value } = message;
  const sync = kind === 'triggers' && !value?.length ? message.header(SYNC_HEADER) : undefined;
  if (sync !== undefined) return { kind: 'sync', sync: sync === 'all' ? sync : 'held' };
  try {
    if (value && value.length > LIMITS.recordBytes)
      throw new Undecodable(`It has ${value.length} bytes; the limit is ${LIMITS.recordBytes}.`);
    const input = { kind, record: registry.read(kind, value) } as Input;
    const fault = faultIn(input);
    return fault ? { kind: 'refusal', refusal: refusalOf(kind, input.record, fault, where(message)) } : input;
  } catch (error) {
    return { kind: 'refusal', refusal: refused(kind, message, error, where(message)) };
  }
}

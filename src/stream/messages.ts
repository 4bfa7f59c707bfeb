/** What a message on an input topic is: a record, a refusal, or a request for a receipt. */
import type { Input, InputKind } from '../core/model/events';
import { refusalOf, type Refusal } from '../core/model/refusals';
import { faultIn } from '../core/validation/records';
import { isMarketKind } from '../engine/market/access';
import { InvalidRecord, readableOf, Undecodable } from '../records/avro-reader';
import { LIMITS } from '../records/limits';
import { kindOfSource, partitionOfSource, type LogPosition } from './cuts';
import type { Message } from './kafka/batches';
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

export type Reading =
  Input | { readonly kind: 'refusal'; readonly refusal: Refusal } | { readonly kind: 'sync'; readonly sync: Sync };

export const whereIs = (
  settings: Pick<Settings, 'prefix'>,
  { source, offset }: Pick<LogPosition, 'source' | 'offset'>,
): string => `${topicOf(settings, kindOfSource(source))} partition ${partitionOfSource(source)} offset ${offset}`;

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
    return refusalOf(
      kind,
      named,
      fault,
      typeof stated.where === 'string' ? `${stated.where.slice(0, 500)}, at ${where}` : where,
    );
  } catch {
    return undefined;
  }
}

function refused(kind: InputKind, message: Message, error: unknown, where: string): Refusal {
  if (error instanceof InvalidRecord)
    return refusalOf(kind, error.readable, { code: 'invalid', message: error.message }, where);
  if (!(error instanceof Undecodable)) throw error;
  const header = message.header(REFUSAL_HEADER);
  // The key is the fund's id, so a message that cannot be read still holds the fund that it was for.
  const byKey = isMarketKind(kind) ? {} : readableOf({ [kind === 'funds' ? 'id' : 'fundId']: message.key?.toString() });
  return (
    (header === undefined ? undefined : passedOn(kind, header, where)) ??
    refusalOf(kind, byKey, { code: 'undecodable', message: error.message }, where)
  );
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

/** Sorts one batch of one partition into Redis's buckets. */
import type { KafkaMessage } from 'kafkajs';
import { remember } from '../../core/basics/collections';
import type { InputKind } from '../../core/events';
import { fundOf } from '../../core/intake/refusals';
import { isMarketKind } from '../../engine/market/access';
import { priceIdentity } from '../../engine/market/quotations';
import { kindOfSource } from '../cuts';
import type { Registry } from '../kafka/registry';
import { readMessage, whereIs, type Reading } from '../messages';
import type { Span } from '../redis/bucket';
import { ByteWriter } from '../redis/bytes';
import { writeEntry, type Entry } from '../redis/entries';
import { RATES, type MarketBucket, type Quoted } from '../redis/market-bucket';
import { DESK, TAGS, type ShardBucket } from '../redis/shard-bucket';
import type { Settings } from '../settings';

export interface Buckets {
  readonly shards: readonly ShardBucket[];
  readonly market: MarketBucket;
  readonly shardOf: (fundId: string) => number;
}

/** One shard's share of a batch, by tag and reader. */
type Inboxes = Map<string, Entry[]>;

interface Sorted {
  readonly shards: readonly Inboxes[];
  readonly market: Quoted[];
}

function sort(sorted: Sorted, kind: InputKind, reading: Reading, entry: Entry, shardOf: Buckets['shardOf']): void {
  const put = (shard: number, inbox: string, what: Entry): void => {
    const inboxes = sorted.shards[shard];
    if (inboxes) remember(inboxes, inbox, (): Entry[] => []).push(what);
  };
  if (reading.kind === 'refusal' || reading.kind === 'sync')
    entry = { ...entry, value: Buffer.from(JSON.stringify(reading)) };

  if (reading.kind === 'refusal') {
    const { fundId } = reading.refusal;
    put(fundId === undefined ? 0 : shardOf(fundId), TAGS.refusals + DESK, entry);
    if (fundId !== undefined && kind !== 'triggers') put(shardOf(fundId), TAGS.records + fundId, entry);
  } else if (reading.kind === 'sync' || reading.kind === 'triggers') {
    const fundId = reading.kind === 'sync' ? undefined : reading.record.fundId;
    for (const shard of fundId === undefined ? sorted.shards.keys() : [shardOf(fundId)])
      put(shard, TAGS.records + DESK, entry);
  } else if (reading.kind === 'prices') {
    const { instrumentId, date, id } = reading.record;
    sorted.market.push({
      ...entry,
      series: instrumentId,
      date,
      identity: id === undefined ? id : priceIdentity(reading.record),
    });
  } else if (isMarketKind(kind)) {
    sorted.market.push({
      ...entry,
      series: RATES,
      date: reading.kind === 'rates' ? reading.record.date : '',
      identity: undefined,
    });
  } else {
    const fundId = fundOf(kind, reading.record) ?? DESK;
    put(shardOf(fundId), TAGS.records + fundId, entry);
    if (kind === 'funds') put(shardOf(fundId), TAGS.newTerms + DESK, { ...entry, value: Buffer.from(fundId) });
  }
}

/** A bucket that is part of the way through the span takes the rest. Gives the bucket's offset afterwards. */
async function store(span: Span, append: (rest: Span) => Promise<number>): Promise<number> {
  const stored = await append(span);
  return stored > span.from && stored < span.to ? store({ ...span, from: stored }, append) : stored;
}

/**
 * Every bucket moves past the span, also one that gets nothing from it. Gives the offset to go on from: the span's end,
 * unless a bucket turns out to be elsewhere. Throws only for an outage, so a bad message never blocks its partition.
 */
export async function storeBatch(
  span: Span,
  messages: readonly KafkaMessage[],
  { buckets, registry, settings }: { buckets: Buckets; registry: Registry; settings: Settings },
): Promise<number> {
  const { source } = span;
  const kind = kindOfSource(source);
  await registry.prepare(
    kind,
    messages.map(({ value }) => value),
  );
  const sorted: Sorted = { shards: buckets.shards.map(() => new Map<string, Entry[]>()), market: [] };
  for (const message of messages) {
    const entry = {
      source,
      offset: Number(message.offset),
      at: Math.max(Number(message.timestamp), 0),
      value: message.value ?? Buffer.alloc(0),
    };
    sort(
      sorted,
      kind,
      readMessage(registry, kind, message, () => whereIs(settings, entry)),
      entry,
      buckets.shardOf,
    );
  }

  const writes = buckets.shards.map((bucket) =>
    store(span, (rest) => {
      const chunks = [...(sorted.shards[bucket.shard] ?? [])].flatMap(([inbox, entries]) => {
        const chunk = new ByteWriter();
        for (const entry of entries) if (entry.offset >= rest.from) writeEntry(chunk, entry);
        return chunk.bytes.length > 0 ? [[inbox.slice(1), inbox.charAt(0), chunk.bytes] as const] : [];
      });
      return bucket.append(rest, chunks);
    }),
  );
  if (isMarketKind(kind)) {
    const append = (rest: Span): Promise<number> => {
      const entries = sorted.market.filter(({ offset }) => offset >= rest.from);
      return kind === 'prices' || kind === 'rates'
        ? buckets.market.appendQuoted(rest, entries)
        : buckets.market.appendReference(rest, entries);
    };
    writes.push(store(span, append));
  }
  return Math.min(...(await Promise.all(writes)));
}

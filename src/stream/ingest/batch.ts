import { getOrCreate, required } from '../../core/basics/collections';
import type { InputKind } from '../../core/model/events';
import { fundOf } from '../../core/model/refusals';
import { isMarketKind, isQuoteKind } from '../../engine/market/access';
import { kindOfSource, type Source } from '../cuts';
import type { Instance } from '../instance/instance';
import type { Message } from '../kafka/fetching';
import { readMessage, whereIs, type Reading } from '../messages';
import type { Span, Write } from '../redis/bucket';
import { quotedOf, quoteWrites } from '../redis/buckets';
import { ChunkWriter, type Stored } from '../redis/chunks';
import type { Quoted } from '../redis/quote-bucket';
import { SHARD_ITSELF, TAGS, type Delivery } from '../redis/shard-bucket';

const withValue = ({ offset, at }: Message, text: string): Stored => ({ offset, at, value: Buffer.from(text) });

const newChunk = (): ChunkWriter => new ChunkWriter();

/** A bucket that is part of the way through the span takes the rest. Gives the bucket's offset afterwards. */
async function store(span: Span, append: Write): Promise<number> {
  const stored = await append(span);
  return stored > span.from && stored < span.to ? store({ ...span, from: stored }, append) : stored;
}

/** One partition's messages from an offset on, checked and routed to Redis's buckets, until they are stored. */
export class Batch {
  count = 0;
  bytes = 0;
  private to: number;
  private readonly kind: InputKind;
  /** What every process follows: the reference data, and the refusals of the market. */
  private readonly log = new ChunkWriter();
  private readonly quoted: Quoted[] = [];
  private readonly fundInboxes = new Map<string, ChunkWriter>();
  private readonly shardInboxes: Map<Delivery['tag'], ChunkWriter>[];

  constructor(
    private readonly source: Source,
    private readonly from: number,
    private readonly instance: Pick<Instance, 'buckets' | 'registry' | 'settings'>,
  ) {
    this.to = from;
    this.kind = kindOfSource(source);
    this.shardInboxes = instance.buckets.shards.map(() => new Map<Delivery['tag'], ChunkWriter>());
  }

  get span(): Span {
    return { source: this.source, from: this.from, to: this.to };
  }

  /** All the committed messages up to the offset `to`. It throws only for an outage, so a bad message blocks nothing. */
  async add(messages: readonly Message[], to: number): Promise<void> {
    const { registry } = this.instance;
    await registry.prepare(this.kind, messages);
    for (const message of messages) {
      this.route(message, readMessage(registry, this.kind, message, this.whereIs));
      this.bytes += message.value?.length ?? 0;
    }
    this.count += messages.length;
    this.to = to;
  }

  /**
   * Every bucket moves past the span, also one that gets nothing from it. Gives the offset to go on from: the span's
   * end, unless a bucket turns out to be elsewhere.
   */
  async store(): Promise<number> {
    const { kind, span } = this;
    const { buckets } = this.instance;
    const deliveries = this.deliveriesByShard();
    const writes = buckets.shards.map(
      (bucket): Write =>
        (rest) =>
          bucket.append(rest, deliveries[bucket.shard] ?? []),
    );
    if (isQuoteKind(kind)) writes.push(...quoteWrites(buckets, this.quoted, this.log));
    else if (isMarketKind(kind)) writes.push((rest) => buckets.reference.append(rest, this.log));
    return Math.min(...(await Promise.all(writes.map((write) => store(span, write)))));
  }

  private readonly whereIs = ({ offset }: Message): string =>
    whereIs(this.instance.settings, { source: this.source, offset });

  private route(message: Message, reading: Reading): void {
    const { kind } = this;
    const entry =
      reading.kind === 'refusal' || reading.kind === 'sync'
        ? withValue(message, JSON.stringify(reading))
        : (message as Stored);
    if (reading.kind === 'refusal') {
      const { fundId } = reading.refusal;
      this.toShard(this.shardOf(fundId), TAGS.refusals, entry);
      if (isMarketKind(kind)) this.log.add(entry);
      else if (fundId !== undefined && kind !== 'triggers') this.toFund(fundId, entry);
    } else if (reading.kind === 'sync' || reading.kind === 'triggers') {
      const fundId = reading.kind === 'sync' ? undefined : reading.record.fundId;
      for (const shard of fundId === undefined ? this.shardInboxes.keys() : [this.shardOf(fundId)])
        this.toShard(shard, TAGS.records, entry);
    } else if (reading.kind === 'prices' || reading.kind === 'rates') {
      this.quoted.push(quotedOf(entry, reading));
    } else if (reading.kind === 'instruments' || reading.kind === 'corporate-actions') {
      this.log.add(entry);
    } else {
      const fundId = fundOf(kind, reading.record) ?? SHARD_ITSELF;
      this.toFund(fundId, entry);
      if (kind === 'funds') this.toShard(this.shardOf(fundId), TAGS.newTerms, withValue(message, fundId));
    }
  }

  private deliveriesByShard(): Delivery[][] {
    const all = this.shardInboxes.map((inbox) =>
      Array.from(inbox, ([tag, chunk]): Delivery => ({ fundId: SHARD_ITSELF, tag, chunk })),
    );
    for (const [fundId, chunk] of this.fundInboxes)
      all[this.shardOf(fundId)]?.push({ fundId, tag: TAGS.records, chunk });
    return all;
  }

  private shardOf(fundId: string | undefined): number {
    return fundId === undefined ? 0 : this.instance.buckets.shardOf(fundId);
  }

  private toShard(shard: number, tag: Delivery['tag'], entry: Stored): void {
    getOrCreate(required(this.shardInboxes[shard], 'a shard'), tag, newChunk).add(entry);
  }

  private toFund(fundId: string, entry: Stored): void {
    getOrCreate(this.fundInboxes, fundId, newChunk).add(entry);
  }
}

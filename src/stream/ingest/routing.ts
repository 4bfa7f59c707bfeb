/** Routes one batch of one partition to Redis's buckets. */
import { getOrCreate, required } from '../../core/basics/collections';
import type { InputKind } from '../../core/model/events';
import { fundOf } from '../../core/model/refusals';
import { isMarketKind, isQuoteKind } from '../../engine/market/access';
import { kindOfSource, type Source } from '../cuts';
import type { Message } from '../kafka/fetching';
import type { Registry } from '../kafka/registry';
import { readMessage, whereIs, type Reading } from '../messages';
import type { Span, Write } from '../redis/bucket';
import { quotedOf, quoteWrites, type Buckets } from '../redis/buckets';
import { ChunkWriter, type Stored } from '../redis/chunks';
import type { Quoted } from '../redis/quote-bucket';
import { SHARD_ITSELF, TAGS, type Delivery } from '../redis/shard-bucket';
import type { Settings } from '../settings';

const withValue = ({ offset, at }: Message, text: string): Stored => ({ offset, at, value: Buffer.from(text) });

const newChunk = (): ChunkWriter => new ChunkWriter();

class Router {
  /** What every process follows: the reference data, and the refusals of the market. */
  readonly log = new ChunkWriter();
  readonly quoted: Quoted[] = [];
  private readonly funds = new Map<string, ChunkWriter>();
  private readonly shardInboxes: Map<Delivery['tag'], ChunkWriter>[];

  constructor(
    private readonly kind: InputKind,
    private readonly buckets: Buckets,
  ) {
    this.shardInboxes = buckets.shards.map(() => new Map<Delivery['tag'], ChunkWriter>());
  }

  route(message: Message, reading: Reading): void {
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

  /** By shard. */
  deliveries(): Delivery[][] {
    const all = this.shardInboxes.map((inbox) =>
      Array.from(inbox, ([tag, chunk]): Delivery => ({ fundId: SHARD_ITSELF, tag, chunk })),
    );
    for (const [fundId, chunk] of this.funds) all[this.shardOf(fundId)]?.push({ fundId, tag: TAGS.records, chunk });
    return all;
  }

  private shardOf(fundId: string | undefined): number {
    return fundId === undefined ? 0 : this.buckets.shardOf(fundId);
  }

  private toShard(shard: number, tag: Delivery['tag'], entry: Stored): void {
    getOrCreate(required(this.shardInboxes[shard], 'a shard'), tag, newChunk).add(entry);
  }

  private toFund(fundId: string, entry: Stored): void {
    getOrCreate(this.funds, fundId, newChunk).add(entry);
  }
}

/** A bucket that is part of the way through the span takes the rest. Gives the bucket's offset afterwards. */
async function store(span: Span, append: Write): Promise<number> {
  const stored = await append(span);
  return stored > span.from && stored < span.to ? store({ ...span, from: stored }, append) : stored;
}

/** One partition's messages from an offset on, checked and routed, until they are stored. */
export class Batch {
  count = 0;
  bytes = 0;
  private to: number;
  private readonly kind: InputKind;
  private readonly router: Router;

  constructor(
    private readonly source: Source,
    private readonly from: number,
    private readonly servers: { buckets: Buckets; registry: Registry; settings: Settings },
  ) {
    this.to = from;
    this.kind = kindOfSource(source);
    this.router = new Router(this.kind, servers.buckets);
  }

  get span(): Span {
    return { source: this.source, from: this.from, to: this.to };
  }

  /** All the committed messages up to the offset `to`. It throws only for an outage, so a bad message blocks nothing. */
  async add(messages: readonly Message[], to: number): Promise<void> {
    await this.servers.registry.prepare(this.kind, messages);
    for (const message of messages) this.route(message);
    this.count += messages.length;
    this.to = to;
  }

  /**
   * Every bucket moves past the span, also one that gets nothing from it. Gives the offset to go on from: the span's
   * end, unless a bucket turns out to be elsewhere.
   */
  async store(): Promise<number> {
    const { kind, router, span } = this;
    const { buckets } = this.servers;
    const deliveries = router.deliveries();
    const writes = buckets.shards.map(
      (bucket): Write =>
        (rest) =>
          bucket.append(rest, deliveries[bucket.shard] ?? []),
    );
    if (isQuoteKind(kind)) writes.push(...quoteWrites(buckets, router.quoted, router.log));
    else if (isMarketKind(kind)) writes.push((rest) => buckets.reference.append(rest, router.log));
    return Math.min(...(await Promise.all(writes.map((write) => store(span, write)))));
  }

  private route(message: Message): void {
    this.bytes += message.value?.length ?? 0;
    this.router.route(message, readMessage(this.servers.registry, this.kind, message, this.whereIs));
  }

  private readonly whereIs = ({ offset }: Message): string =>
    whereIs(this.servers.settings, { source: this.source, offset });
}

import { append } from '../../core/basics/collections';
import { rejectionsOf, type Refusal } from '../../core/model/refusals';
import { drive, dueFunds, isForAllFunds, unfinishedAmong, type FundHost } from '../../engine/driver';
import { packWrites } from '../../engine/state/codec';
import type { Cut, FundStatus } from '../../engine/state/sections';
import { Outage, type Store } from '../../engine/state/store';
import { restore, storeOf, type ClosesPartition } from '../closes';
import { furthest, partOf, shortOf } from '../cuts';
import type { Instance } from '../instance/instance';
import type { StreamMarket } from '../market/stream-market';
import { whereIs, type Sync } from '../messages';
import { readerOf } from '../redis/chunks';
import { behind } from '../redis/connection';
import type { Inbox } from '../redis/inbox';
import type { TopicMarks } from '../redis/reference-bucket';
import { CLOSES, SHARD_ITSELF, TAGS, type ShardBucket } from '../redis/shard-bucket';
import { processInbox, type ShardRound, type Triggered } from './fund-turn';
import type { WaitingFunds } from './lookalikes';
import { Outbox, type PackedState, type Writers } from './outbox';
import { Publisher } from './publisher';

/** How far a shard has come. It is committed with its outputs, in the place of a consumer group's offsets. */
interface Checkpoint {
  readonly triggers: Cut;
  readonly refusals: Cut;
  /** Shard 0 alone reports the market's conflicts. */
  readonly market: Cut;
  /** Below it, all input is in the funds' state, and a refill need not read it again. */
  readonly refillFrom: Cut;
  /** Of the logs that these offsets are in. */
  readonly marks?: TopicMarks;
}

/** Formats 1 and 2 have another name for `refillFrom`. */
type StoredCheckpoint = Checkpoint | (Omit<Checkpoint, 'refillFrom'> & { readonly floor: Cut });

function upgraded(stored: StoredCheckpoint): Checkpoint {
  const { triggers, refusals, market } = stored;
  return 'floor' in stored ? { triggers, refusals, market, refillFrom: stored.floor } : stored;
}

const CHECKPOINT = 'checkpoint';

const packed = (checkpoint: Checkpoint, spent: readonly string[]): PackedState => ({
  fundId: SHARD_ITSELF,
  writes: packWrites(new Map([[CHECKPOINT, checkpoint]])),
  spent,
});

/** What waits in a shard's own inbox. */
export interface PendingWork {
  readonly offsets: Cut;
  readonly inbox: Inbox;
  readonly triggers: readonly Triggered[];
  readonly sync: Sync | undefined;
  readonly newTerms: readonly string[];
}

/** What all of a process's shards share in one round. */
export interface SharedRound {
  readonly inputCut: Cut;
  readonly marks: TopicMarks;
  readonly market: StreamMarket;
  readonly waitingFunds: WaitingFunds;
}

const isTriggers = (kind: string): boolean => kind === 'triggers';

/** The owner of one shard, from when it fences the last one until anything goes wrong. */
export class ShardOwner {
  readonly statuses = new Map<string, FundStatus>();
  private checkpoint: Checkpoint = { triggers: {}, refusals: {}, market: {}, refillFrom: {} };
  private readonly outbox: Outbox;
  private readonly closes: ClosesPartition;
  private readonly store: Store;

  private constructor(
    private readonly instance: Instance,
    private readonly bucket: ShardBucket,
    private readonly publisher: Publisher,
    writers: Writers,
  ) {
    this.outbox = new Outbox(instance, bucket, publisher, writers, publisher.offsetOf('closes'));
    this.closes = { log: instance.log, shard: bucket.shard, shards: instance.buckets.shards.length };
    this.store = storeOf(this.closes, bucket, () => this.outbox.applied);
  }

  static async open(instance: Instance, bucket: ShardBucket, writers: Writers): Promise<ShardOwner> {
    const owner = new ShardOwner(instance, bucket, await Publisher.open(instance, bucket.shard), writers);
    try {
      const { applied } = owner.outbox;
      await restore(owner.closes, bucket, applied);
      const [checkpoint] = (await owner.store.read(SHARD_ITSELF, [CHECKPOINT])) as [StoredCheckpoint | undefined];
      if (checkpoint) owner.checkpoint = upgraded(checkpoint);
      await bucket.raiseOffsets(owner.checkpoint.refillFrom, applied);
      for (const status of await bucket.statuses({ [CLOSES]: applied })) owner.remember(status);
      return owner;
    } catch (error) {
      await owner.close();
      throw error;
    }
  }

  close(): Promise<void> {
    return this.publisher.close();
  }

  get marks(): TopicMarks {
    return this.checkpoint.marks ?? {};
  }

  /** Funds that are held, or were cut short by a crash. */
  get unfinished(): string[] {
    return unfinishedAmong(this.statuses.values());
  }

  async pending(): Promise<PendingWork> {
    const { offsets, inbox } = await this.readInbox({});
    const entries = await inbox.between(TAGS.records, this.checkpoint.triggers, offsets);
    const read = await readerOf(this.instance.registry, entries);
    const readings = entries.map((entry) => ({
      ...entry,
      ...read(entry),
      where: whereIs(this.instance.settings, entry),
    }));
    const syncs = readings.flatMap((reading) => (reading.kind === 'sync' ? reading.sync : []));
    return {
      offsets,
      inbox,
      triggers: readings.filter((reading) => reading.kind === 'triggers'),
      sync: syncs.includes('all') ? 'all' : syncs[0],
      newTerms: (await inbox.between(TAGS.newTerms, {}, offsets)).map(({ value }) => value.toString()),
    };
  }

  /** A refusal needs no cut, so that no one waits for a trigger to hear of it. */
  async publishRefusals(pending: PendingWork): Promise<void> {
    await this.finish(pending, [], this.checkpoint, undefined, false);
  }

  /** Answers the pending's triggers, and tries the held days again, from exactly the input below the cut. */
  async answer(pending: PendingWork, { inputCut, marks, market, waitingFunds }: SharedRound): Promise<void> {
    const { triggers, sync, newTerms } = pending;
    const asked = furthest(this.checkpoint.triggers, partOf(pending.offsets, isTriggers));
    const cut = { ...partOf(inputCut, (kind) => !isTriggers(kind)), ...asked };
    const isForAll = sync === 'all' || triggers.some(isForAllFunds);
    const everyone = isForAll ? await this.bucket.fundIds(this.relyingOn(cut)) : [];
    const refusals: Refusal[] =
      this.bucket.shard === 0 ? [...(await market.refusalsSince(this.checkpoint.market))] : [];
    const refillFrom: Record<string, number> = { ...cut };
    const round: ShardRound = {
      instance: this.instance,
      cut,
      market,
      waitingFunds,
      store: this.store,
      outbox: this.outbox,
      inboxOf: async (fundId) => (await this.bucket.inbox(fundId, this.relyingOn(cut))).inbox,
      commit: () => this.outbox.commit(this.receipt(cut, false)),
    };

    const host: FundHost<Triggered> = {
      commit: round.commit,
      process: async (fundId, own) => {
        if (this.instance.stopping.aborted) throw new Outage('Stopping');
        const { status, waiting = [] } = await processInbox(round, fundId, own);
        if (status) this.remember(status);
        for (const { source, from } of waiting) refillFrom[source] = Math.min(refillFrom[source] ?? 0, from);
        if (this.outbox.isFull) await round.commit();
        return status;
      },
    };
    append(refusals, await drive(host, dueFunds(triggers, [...everyone, ...newTerms, ...this.unfinished])));

    const checkpoint = {
      ...this.checkpoint,
      triggers: asked,
      marks,
      market: market.cut,
      refillFrom: isForAll ? refillFrom : this.checkpoint.refillFrom,
    };
    await this.finish(
      await this.readInbox(cut),
      refusals,
      checkpoint,
      { cut, done: pending },
      triggers.length > 0 || sync !== undefined,
    );
  }

  /** Without its last day, which is most of its size and only the pages show. */
  private remember(status: FundStatus): void {
    this.statuses.set(status.fundId, { ...status, lastDay: undefined });
  }

  private async readInbox(cut: Cut): Promise<Pick<PendingWork, 'offsets' | 'inbox'>> {
    const { offsets: all, inbox } = await this.bucket.inbox(SHARD_ITSELF, {});
    const { [CLOSES]: applied = 0, ...offsets } = all;
    if (applied > this.outbox.applied) throw new Outage('Another instance has taken the shard');
    if (shortOf(all, this.relyingOn(cut)).length > 0) throw behind();
    return { offsets, inbox };
  }

  /** Triggers have been read already, and a refill may not have brought old ones back yet. */
  private relyingOn(cut: Cut): Cut {
    return { ...partOf(cut, (kind) => !isTriggers(kind)), [CLOSES]: this.outbox.applied };
  }

  private receipt(cut: Cut, answered: boolean): Parameters<Outbox['commit']>[0] {
    const heldFunds = [...this.statuses.values()].filter(({ holds }) => holds.length > 0).length;
    return {
      cut: JSON.stringify(cut),
      triggersFrom: JSON.stringify(this.checkpoint.triggers),
      answered,
      heldFunds,
      ...this.instance.policy,
    };
  }

  /** The last transaction of a round also publishes the refusals that ingest has stored, and moves the checkpoint. */
  private async finish(
    { offsets, inbox }: Pick<PendingWork, 'offsets' | 'inbox'>,
    more: readonly Refusal[],
    reached: Checkpoint,
    round: { cut: Cut; done: PendingWork } | undefined,
    mustCommit: boolean,
  ): Promise<void> {
    const { outbox } = this;
    for await (const portion of inbox.portions(TAGS.refusals, reached.refusals, offsets)) {
      const stored = portion.entries.map(({ value }) => (JSON.parse(value.toString()) as { refusal: Refusal }).refusal);
      await outbox.addEvents(rejectionsOf(portion.isLast ? [...stored, ...more] : stored));
      if (portion.isLast) break;
      this.checkpoint = { ...this.checkpoint, refusals: portion.reached };
      await outbox.addState(packed(this.checkpoint, inbox.spent(TAGS.refusals, portion.reached)));
      await outbox.commit(round && this.receipt(round.cut, false));
    }

    const isCommitted = mustCommit || !outbox.isEmpty;
    const checkpoint = isCommitted ? { ...reached, refusals: furthest(reached.refusals, offsets) } : this.checkpoint;
    const used = [
      ...inbox.spent(TAGS.refusals, checkpoint.refusals),
      ...inbox.spent(TAGS.records, checkpoint.triggers),
      ...(round?.done.inbox.spent(TAGS.newTerms, round.cut) ?? []),
    ];
    if (isCommitted) await outbox.addState(packed(checkpoint, used));
    else outbox.discard(SHARD_ITSELF, used);
    await outbox.commit(round && this.receipt(round.cut, true));
    this.checkpoint = checkpoint;
  }
}

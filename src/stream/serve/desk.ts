import { sortedBy } from '../../core/basics/collections';
import { noEvents } from '../../core/events';
import { publishRefusal, type Refusal } from '../../core/intake/refusals';
import { Outage, type Store } from '../../engine/cabinet';
import { unknownFund } from '../../engine/in-process';
import type { Cut, FundStatus } from '../../engine/state';
import { hasMoreToDo } from '../../engine/visit';
import { restore, storeOf, type ClosesPartition } from '../closes';
import { furthest, partOf, shortOf } from '../cuts';
import { whereIs, type Sync } from '../messages';
import { behind } from '../redis/connection';
import { readerOf } from '../redis/entries';
import type { Inbox } from '../redis/inbox';
import { CLOSES, DESK, TAGS, type ShardBucket } from '../redis/shard-bucket';
import type { Context } from './context';
import type { StreamMarket } from './market';
import { Outbox, type Writers } from './outbox';
import { Publisher } from './publisher';
import { visitFund, type Round, type Triggered } from './visiting';

/** How far a shard has come. It is committed with its outputs, in the place of a consumer group's offsets. */
interface Checkpoint {
  readonly triggers: Cut;
  readonly refusals: Cut;
  /** Shard 0 alone reports the market's conflicts. */
  readonly market: Cut;
  /** Below it, all input is in the funds' state, and a refill need not read it again. */
  readonly floor: Cut;
}

const CHECKPOINT = 'checkpoint';

/** What waits in a shard's own inbox. */
export interface Agenda {
  readonly offsets: Cut;
  readonly inbox: Inbox;
  readonly triggers: readonly Triggered[];
  readonly sync: Sync | undefined;
  readonly newTerms: readonly string[];
}

const isTriggers = (kind: string): boolean => kind === 'triggers';

/** The owner of one shard, from when it fences the last one until anything goes wrong. */
export class Desk {
  readonly statuses = new Map<string, FundStatus>();
  private checkpoint: Checkpoint = { triggers: {}, refusals: {}, market: {}, floor: {} };
  private readonly outbox: Outbox;
  private readonly closes: ClosesPartition;
  private readonly store: Store;

  private constructor(
    private readonly context: Context,
    private readonly bucket: ShardBucket,
    private readonly publisher: Publisher,
    writers: Writers,
  ) {
    this.outbox = new Outbox(context, bucket, publisher, writers, publisher.offsetOf('closes'));
    this.closes = { log: context.log, shard: bucket.shard, shards: context.buckets.shards.length };
    this.store = storeOf(this.closes, bucket, () => this.outbox.applied);
  }

  static async open(context: Context, bucket: ShardBucket, writers: Writers): Promise<Desk> {
    const desk = new Desk(context, bucket, await Publisher.open(context, bucket.shard), writers);
    try {
      const { applied } = desk.outbox;
      await restore(desk.closes, bucket, applied);
      const [checkpoint] = (await desk.store.read(DESK, [CHECKPOINT])) as [Checkpoint | undefined];
      desk.checkpoint = checkpoint ?? desk.checkpoint;
      await bucket.raiseOffsets(desk.checkpoint.floor, applied);
      for (const status of await bucket.statuses({ [CLOSES]: applied })) desk.statuses.set(status.fundId, status);
      return desk;
    } catch (error) {
      await desk.close();
      throw error;
    }
  }

  close(): Promise<void> {
    return this.publisher.close();
  }

  /** Funds that are held, or were cut short by a crash. */
  get unfinished(): string[] {
    return [...this.statuses.values()].flatMap((status) =>
      status.holds.length > 0 || hasMoreToDo(status) ? status.fundId : [],
    );
  }

  async agenda(): Promise<Agenda> {
    const { offsets, inbox } = await this.peek({});
    const entries = await inbox.between(TAGS.records, this.checkpoint.triggers, offsets);
    const read = await readerOf(this.context.registry, entries);
    const readings = entries.map((entry) => ({
      ...entry,
      ...read(entry),
      where: whereIs(this.context.settings, entry),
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
  async publishRefusals(agenda: Agenda): Promise<void> {
    await this.finish(agenda, [], this.checkpoint, undefined, false);
  }

  /** Answers the agenda's triggers, and tries the held days again, from exactly the input below the cut. */
  async work(agenda: Agenda, inputCut: Cut, market: StreamMarket): Promise<void> {
    const { triggers, sync, newTerms } = agenda;
    const asked = furthest(this.checkpoint.triggers, partOf(agenda.offsets, isTriggers));
    const cut = { ...partOf(inputCut, (kind) => !isTriggers(kind)), ...asked };
    const isForAll = sync === 'all' || triggers.some(({ record }) => record.fundId === undefined);
    const named = triggers.flatMap(({ record }) => record.fundId ?? []);
    const everyone = isForAll ? await this.bucket.fundIds(this.relyingOn(cut)) : [];
    const refusals: Refusal[] =
      this.bucket.shard === 0 ? [...(await market.refusalsSince(this.checkpoint.market))] : [];
    const floor: Record<string, number> = { ...cut };
    const round: Round = {
      context: this.context,
      cut,
      market,
      store: this.store,
      outbox: this.outbox,
      inboxOf: async (fundId) => (await this.bucket.inbox(fundId, this.relyingOn(cut))).inbox,
      commit: () => this.outbox.commit(this.receipt(cut, false)),
    };

    for (
      let fundIds = sortedBy(new Set([...everyone, ...named, ...newTerms, ...this.unfinished]), String);
      fundIds.length > 0;
    ) {
      for (const fundId of fundIds) {
        if (this.context.stopping.aborted) throw new Outage('Stopping');
        const own = triggers.filter(({ record }) => (record.fundId ?? fundId) === fundId);
        const { status, waiting } = await visitFund(round, fundId, own);
        if (status) this.statuses.set(fundId, status);
        for (const { source, from } of waiting ?? []) floor[source] = Math.min(floor[source] ?? 0, from);
        if (waiting) refusals.push(...own.filter(({ record }) => record.fundId !== undefined).map(unknownFund));
        if (this.outbox.isFull) await round.commit();
      }
      fundIds = fundIds.filter((fundId) => this.hasMoreToDo(fundId));
      if (fundIds.length > 0) await round.commit();
    }

    const checkpoint = {
      ...this.checkpoint,
      triggers: asked,
      market: market.cut,
      floor: isForAll ? floor : this.checkpoint.floor,
    };
    await this.finish(
      await this.peek(cut),
      refusals,
      checkpoint,
      { cut, done: agenda },
      triggers.length > 0 || sync !== undefined,
    );
  }

  private async peek(cut: Cut): Promise<Pick<Agenda, 'offsets' | 'inbox'>> {
    const { offsets: all, inbox } = await this.bucket.inbox(DESK, {});
    const { [CLOSES]: applied = 0, ...offsets } = all;
    if (applied > this.outbox.applied) throw new Outage('Another instance has taken the shard');
    if (shortOf(all, this.relyingOn(cut)).length > 0) throw behind();
    return { offsets, inbox };
  }

  private hasMoreToDo(fundId: string): boolean {
    const status = this.statuses.get(fundId);
    return status !== undefined && hasMoreToDo(status);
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
      ...this.context.policy,
    };
  }

  /** The last transaction of a round also publishes the refusals that ingest has stored, and moves the checkpoint. */
  private async finish(
    { offsets, inbox }: Pick<Agenda, 'offsets' | 'inbox'>,
    more: readonly Refusal[],
    reached: Checkpoint,
    round: { cut: Cut; done: Agenda } | undefined,
    mustCommit: boolean,
  ): Promise<void> {
    const { outbox } = this;
    for await (const portion of inbox.portions(TAGS.refusals, reached.refusals, offsets)) {
      const stored = portion.entries.map(({ value }) => (JSON.parse(value.toString()) as { refusal: Refusal }).refusal);
      const events = noEvents();
      for (const refusal of portion.isLast ? [...stored, ...more] : stored) publishRefusal(events, refusal);
      outbox.addEvents(events);
      if (portion.isLast) break;
      this.checkpoint = { ...this.checkpoint, refusals: portion.reached };
      outbox.addState(DESK, new Map([[CHECKPOINT, this.checkpoint]]), inbox.spent(TAGS.refusals, portion.reached));
      await outbox.commit(round && this.receipt(round.cut, false));
    }

    const isCommitted = mustCommit || !outbox.isEmpty;
    const checkpoint = isCommitted ? { ...reached, refusals: furthest(reached.refusals, offsets) } : this.checkpoint;
    const used = [
      ...inbox.spent(TAGS.refusals, checkpoint.refusals),
      ...inbox.spent(TAGS.records, checkpoint.triggers),
      ...(round?.done.inbox.spent(TAGS.newTerms, round.cut) ?? []),
    ];
    if (isCommitted) outbox.addState(DESK, new Map([[CHECKPOINT, checkpoint]]), used);
    else outbox.discard(DESK, used);
    await outbox.commit(round && this.receipt(round.cut, true));
    this.checkpoint = checkpoint;
  }
}

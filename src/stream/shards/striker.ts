import { setTimeout as sleep } from 'node:timers/promises';
import type { Cut, FundStatus } from '../../engine/state/sections';
import { overdueDays } from '../../engine/timetable';
import { furthest, isSameCut, partOf } from '../cuts';
import type { Instance } from '../instance/instance';
import { Share } from '../instance/share';
import { StreamMarket } from '../market/stream-market';
import type { TopicMarks } from '../redis/reference-bucket';
import { TAGS } from '../redis/shard-bucket';
import { reasonOf } from '../settings';
import { checkMarks } from '../topic-marks';
import { inParallel } from '../waiting';
import { WaitingFunds } from './lookalikes';
import type { Writers } from './outbox';
import { Scheduler } from './scheduler';
import { ShardOwner, type PendingWork } from './shard-owner';
import { takeCut } from './take-cut';

/** Input that another instance stores is noticed this soon. It decides when to poll, never what is complete. */
const POLL_EVERY_MS = 50;
const RETRY_AFTER_MS = 250;
const PERIODIC_TASKS_EVERY_MS = 2000;

/** While one shard waits for Kafka or Redis, the other computes. A third would only add its fund's day to the memory. */
const SHARDS_AT_ONCE = 2;

/** Strikes the shards that a thread owns, in rounds: one cut, and one reading of the market, for all of them. */
export class Striker {
  private readonly owners = new Map<number, ShardOwner>();
  /** What Redis held when each shard's unfinished funds were last tried. */
  private readonly triedAt = new WeakMap<ShardOwner, Cut>();
  private readonly market: StreamMarket;
  private readonly scheduler: Scheduler;
  private retryFrom = 0;
  private periodicTasksAt = 0;

  constructor(
    private readonly instance: Instance,
    private readonly writers: Writers,
    private readonly share: Share,
  ) {
    this.market = new StreamMarket(instance);
    this.scheduler = new Scheduler(instance);
  }

  get isReady(): boolean {
    return this.share.assignment.shards.every((shard) => this.owners.has(shard));
  }

  get statuses(): FundStatus[] {
    return [...this.owners.values()].flatMap((owner) => [...owner.statuses.values()]);
  }

  async run(): Promise<void> {
    const { stopping, problems, stored } = this.instance;
    while (!stopping.aborted) {
      try {
        await this.followAssignment();
        const didWork = await this.round();
        await this.runPeriodicTasks();
        problems.clear('strike');
        if (!didWork) await stored.wait(POLL_EVERY_MS);
      } catch (error) {
        this.report('strike', error);
        await sleep(RETRY_AFTER_MS);
      }
    }
    await Promise.all([...this.owners.values()].map((owner) => owner.close()));
  }

  private report(part: string, error: unknown): void {
    if (!this.instance.stopping.aborted) this.instance.problems.report(part, reasonOf(error));
  }

  private async drop(shard: number): Promise<void> {
    const owner = this.owners.get(shard);
    this.owners.delete(shard);
    await owner?.close();
  }

  /** Whatever goes wrong with a shard, the recovery is the same: fence again, and start from what the log has. */
  private async withShard(shard: number, work: () => Promise<void>): Promise<void> {
    try {
      await work();
    } catch (error) {
      this.report(`shard ${shard}`, error);
      await this.drop(shard);
      await sleep(RETRY_AFTER_MS);
    }
  }

  private async followAssignment(): Promise<void> {
    const { buckets, problems } = this.instance;
    const owned = this.share.assignment.shards;
    await inParallel(buckets.shards, SHARDS_AT_ONCE, async (bucket) => {
      const { shard } = bucket;
      if (!owned.includes(shard)) await this.drop(shard);
      else if (!this.owners.has(shard))
        await this.withShard(
          shard,
          async () => void this.owners.set(shard, await ShardOwner.open(this.instance, bucket, this.writers)),
        );
      if (this.owners.has(shard) || !owned.includes(shard)) problems.clear(`shard ${shard}`);
    });
  }

  /** Reads each shard's pending, and publishes the refusals on it. */
  private async readPending(): Promise<Map<number, PendingWork>> {
    const byShard = new Map<number, PendingWork>();
    await inParallel(this.owners, this.owners.size, ([shard, owner]) =>
      this.withShard(shard, async () => {
        const pending = await owner.pending();
        const isStale = pending.triggers.length === 0 && pending.sync === undefined && pending.newTerms.length === 0;
        if (pending.inbox.chunks.some(({ tag }) => tag === TAGS.refusals || isStale))
          await owner.publishRefusals(pending);
        byShard.set(shard, pending);
      }),
    );
    return byShard;
  }

  private isRetryDue(owner: ShardOwner, { offsets }: PendingWork): boolean {
    if (Date.now() < this.retryFrom || owner.unfinished.length === 0) return false;
    const tried = this.triedAt.get(owner);
    const stored = partOf(offsets, (kind) => kind !== 'triggers');
    return !(tried && isSameCut(tried, stored));
  }

  private async round(): Promise<boolean> {
    const due = [...(await this.readPending())].flatMap(([shard, pending]) => {
      const owner = this.owners.get(shard);
      const isAsked = pending.triggers.length > 0 || pending.sync !== undefined || pending.newTerms.length > 0;
      return owner && (isAsked || this.isRetryDue(owner, pending)) ? { shard, owner, pending } : [];
    });
    if (due.length === 0) return false;

    const seen = due.reduce((all, { pending }) => furthest(all, pending.offsets), this.market.cut);
    const isRetry = due.some(({ owner }) => owner.unfinished.length > 0);
    // An owner that is replaced meanwhile may have moved past this cut, so it is left out of the round.
    const cut = await takeCut(this.instance, seen, isRetry, async () => {
      await this.followAssignment();
      await this.readPending();
    });
    const began = Date.now();
    const marks = await this.checkMarks();
    await this.market.advance(cut);
    const shared = { inputCut: cut, marks, market: this.market, waitingFunds: new WaitingFunds(this.instance, cut) };
    await inParallel(due, SHARDS_AT_ONCE, async ({ shard, owner, pending }) => {
      if (this.owners.get(shard) !== owner) return;
      await this.withShard(shard, () => owner.answer(pending, shared));
      this.triedAt.set(owner, cut);
    });
    // Funds that stay held take at most a third of the time from the others and from ingest.
    if (isRetry) this.retryFrom = Date.now() + Math.max(RETRY_AFTER_MS, 2 * (Date.now() - began));
    return true;
  }

  private checkMarks(): Promise<TopicMarks> {
    return checkMarks(
      this.instance,
      [...this.owners.values()].map(({ marks }) => marks),
    );
  }

  private async runPeriodicTasks(): Promise<void> {
    if (Date.now() - this.periodicTasksAt < PERIODIC_TASKS_EVERY_MS) return;
    const now = Date.now();
    const { metrics } = this.instance;
    const { statuses } = this;
    // What is unknown is not 0, which would end an alert: the gauges then keep their last values.
    if (this.isReady && this.share.isInTheGroup) {
      metrics.funds.set(statuses.length);
      metrics.heldFunds.set(statuses.filter(({ holds }) => holds.length > 0).length);
      metrics.overdueFunds.set(statuses.filter((status) => overdueDays(status, now, 1).length > 0).length);
    }
    await this.checkMarks();
    this.periodicTasksAt = now;
    await this.scheduler.sendWhatIsDue(statuses);
  }
}

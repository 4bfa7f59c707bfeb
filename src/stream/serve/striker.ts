import { setTimeout as sleep } from 'node:timers/promises';
import type { Cut, FundStatus } from '../../engine/state';
import { overdueDays } from '../../engine/timetable';
import { furthest, isSameCut, partOf } from '../cuts';
import { TAGS } from '../redis/shard-bucket';
import { reasonOf } from '../settings';
import { inParallel } from '../waiting';
import { Archivist } from './archivist';
import type { Context } from './context';
import { takeCut } from './cutting';
import { Desk, type Agenda } from './desk';
import { StreamMarket } from './market';
import type { Writers } from './outbox';
import { Scheduler } from './scheduler';

/** Input that another instance stores is noticed this soon. It decides when to look, never what is complete. */
const LOOK_EVERY_MS = 50;
const RETRY_AFTER_MS = 250;
const HOUSEKEEPING_EVERY_MS = 2000;

/** While one shard waits for Kafka or Redis, another computes. */
const SHARDS_AT_ONCE = 3;

/** Strikes the shards that this process owns, in rounds: one cut, and one reading of the market, for all of them. */
export class Striker {
  private readonly desks = new Map<number, Desk>();
  /** What Redis held when each shard's unfinished funds were last tried. */
  private readonly triedAt = new WeakMap<Desk, Cut>();
  private readonly market: StreamMarket;
  private readonly scheduler: Scheduler;
  private readonly archivist: Archivist;
  private retryFrom = 0;
  private keptHouseAt = 0;

  constructor(
    private readonly context: Context,
    private readonly writers: Writers,
    private readonly ownedShards: () => readonly number[],
  ) {
    this.market = new StreamMarket(context);
    this.scheduler = new Scheduler(context);
    this.archivist = new Archivist(context);
  }

  get isReady(): boolean {
    return this.ownedShards().every((shard) => this.desks.has(shard));
  }

  async run(): Promise<void> {
    const { stopping, troubles, stored } = this.context;
    while (!stopping.aborted) {
      try {
        await this.followAssignment();
        const didWork = await this.round();
        await this.keepHouse();
        troubles.clear('strike');
        if (!didWork) await stored.wait(LOOK_EVERY_MS);
      } catch (error) {
        this.report('strike', error);
        await sleep(RETRY_AFTER_MS);
      }
    }
    await Promise.all([...this.desks.values()].map((desk) => desk.close()));
  }

  private report(part: string, error: unknown): void {
    if (!this.context.stopping.aborted) this.context.troubles.report(part, reasonOf(error));
  }

  private async drop(shard: number): Promise<void> {
    const desk = this.desks.get(shard);
    this.desks.delete(shard);
    await desk?.close();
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
    const { buckets, troubles } = this.context;
    const owned = this.ownedShards();
    await inParallel(buckets.shards, SHARDS_AT_ONCE, async (bucket) => {
      const { shard } = bucket;
      if (!owned.includes(shard)) await this.drop(shard);
      else if (!this.desks.has(shard))
        await this.withShard(
          shard,
          async () => void this.desks.set(shard, await Desk.open(this.context, bucket, this.writers)),
        );
      if (this.desks.has(shard) || !owned.includes(shard)) troubles.clear(`shard ${shard}`);
    });
  }

  /** Reads each shard's agenda, and publishes the refusals on it. */
  private async agendas(): Promise<Map<number, Agenda>> {
    const agendas = new Map<number, Agenda>();
    await inParallel(this.desks, this.desks.size, ([shard, desk]) =>
      this.withShard(shard, async () => {
        const agenda = await desk.agenda();
        const isStale = agenda.triggers.length === 0 && agenda.sync === undefined && agenda.newTerms.length === 0;
        if (agenda.inbox.chunks.some(({ tag }) => tag === TAGS.refusals || isStale)) await desk.publishRefusals(agenda);
        agendas.set(shard, agenda);
      }),
    );
    return agendas;
  }

  private isRetryDue(desk: Desk, { offsets }: Agenda): boolean {
    if (Date.now() < this.retryFrom || desk.unfinished.length === 0) return false;
    const [tried, stored] = [this.triedAt.get(desk), partOf(offsets, (kind) => kind !== 'triggers')];
    return !(tried && isSameCut(tried, stored));
  }

  private async round(): Promise<boolean> {
    const due = [...(await this.agendas())].flatMap(([shard, agenda]) => {
      const desk = this.desks.get(shard);
      const isAsked = agenda.triggers.length > 0 || agenda.sync !== undefined || agenda.newTerms.length > 0;
      return desk && (isAsked || this.isRetryDue(desk, agenda)) ? { shard, desk, agenda } : [];
    });
    if (due.length === 0) return false;

    const seen = due.reduce((all, { agenda }) => furthest(all, agenda.offsets), this.market.cut);
    const isRetry = due.some(({ desk }) => desk.unfinished.length > 0);
    // A desk that is replaced meanwhile may have moved past this cut, so it sits the round out.
    const cut = await takeCut(this.context, seen, isRetry, async () => {
      await this.followAssignment();
      await this.agendas();
    });
    const began = Date.now();
    await this.market.advance(cut);
    await inParallel(due, SHARDS_AT_ONCE, async ({ shard, desk, agenda }) => {
      if (this.desks.get(shard) !== desk) return;
      await this.withShard(shard, () => desk.work(agenda, cut, this.market));
      this.triedAt.set(desk, cut);
    });
    // Funds that stay held take at most a third of the time from the others and from ingest.
    if (isRetry) this.retryFrom = Date.now() + Math.max(RETRY_AFTER_MS, 2 * (Date.now() - began));
    return true;
  }

  private async keepHouse(): Promise<void> {
    if (Date.now() - this.keptHouseAt < HOUSEKEEPING_EVERY_MS) return;
    const now = (this.keptHouseAt = Date.now());
    const { metrics } = this.context;
    const statuses: FundStatus[] = [...this.desks.values()].flatMap((desk) => [...desk.statuses.values()]);
    metrics.funds.set(statuses.length);
    metrics.heldFunds.set(statuses.filter(({ holds }) => holds.length > 0).length);
    metrics.overdueFunds.set(statuses.filter((status) => overdueDays(status, now, 1).length > 0).length);
    await this.scheduler.sendWhatIsDue(statuses);
    await this.archivist.follow(statuses);
  }
}

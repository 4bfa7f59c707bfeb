import { addDays, ALWAYS, later, weekOf } from '../../core/basics/days';
import { isQuoteKind } from '../../engine/market/access';
import type { FundStatus } from '../../engine/state/sections';
import { partOf } from '../cuts';
import type { Instance } from '../instance/instance';

/** Drops from Redis, a week at a time, the prices and rates that are too old for a restatement. They are read from Kafka if needed. */
export class QuoteRetention {
  private week: number | undefined;

  constructor(private readonly instance: Instance) {}

  async follow(statuses: readonly FundStatus[]): Promise<void> {
    const { buckets, log, policy } = this.instance;
    const latest = statuses.reduce((day, { lastStruck = ALWAYS }) => later(day, lastStruck), ALWAYS);
    if (latest === ALWAYS || weekOf(latest) === this.week) return;
    const isAllInKafka = Object.keys(partOf(await log.inputCut('low'), isQuoteKind)).length === 0;
    if (isAllInKafka) for (const bucket of buckets.quotes) await bucket.archive(addDays(latest, -policy.keepDays));
    this.week = weekOf(latest);
  }
}

import { addDays, ALWAYS, later, weekOf } from '../../core/basics/days';
import { isQuoteKind } from '../../engine/market/access';
import type { FundStatus } from '../../engine/state';
import { partOf } from '../cuts';
import type { Context } from './context';

/** Lets go, a week at a time, of the prices and rates that are too old for a restatement. They are read from Kafka if needed. */
export class Archivist {
  private week: number | undefined;

  constructor(private readonly context: Context) {}

  async follow(statuses: readonly FundStatus[]): Promise<void> {
    const { buckets, log, policy } = this.context;
    const latest = statuses.reduce((day, { lastStruck = ALWAYS }) => later(day, lastStruck), ALWAYS);
    if (latest === ALWAYS || weekOf(latest) === this.week) return;
    const isAllInKafka = Object.keys(partOf(await log.inputCut('low'), isQuoteKind)).length === 0;
    if (isAllInKafka) for (const bucket of buckets.quotes) await bucket.archive(addDays(latest, -policy.keepDays));
    this.week = weekOf(latest);
  }
}

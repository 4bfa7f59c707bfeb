import { addDays, ALWAYS, later, weekOf } from '../../core/basics/days';
import { isQuoteKind } from '../../engine/market/access';
import type { FundStatus } from '../../engine/state/sections';
import { partOf } from '../cuts';
import type { Instance } from '../instance/instance';
import { reasonOf } from '../settings';
import { sleptThrough } from '../waiting';

const LOOK_EVERY_MS = 2000;

/**
 * Drops from Redis, a week at a time, the prices and rates that are too old for a restatement. They are read from Kafka
 * if needed. It works beside the striker, so that no trigger waits for it.
 */
export class QuoteRetention {
  private week: number | undefined;

  constructor(
    private readonly instance: Instance,
    private readonly statuses: () => readonly FundStatus[],
  ) {}

  async run(): Promise<void> {
    const { stopping, problems } = this.instance;
    while (await sleptThrough(LOOK_EVERY_MS, stopping)) {
      try {
        await this.archiveWhatIsDue();
        problems.clear('retention');
      } catch (error) {
        problems.report('retention', reasonOf(error));
      }
    }
  }

  private async archiveWhatIsDue(): Promise<void> {
    const { buckets, log, policy } = this.instance;
    const latest = this.statuses().reduce((day, { lastStruck = ALWAYS }) => later(day, lastStruck), ALWAYS);
    if (latest === ALWAYS || weekOf(latest) === this.week) return;
    const isAllInKafka = Object.keys(partOf(await log.inputCut('low'), isQuoteKind)).length === 0;
    if (isAllInKafka) for (const bucket of buckets.quotes) await bucket.archive(addDays(latest, -policy.keepDays));
    this.week = weekOf(latest);
  }
}

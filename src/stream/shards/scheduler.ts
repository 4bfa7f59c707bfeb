import { Partitioners } from 'kafkajs';
import { inChunks } from '../../core/basics/collections';
import type { FundStatus } from '../../engine/state/sections';
import { scheduledDate } from '../../engine/timetable';
import type { Instance } from '../instance/instance';
import { connected } from '../kafka/client';
import { topicOf } from '../settings';
import { ignoringFailure, within } from '../waiting';

const TRIGGERS_A_SEND = 1000;

/** Sends the triggers of funds whose terms have `strikeAt`. An id follows from its date, so one sent twice is a duplicate. */
export class Scheduler {
  private readonly sent = new Map<string, string>();

  constructor(private readonly instance: Instance) {}

  async sendWhatIsDue(statuses: readonly FundStatus[]): Promise<void> {
    const { kafka, settings, registry } = this.instance;
    const due = statuses.flatMap((status) => {
      const { fundId } = status;
      const date = scheduledDate(status, Date.now());
      return date === undefined || this.sent.get(fundId) === date ? [] : { id: `scheduled-${date}`, date, fundId };
    });
    if (due.length === 0) return;
    const write = await registry.writer('triggers');
    const producer = kafka.producer({
      allowAutoTopicCreation: false,
      createPartitioner: Partitioners.DefaultPartitioner,
    });
    // All to one partition: of several, kafkajs can leave one out in silence when its leader moves.
    const all = due.map((trigger) => ({ key: trigger.fundId, partition: 0, value: write(trigger) }));
    try {
      await connected(producer, settings);
      for (const messages of inChunks(all, TRIGGERS_A_SEND)) {
        await within(30_000, 'Sending triggers', producer.send({ topic: topicOf(settings, 'triggers'), messages }));
      }
      for (const { fundId, date } of due) this.sent.set(fundId, date);
    } finally {
      await ignoringFailure(producer.disconnect());
    }
  }
}

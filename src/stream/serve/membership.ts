import { once } from 'node:events';
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import type { InputKind } from '../../core/events';
import type { Settings } from '../settings';
import { Bell } from '../waiting';
import type { Context } from './context';

export interface Assignment {
  /** Its partitions of the `closes` topic: the shards that this process strikes. */
  readonly shards: readonly number[];
  readonly inputs: readonly { readonly kind: InputKind; readonly partition: number }[];
}

export interface MemberOptions {
  readonly settings: Settings;
  readonly sessionTimeout: number;
}

export type Order = 'stay' | 'stop';
export type Report =
  | { readonly is: 'joined'; readonly assignment: Assignment }
  | { readonly is: 'left'; readonly trouble: string | undefined };

const NOTHING: Assignment = { shards: [], inputs: [] };
const SIGN_OF_LIFE_EVERY_MS = 1000;

/** This process's share of the work, as the thread in group-member.ts reports it. */
export class Membership {
  assignment = NOTHING;
  /** Rung when the assignment changes. */
  readonly changed = new Bell();

  constructor(
    private readonly context: Context,
    private readonly sessionTimeout: number,
  ) {}

  async run(): Promise<void> {
    const { settings, stopping, troubles } = this.context;
    troubles.current.set('group', 'Joining the consumer group');
    const member = new Worker(join(__dirname, 'group-member.js'), {
      workerData: { settings, sessionTimeout: this.sessionTimeout } satisfies MemberOptions,
      resourceLimits: { maxYoungGenerationSizeMb: 2 },
    });
    const tell = (): void => member.postMessage((stopping.aborted ? 'stop' : 'stay') satisfies Order);
    const timer = setInterval(tell, SIGN_OF_LIFE_EVERY_MS);
    stopping.addEventListener('abort', tell);
    member.on('message', (report: Report) => this.hear(report));
    await once(member, 'exit').finally(() => clearInterval(timer));
  }

  private hear(report: Report): void {
    const { troubles, logger, stored } = this.context;
    this.assignment = report.is === 'joined' ? report.assignment : NOTHING;
    if (report.is === 'joined') {
      const { shards, inputs } = report.assignment;
      logger.info({ shards, partitions: inputs.length }, 'Joined the consumer group');
      troubles.clear('group');
    } else if (report.trouble !== undefined) troubles.report('group', report.trouble);
    this.changed.ring();
    stored.ring();
  }
}

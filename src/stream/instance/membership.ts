import { once } from 'node:events';
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import type { InputKind } from '../../core/model/events';
import type { Settings } from '../settings';
import { Notifier } from '../waiting';
import type { Instance } from './instance';

export interface Assignment {
  /** Its partitions of the `closes` topic: the shards that this process strikes. */
  readonly shards: readonly number[];
  readonly inputs: readonly { readonly kind: InputKind; readonly partition: number }[];
}

export interface MemberOptions {
  readonly settings: Settings;
  readonly sessionTimeout: number;
}

export type MemberCommand = 'stay' | 'stop';
export type MemberReport =
  | { readonly is: 'joined'; readonly assignment: Assignment }
  | { readonly is: 'left'; readonly problem: string | undefined };

const NOTHING: Assignment = { shards: [], inputs: [] };
const SIGN_OF_LIFE_EVERY_MS = 1000;

/** This process's share of the work, as the thread in group-member.ts reports it. */
export class Membership {
  assignment = NOTHING;
  /** Notified when the assignment changes. */
  readonly changed = new Notifier();

  constructor(
    private readonly instance: Instance,
    private readonly sessionTimeout: number,
  ) {}

  async run(): Promise<void> {
    const { settings, stopping, problems } = this.instance;
    problems.current.set('group', 'Joining the consumer group');
    const member = new Worker(join(__dirname, 'group-member.js'), {
      workerData: { settings, sessionTimeout: this.sessionTimeout } satisfies MemberOptions,
      resourceLimits: { maxYoungGenerationSizeMb: 2 },
    });
    const tell = (): void => member.postMessage((stopping.aborted ? 'stop' : 'stay') satisfies MemberCommand);
    const timer = setInterval(tell, SIGN_OF_LIFE_EVERY_MS);
    stopping.addEventListener('abort', tell);
    member.on('message', (report: MemberReport) => this.onReport(report));
    await once(member, 'exit').finally(() => clearInterval(timer));
  }

  private onReport(report: MemberReport): void {
    const { problems, logger, stored } = this.instance;
    this.assignment = report.is === 'joined' ? report.assignment : NOTHING;
    if (report.is === 'joined') {
      const { shards, inputs } = report.assignment;
      logger.info({ shards, partitions: inputs.length }, 'Joined the consumer group');
      problems.clear('group');
    } else if (report.problem !== undefined) problems.report('group', report.problem);
    this.changed.notify();
    stored.notify();
  }
}

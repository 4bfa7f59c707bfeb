import { once } from 'node:events';
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import type { Logger } from 'pino';
import type { Instant } from '../../core/basics/days';
import { Problems } from '../instance/instance';
import type { Assignment } from '../instance/share';
import type { Settings } from '../settings';
import { Threads } from './threads';

export interface MemberOptions {
  readonly settings: Settings;
  readonly sessionTimeout: number;
}

/** When all the threads that work were last heard of, or that the process stops. */
export type MemberCommand = Instant | 'stop';

export type MemberReport =
  | { readonly is: 'joined'; readonly assignment: Assignment }
  | { readonly is: 'left'; readonly problem: string | undefined };

const SIGN_OF_LIFE_EVERY_MS = 1000;

/** Gives the threads this process's share of the work, as the thread in group-member.ts reports it. */
export async function followTheGroup(
  options: MemberOptions,
  threads: Threads,
  { problems, logger }: { readonly problems: Problems; readonly logger: Logger },
  stopping: AbortSignal,
): Promise<void> {
  problems.current.set('group', 'Joining the consumer group');
  await threads.started();
  const member = new Worker(join(__dirname, 'group-member.js'), {
    workerData: options,
    resourceLimits: { maxYoungGenerationSizeMb: 2 },
  });
  const tell = (): void => member.postMessage((stopping.aborted ? 'stop' : threads.heardAt) satisfies MemberCommand);
  const timer = setInterval(tell, SIGN_OF_LIFE_EVERY_MS);
  stopping.addEventListener('abort', tell);
  member.on('message', (report: MemberReport) => {
    threads.assign(report.is === 'joined' ? report.assignment : undefined);
    if (report.is === 'joined') {
      const { shards, inputs } = report.assignment;
      logger.info({ shards, partitions: inputs.length }, 'Joined the consumer group');
      problems.clear('group');
    } else if (report.problem !== undefined) problems.report('group', report.problem);
  });
  await once(member, 'exit').finally(() => clearInterval(timer));
}

import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { join } from 'node:path';
import { MessageChannel, Worker, type MessagePort } from 'node:worker_threads';
import type { Instant } from '../../core/basics/days';
import { Problems } from '../instance/instance';
import type { MetricValues } from '../instance/metrics';
import { partOfAssignment, type Assignment } from '../instance/share';
import { work, type WorkCommand, type WorkOptions, type WorkReport } from './work';

interface Thread {
  readonly port: Worker | MessagePort;
  readonly ended: Promise<unknown>;
  last?: WorkReport;
  heardAt: number;
}

/** Half of V8's own. It is no slower, and leaves the old generation more room to grow between its collections. */
const YOUNG_GENERATION_MB = 24;

function startThread(options: WorkOptions): Thread {
  const port = new Worker(join(__dirname, 'work-thread.js'), {
    workerData: options,
    resourceLimits: { maxYoungGenerationSizeMb: YOUNG_GENERATION_MB },
  });
  return { port, ended: once(port, 'exit'), heardAt: Date.now() };
}

function startInThisThread(options: WorkOptions): Thread {
  const { port1, port2 } = new MessageChannel();
  return { port: port1, ended: work(port2, options), heardAt: Date.now() };
}

/** The threads that ingest and strike, as the main thread sees them. It is left free to answer for their health. */
export class Threads {
  private readonly threads: readonly Thread[];
  private readonly reported = new Set<string>();
  private serial = 0;

  /** With a `count` of 0 the work is done on the calling thread. */
  constructor(
    count: number,
    options: Omit<WorkOptions, 'channel'>,
    private readonly problems: Problems,
  ) {
    const all = { ...options, channel: randomUUID() };
    this.threads = count === 0 ? [startInThisThread(all)] : Array.from({ length: count }, () => startThread(all));
    for (const thread of this.threads)
      thread.port.on('message', (last: WorkReport) => {
        Object.assign(thread, { last, heardAt: Date.now() });
        this.passProblemsOn();
      });
  }

  get isReady(): boolean {
    return this.threads.every(({ last }) => last?.readyFor === this.serial);
  }

  /** Since when the quietest has not reported. */
  get heardAt(): Instant {
    return Math.min(...this.threads.map(({ heardAt }) => heardAt));
  }

  get metrics(): MetricValues[] {
    return this.threads.map(({ last }) => last?.metrics ?? []);
  }

  /** Until each has loaded its code and connected. */
  async started(): Promise<void> {
    await Promise.all(
      this.threads.map(({ port, ended }) =>
        Promise.race([new Promise((resolve) => port.once('message', resolve)), ended]),
      ),
    );
  }

  assign(whole: Assignment | undefined): void {
    const serial = ++this.serial;
    for (const [index, { port }] of this.threads.entries()) {
      const assignment = whole && partOfAssignment(whole, index, this.threads.length);
      port.postMessage({ serial, assignment } satisfies WorkCommand);
    }
  }

  /** Throws what any of them fails with. */
  async runUntil(stopping: AbortSignal): Promise<void> {
    const stop = (): void => this.threads.forEach(({ port }) => port.postMessage('stop' satisfies WorkCommand));
    if (stopping.aborted) stop();
    else stopping.addEventListener('abort', stop);
    await Promise.all(this.threads.map(({ ended }) => ended));
  }

  /** A problem that several have is reported once. */
  private passProblemsOn(): void {
    const current = new Map(this.threads.flatMap(({ last }) => [...(last?.problems ?? [])]));
    for (const part of this.reported) if (!current.has(part) && this.reported.delete(part)) this.problems.clear(part);
    for (const [part, problem] of current) {
      this.reported.add(part);
      this.problems.report(part, problem);
    }
  }
}

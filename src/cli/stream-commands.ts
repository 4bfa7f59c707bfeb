import { availableParallelism } from 'node:os';
import { threads } from './options';
/** The commands on Kafka. Its clients take a while to load, so they are loaded only once one of these runs. */
import { Argument, type Command } from 'commander';
import { INPUT_KINDS } from '../records/schemas';
import { command, DEFAULT_PORT, futureDays, json, keepDays, setting, wholeNumber, withServers } from './options';
import type * as Actions from './stream-actions';

export function addStreamCommands(program: Command): void {
  const add = (name: keyof typeof Actions, usage: string, description: string, ...examples: string[]): Command =>
    withServers(command(program, `${name} ${usage}`.trim(), description, ...examples)).action(
      async (...args: unknown[]) => {
        await ((await import('./stream-actions.js'))[name] as (...given: unknown[]) => Promise<void>)(...args);
      },
    );

  add('setup', '', 'create the topics and register the schemas; safe to repeat', 'setup --shards 12')
    .addOption(setting('--partitions <n>', 'of each input topic; 6 by default').argParser(wholeNumber(1, 1000)))
    .addOption(
      setting('--shards <n>', 'the most instances that can strike, fixed for good; 6 by default').argParser(
        wholeNumber(1, 1000),
      ),
    )
    .addOption(setting('--replicas <n>', 'by default 3, or as many brokers as there are').argParser(wholeNumber(1, 9)));

  add(
    'serve',
    '',
    'run the stream processor',
    'serve',
    'serve --brokers kafka-1:9092,kafka-2:9092 --redis-url redis://redis:6379',
  )
    .addOption(
      setting(
        '--host <address>',
        'of the pages, health and metrics; off loopback it needs NAVSTRIKE_TOKEN',
        '127.0.0.1',
      ),
    )
    .addOption(
      setting('--port <n>', `by default ${DEFAULT_PORT}, or a free one if that is taken`).argParser(
        wholeNumber(0, 65_535),
      ),
    )
    .addOption(keepDays())
    .addOption(
      setting('--session-timeout <ms>', 'how long a silent instance keeps its work', 30_000).argParser(
        wholeNumber(1000, 600_000),
      ),
    )
    .addOption(threads('that ingest and strike side by side', Math.min(availableParallelism(), 2)))
    .addOption(futureDays())
    .addOption(setting('--log-level <level>', 'of the JSON log', 'info').choices(['debug', 'info', 'warn', 'error']));

  add(
    'send',
    '<book>',
    'publish a book, or one file, to Kafka in its recorded order',
    'send my-book --out out',
    'send eurofxref-daily.xml',
  )
    .option('--out <dir>', 'wait for the outcomes, and write them as run would')
    .addOption(
      setting('--timeout <seconds>', 'how long to wait with no word from serve', 120).argParser(wholeNumber(1, 86_400)),
    )
    .addOption(json());

  add('rebuild', '', 'empty Redis and fill it again from Kafka', 'rebuild');

  add('adopt', '', 'go on with an input topic that was deleted and made again', 'adopt trades').addArgument(
    new Argument('<topic>').choices(INPUT_KINDS),
  );
}

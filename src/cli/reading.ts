/** What the commands share that read what was struck: from the live servers, or with --book from a book. */

import type { Command } from 'commander';
import { withBookPublished } from '../kept/published';
import type { Published } from '../reports/published';
import { command, type ServerFlags, settingsOf, withServers } from './options';
import { withProgress } from './terminal';

export type ReportFlags = ServerFlags & { readonly book?: string; readonly json?: boolean };

export async function reading<T>(
  flags: ReportFlags,
  fundId: string | undefined,
  report: (published: Published) => Promise<T>,
): Promise<T> {
  const { book } = flags;
  if (book !== undefined) return withBookPublished(book, fundId, report, (work) => withProgress('Striking', work));
  const { withLivePublished } = await import('../stream/client/published.js');
  return withLivePublished(settingsOf(flags), report);
}

export const reportCommand = (program: Command, usage: string, description: string, ...examples: string[]): Command =>
  withServers(
    command(program, usage, description, ...examples).option(
      '--book <dir>',
      'this book, instead of the servers: what strike has published from it, or else what run gives',
    ),
  );

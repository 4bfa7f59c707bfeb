#!/usr/bin/env node
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Command } from 'commander';
import { BookError } from '../book/faults';
import { reasonOf } from '../stream/settings';
import { addAccountCommands } from './account-commands';
import { addAuditCommands } from './audit-commands';
import { addBookCommands } from './book-commands';
import { addInspectCommand } from './inspect-command';
import { addReportCommands } from './report-commands';
import { addStreamCommands } from './stream-commands';
import { addStrikeCommand } from './strike-command';
import { firstOf, warn } from './terminal';

const MOST_FAULTS_SHOWN = 200;

async function main(): Promise<void> {
  const { version, description } = JSON.parse(readFileSync(join(__dirname, '../../package.json'), 'utf8')) as Record<
    string,
    string
  >;
  const program = new Command('navstrike')
    .description(description ?? '')
    .version(version ?? '')
    .showHelpAfterError('See --help.');
  program.addHelpText(
    'after',
    '\nStart with:\n  navstrike demo\n\nExit status: 0 if all is well; 2 if a day is held, a record was refused or a check failed; 1 if it could not run.',
  );
  for (const add of [
    addStrikeCommand,
    addBookCommands,
    addInspectCommand,
    addReportCommands,
    addAccountCommands,
    addAuditCommands,
    addStreamCommands,
  ])
    add(program);
  // A reader such as `head` may leave before the end.
  process.stdout.on('error', () => undefined);
  try {
    await program.parseAsync();
  } catch (error) {
    const isOurFault = error instanceof TypeError || error instanceof RangeError;
    warn(
      ...(error instanceof BookError
        ? firstOf(error.faults, MOST_FAULTS_SHOWN)
        : isOurFault
          ? (error.stack ?? '').split('\n')
          : [reasonOf(error)]),
    );
    process.exitCode = 1;
  }
  // A client that is still trying to reach a dead server must not keep the process.
  process.stderr.write('', () => process.stdout.write('', () => process.exit()));
}

void main();

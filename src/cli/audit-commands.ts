/** The commands that work both on the servers and, with --book, on a kept book. */
import { Argument, type Command } from 'commander';
import { decisionMaker } from '../book/decisions';
import type { Day } from '../core/basics/days';
import type { Decision } from '../core/model/records';
import { verifyKept } from '../kept/calls';
import { keepDecision } from '../kept/decisions';
import { choicesOf, shapeOf } from '../records/schemas';
import { asText, figure } from '../reports/figures';
import { NotFound } from '../reports/published';
import { command, day, json, withServers, type ServerFlags } from './options';
import { count, say, sayJson, withProgress } from './terminal';

type Flags = ServerFlags & { readonly book?: string; readonly json?: boolean };
type DecisionFlags = Flags & Partial<Record<keyof Decision, string>>;

async function decide(kind: string, fundId: string, date: Day, flags: DecisionFlags): Promise<void> {
  const { book } = flags;
  const fields = shapeOf('decisions').fields.map(({ name }) => [name, flags[name as keyof Decision]]);
  const decisionFor = decisionMaker({ ...(Object.fromEntries(fields) as object), kind, fundId, date });
  const { record } =
    book === undefined
      ? await (await import('./stream-actions.js')).sendDecision(fundId, decisionFor, flags)
      : await keepDecision(book, fundId, decisionFor);
  const { id, amount } = record;
  const scope = amount
    ? ` It approves a NAV of ${figure(amount, 2)}, and no other.`
    : ' It approves whatever NAV that day has; --amount names one.';
  if (flags.json) sayJson({ id, amount });
  else
    say(
      `${book === undefined ? `Sent decision ${id}` : `Kept decision ${id} for the next strike`}.${kind === 'approve' ? scope : ''}`,
    );
}

async function verify(fundId: string | undefined, flags: Flags): Promise<void> {
  const { book } = flags;
  const verdict = await withProgress('Verifying', async (onProgress) =>
    book === undefined
      ? (await import('./stream-actions.js')).verify(fundId, flags, onProgress)
      : verifyKept(book, fundId, onProgress),
  );
  const { days, events, differences } = verdict;
  if (days === 0 && differences.length === 0)
    throw new NotFound(
      `No day${fundId === undefined ? '' : ` of ${fundId}`} has been published, so nothing was verified.`,
    );
  process.exitCode = differences.length > 0 ? 2 : 0;
  const rows = differences
    .slice(0, 200)
    .map(({ record, eventId, field, published, recomputed }) => [record, eventId, field, published, recomputed]);
  if (flags.json) sayJson(verdict);
  else say(`Verified ${count(days, 'day')} in ${count(events, 'event')}: ${count(differences.length, 'difference')}.`);
  if (!flags.json && rows.length > 0)
    console.log(asText({ header: ['Record', 'Event', 'Field', 'Published', 'Recomputed'], rows }, ''));
}

export function addAuditCommands(program: Command): void {
  const add = (usage: string, description: string, ...examples: string[]): Command =>
    withServers(command(program, usage, description, ...examples))
      .option('--book <dir>', 'a book that strike keeps, instead of the servers')
      .addOption(json());

  add(
    'decide',
    'send a decision, or keep it for the next strike of a book',
    'decide approve MY-FUND 2025-03-05 --ref price-move --by accounting --approved-by depositary --reason "Checked"',
  )
    .addArgument(new Argument('<kind>').choices(choicesOf('decisions', 'kind')))
    .argument('<fund>')
    .argument('<date>', 'the valuation day that it is for', day)
    .requiredOption('--by <name>', 'who made it')
    .requiredOption('--approved-by <name>', 'who approved it: someone else')
    .requiredOption('--reason <text>', 'why')
    .option('--ref <ref>', "approve: the hold's code; impair: the instrument or trade")
    .option('--pct <pct>', 'impair: the write-down')
    .option(
      '--amount <amount>',
      'distribute: the amount a unit; approve: the NAV that is approved, by default that of the held day',
    )
    .option('--class-id <id>', 'distribute, split: the class')
    .option('--currency <code>', "distribute: the class's currency, if it is not in the fund's")
    .option('--new-units <units>', 'split: the units given for each of --old-units')
    .option('--old-units <units>', 'split: see --new-units')
    .option('--pay-date <date>', 'distribute: when it is paid', day)
    .option('--id <id>', 'by default it follows from the content, so that the same command twice is one decision')
    .action(decide);

  add(
    'verify [fund]',
    'strike the published days again from the recorded input alone, and report what differs',
    'verify',
    'verify MY-FUND --book my-book',
  ).action(verify);
}

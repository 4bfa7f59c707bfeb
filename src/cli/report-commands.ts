/** The commands that read what was struck: from the live servers, or with --book from a book. */
import { Argument, type Command, Option } from 'commander';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Conventions } from '../book/cells/cell';
import { readStatements } from '../book/statements/files';
import { csvOf } from '../book/writing';
import { sortedBy } from '../core/basics/collections';
import type { Day } from '../core/basics/days';
import { termsOn } from '../core/model/terms';
import { overdueDays } from '../engine/timetable';
import { EXPORT_FORMATS, exportDay, type ExportFormat } from '../formats/exports';
import { keepReconciliation } from '../kept/published';
import { hasStore } from '../kept/store';
import { atScale, printRecord } from '../records/printing';
import { largestLines, priceMoves } from '../reports/day-tables';
import { explanationOf } from '../reports/explanation';
import { asText, figure, signed } from '../reports/figures';
import { documentOf } from '../reports/pages/document';
import { reconciliationPage } from '../reports/pages/reconciliation';
import { type Published, statusOf } from '../reports/published';
import { reconcile } from '../reports/reconciliation/reconcile';
import type { Reconciliation } from '../reports/reconciliation/result';
import { registerOn } from '../reports/register';
import { struckDay, type StruckDay } from '../reports/struck-day';
import { day, json } from './options';
import { describeOpenPlan } from './outcome';
import { reading, reportCommand, type ReportFlags } from './reading';
import { count, say, sayJson, warn } from './terminal';

const onDay = (
  flags: ReportFlags,
  fundId: string,
  date: Day | undefined,
  report: (struck: StruckDay, published: Published) => Promise<void> | void,
): Promise<void> =>
  reading(flags, fundId, async (published) =>
    report(await struckDay(published, await statusOf(published, fundId), date), published),
  );

async function status(published: Published, fundId: string | undefined, flags: ReportFlags): Promise<void> {
  const statuses = fundId === undefined ? await published.statuses() : [await statusOf(published, fundId)];
  const funds = sortedBy(statuses, (fund) => fund.fundId).map((fund) => ({
    fundId: fund.fundId,
    lastStruck: fund.lastStruck ?? null,
    prices: fund.prices.map(({ classId, price }) => ({
      classId,
      price: atScale(price, termsOn(fund.history, fund.lastStruck ?? '').priceDecimals),
    })),
    holds: fund.holds.map(({ date, code, ref, message }) => ({ date, code, ref, message })),
    openPlan: fund.openPlan && printRecord('plan-statuses', fund.openPlan),
    overdue: flags.book === undefined || hasStore(flags.book) ? overdueDays(fund, Date.now()) : [],
  }));
  // It takes the right to read the inputs, which the rest of this report does not.
  for (const delay of (await published.delays?.().catch(() => [])) ?? []) warn(`Every strike waits: ${delay}`);
  if (flags.json) {
    sayJson(funds);
    return;
  }
  const rows = funds.map(({ lastStruck, prices, holds, overdue, ...fund }) => [
    fund.fundId,
    lastStruck ?? 'never',
    prices.map(({ classId, price }) => `${classId} ${price}`).join(', '),
    holds[0] ? `held on ${holds[0].date}` : 'not held',
    overdue.length > 1 ? `${overdue[0] ?? ''} to ${overdue.at(-1) ?? ''}` : (overdue[0] ?? 'none'),
  ]);
  console.log(asText({ header: ['Fund', 'Last struck', 'Prices', 'State', 'Overdue days'], rows }, ''));
  for (const fund of funds)
    for (const { date, code, message } of fund.holds) say(`${fund.fundId} ${date} ${code}: ${message}`);
  for (const { openPlan } of statuses) if (openPlan) say(describeOpenPlan(openPlan));
}

function explain(struck: StruckDay, asJson: boolean | undefined): void {
  const { moves, valuation } = struck;
  if (asJson) {
    sayJson({ ...explanationOf(struck), classes: moves.map((move) => printRecord('price-moves', move)) });
  } else if (moves.length === 0) say(`${valuation.fundId} has no earlier price to compare ${valuation.date} with.`);
  else console.log(`${asText(priceMoves(struck), '')}\n\n${asText(largestLines(struck), '')}`);
}

async function writeExport(format: ExportFormat, struck: StruckDay, out: string): Promise<void> {
  const files = await exportDay(format, struck);
  mkdirSync(out, { recursive: true });
  for (const { name, content } of files) {
    writeFileSync(join(out, name), content);
    say(join(out, name));
  }
  if (files.length === 0) say('No such order dealt on that day, so nothing was written.');
}

function tellReconciliation(
  { compared, breaks, explained, statementFaults, notCompared, confirms }: Reconciliation,
  file: string | undefined,
): void {
  say(`${count(compared, 'balance')} compared, ${count(breaks.length, 'break')}.`);
  const rows = breaks.map(({ kind, ref, ours, theirs, difference }) => [
    kind,
    ref,
    figure(ours),
    figure(theirs),
    signed(figure(difference)),
  ]);
  if (rows.length > 0) console.log(asText({ header: ['Kind', 'Of', 'Ours', 'Theirs', 'Difference'], rows }, ''));
  const lines = [
    ...breaks.flatMap(({ kind, ref, explanation }) =>
      explanation === undefined ? [] : `${kind} ${ref}: ${explanation}`,
    ),
    ...explained.map(
      ({ ref, ours, theirs, explanation = '' }) =>
        `No break: we have ${figure(ours)} of ${ref}, and they ${figure(theirs)}. ${explanation}`,
    ),
    ...statementFaults.map((fault) => `The statement does not add up. ${fault}`),
    ...notCompared.map((reason) => `Not compared: ${reason}`),
  ];
  const proved = `The bank's entries prove ${count(confirms.length, 'confirm row')}`;
  if (file !== undefined)
    lines.push(`${proved}. Check ${file}, and add it to the book under a name that starts with cash.`);
  else if (confirms.length > 0) lines.push(`${proved}. --confirms FILE writes them.`);
  if (lines.length > 0) say(...lines);
}

type ReconcileFlags = ReportFlags & Conventions & { readonly confirms?: string; readonly out?: string };

async function reconcileFiles(fundId: string, date: Day, files: string[], flags: ReconcileFlags): Promise<void> {
  const result = await reading(flags, fundId, async (published) => {
    await statusOf(published, fundId);
    return reconcile(published, fundId, date, readStatements(files, { ...flags, fundId, date }));
  });
  process.exitCode = result.breaks.length + result.statementFaults.length > 0 ? 2 : 0;
  const rows = result.confirms.map((row) => ({ ...row, version: undefined, cancelled: undefined }));
  if (flags.confirms !== undefined) writeFileSync(flags.confirms, csvOf('cash', rows), { flag: 'wx' });
  if (flags.out !== undefined) writeFileSync(flags.out, documentOf(reconciliationPage(result), 'Reconciliation'));
  if (flags.book !== undefined) await keepReconciliation(flags.book, result);
  if (flags.json) sayJson(result);
  else tellReconciliation(result, flags.confirms);
}

export function addReportCommands(program: Command): void {
  const report = (usage: string, description: string, ...examples: string[]): Command =>
    reportCommand(program, usage, description, ...examples);
  const lastDay = (): Argument => new Argument('[date]', 'by default the last day struck').argParser(day);

  report(
    'status [fund]',
    "show each fund's last struck day, what holds it, and the days that are overdue",
    'status',
    'status --book my-book --json',
  )
    .addOption(json())
    .action((fundId: string | undefined, flags: ReportFlags) =>
      reading(flags, undefined, (published) => status(published, fundId, flags)),
    );

  report('explain <fund>', 'say why the price moved since the day before', 'explain MY-FUND 2025-03-05 --book my-book')
    .addArgument(lastDay())
    .addOption(json())
    .action((fundId: string, date: Day | undefined, flags: ReportFlags) =>
      onDay(flags, fundId, date, (struck) => explain(struck, flags.json)),
    );

  report(
    'register <fund>',
    "list each investor's units and lots after a day's dealing",
    'register MY-FUND 2025-03-04 --investor INVESTOR-1',
  )
    .addArgument(lastDay())
    .option('--investor <id>', 'only this one')
    .addOption(json())
    .action((fundId: string, date: Day | undefined, flags: ReportFlags & { investor?: string }) =>
      onDay(flags, fundId, date, async ({ valuation, terms: { unitDecimals } }, published) => {
        const holders = (await registerOn(published, fundId, valuation.date)).filter(
          ({ investorId }) => (flags.investor ?? investorId) === investorId,
        );
        const rows = holders.flatMap(({ investorId, classId, units, lots }) =>
          lots.map((lot, index) => [
            ...(index === 0 ? [investorId, classId, figure(units, unitDecimals)] : ['', '', '']),
            lot.since,
            figure(lot.units, unitDecimals),
          ]),
        );
        if (flags.json) sayJson({ fundId, date: valuation.date, holders });
        else console.log(asText({ header: ['Investor', 'Class', 'Units', 'Lot of', 'Units in it'], rows }, ''));
      }),
    );

  report(
    'reconcile <fund>',
    "compare a day's holdings, cash and units with a custodian's, a bank's or a registrar's statement",
    'reconcile MY-FUND 2025-03-04 custodian.csv',
  )
    .argument('<date>', 'a struck day, or the opening date', day)
    .argument('<files...>', 'camt.053, semt.002, semt.003, MT535, or a table')
    .addOption(new Option('--decimal-mark <mark>', 'if the file does not show it').choices(['.', ',']))
    .addOption(new Option('--date-order <order>', 'if the file does not show it').choices(['day-first', 'month-first']))
    .option(
      '--confirms <file>',
      "write the confirm rows that the bank's entries prove, as CSV, to be checked and added to the book",
    )
    .option('--out <file>', 'write it as a page that prints')
    .addOption(json())
    .action(reconcileFiles);

  report(
    'export',
    'write a day as ISO 20022, as FundsXML, or as an Excel workbook',
    'export xlsx MY-FUND 2025-03-04 --out packs --book my-book',
  )
    .addArgument(new Argument('<format>').choices(EXPORT_FORMATS))
    .argument('<fund>')
    .addArgument(lastDay())
    .option('--out <dir>', 'where the files go', '.')
    .action((format: ExportFormat, fundId: string, date: Day | undefined, flags: ReportFlags & { out: string }) =>
      onDay(flags, fundId, date, (struck) => writeExport(format, struck, flags.out)),
    );
}

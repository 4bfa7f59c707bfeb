/** The commands that read what was struck: from the live servers, or with --book from a book. */
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Argument, Option, type Command } from 'commander';
import { readBook } from '../book/book';
import type { BookSettings } from '../book/row';
import { runBook } from '../book/run';
import { sortedBy } from '../core/basics/collections';
import type { Day } from '../core/basics/days';
import { termsOn } from '../core/model/terms';
import { overdueDays } from '../engine/timetable';
import { fundsXml } from '../formats/fundsxml-export';
import { confirmations, priceReport } from '../formats/iso20022-reports';
import { navPack } from '../formats/nav-pack';
import { atScale, printRecord } from '../records/printing';
import { largestGains, largestLines, priceMoves } from '../reports/day-tables';
import { asText, figure, signed } from '../reports/figures';
import { Collection, statusOf, type Published } from '../reports/published';
import { readStatement, reconcile } from '../reports/reconcile';
import { registerOn } from '../reports/register';
import { struckDay, type StruckDay } from '../reports/struck-day';
import { command, day, json, settingsOf, withServers, type ServerFlags } from './options';
import { count, say, sayJson, warn, withProgress } from './terminal';

type ReportFlags = ServerFlags & { readonly book?: string; readonly json?: boolean };

async function reading(
  flags: ReportFlags,
  fundId: string | undefined,
  report: (published: Published) => Promise<void>,
): Promise<void> {
  if (flags.book === undefined) {
    const { withLivePublished } = await import('../stream/client/published.js');
    await withLivePublished(settingsOf(flags), report);
    return;
  }
  const book = readBook(flags.book);
  const collection = new Collection(Infinity, fundId ?? '');
  const engine = await withProgress('Striking', (onProgress) => runBook(book, { publish: collection.add, onProgress }));
  await report(collection.published(engine.store));
}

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
    overdue: flags.book === undefined ? overdueDays(fund, Date.now()) : [],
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
}

function explain(struck: StruckDay, asJson: boolean | undefined): void {
  const { moves, lines, valuation } = struck;
  if (asJson) {
    const largest = largestGains(lines).map(({ line: { ref, name }, gain }) => ({ ref, name, gain }));
    sayJson({ classes: moves.map((move) => printRecord('price-moves', move)), largestLines: largest });
  } else if (moves.length === 0) say(`${valuation.fundId} has no earlier price to compare ${valuation.date} with.`);
  else console.log(`${asText(priceMoves(struck), '')}\n\n${asText(largestLines(struck), '')}`);
}

const FORMATS: Record<string, (struck: StruckDay) => Promise<Buffer[]> | string[]> = {
  'reda.001': (struck) => [priceReport(struck, new Date())],
  'setr.012': (struck) => confirmations(struck, 'subscribe', new Date()),
  'setr.006': (struck) => confirmations(struck, 'redeem', new Date()),
  fundsxml: (struck) => [fundsXml(struck, new Date())],
  xlsx: async (struck) => [await navPack(struck)],
};

async function exportDay(format: string, struck: StruckDay, out: string): Promise<void> {
  const files = (await FORMATS[format]?.(struck)) ?? [];
  const stem = `${struck.valuation.fundId.replaceAll(/[^\p{L}\p{N}_-]/gu, '_')}-${struck.valuation.date}`;
  mkdirSync(out, { recursive: true });
  for (const [index, content] of files.entries()) {
    const name =
      format === 'xlsx' ? `${stem}.xlsx` : `${stem}-${format}${format.startsWith('setr') ? `-${index + 1}` : ''}.xml`;
    writeFileSync(join(out, name), content);
    say(join(out, name));
  }
  if (files.length === 0) say('No such order dealt on that day, so nothing was written.');
}

export function addReportCommands(program: Command): void {
  const report = (usage: string, description: string, ...examples: string[]): Command =>
    withServers(
      command(program, usage, description, ...examples).option(
        '--book <dir>',
        'value this book, instead of asking the servers',
      ),
    );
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
    "compare a day's holdings, cash and units with a custodian's or registrar's file",
    'reconcile MY-FUND 2025-03-04 custodian.csv',
  )
    .argument('<date>', 'a struck day', day)
    .argument('<file>', 'with the columns kind (position, cash or units), ref, classId, quantity, amount and currency')
    .addOption(new Option('--decimal-mark <mark>', 'if the file does not show it').choices(['.', ',']))
    .addOption(new Option('--date-order <order>', 'if the file does not show it').choices(['day-first', 'month-first']))
    .addOption(json())
    .action((fundId: string, date: Day, file: string, flags: ReportFlags & BookSettings) =>
      onDay(flags, fundId, date, async (struck, published) => {
        const statement = readStatement(file, flags);
        const holders = statement.some(({ kind }) => kind === 'units') ? await registerOn(published, fundId, date) : [];
        const { compared, breaks } = reconcile(struck, holders, statement);
        const rows = breaks.map(({ kind, ref, ours, theirs, difference }) => [
          kind,
          ref,
          figure(ours),
          figure(theirs),
          signed(figure(difference)),
        ]);
        process.exitCode = breaks.length > 0 ? 2 : 0;
        if (flags.json) sayJson({ fundId, date, compared, breaks });
        else say(`${count(compared, 'balance')} compared, ${count(breaks.length, 'break')}.`);
        if (!flags.json && rows.length > 0)
          console.log(asText({ header: ['Kind', 'Of', 'Ours', 'Theirs', 'Difference'], rows }, ''));
      }),
    );

  report(
    'export',
    'write a day as ISO 20022, as FundsXML, or as an Excel workbook',
    'export xlsx MY-FUND 2025-03-04 --out packs --book my-book',
  )
    .addArgument(new Argument('<format>').choices(Object.keys(FORMATS)))
    .argument('<fund>')
    .addArgument(lastDay())
    .option('--out <dir>', 'where the files go', '.')
    .action((format: string, fundId: string, date: Day | undefined, flags: ReportFlags & { out: string }) =>
      onDay(flags, fundId, date, (struck) => exportDay(format, struck, flags.out)),
    );
}

/** The commands that need nothing but Node. */
import { existsSync, mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Command } from 'commander';
import { readBook } from '../book/book';
import { BookError } from '../book/faults';
import { outputFiles } from '../book/output-files';
import { runBook } from '../book/run';
import { filesOf, writeBook } from '../book/writing';
import { ZERO } from '../core/basics/decimal';
import type { Events } from '../core/model/events';
import { countInOpening } from '../engine/days/first-day';
import { collecting } from '../engine/in-process';
import { DEFAULT_POLICY } from '../engine/intake/arrivals';
import { FundState } from '../engine/state/fund-state';
import { importFundsXml } from '../formats/fundsxml/import';
import { proofOf } from '../formats/fundsxml/proof';
import { Collection } from '../reports/collection';
import { settledOrders, sixSteps } from '../reports/day-tables';
import { asText, figure } from '../reports/figures';
import { REPORT_LIMITS, writeReport } from '../reports/pages/report';
import type { Published } from '../reports/published';
import { struckDay } from '../reports/struck-day';
import { demoBook } from '../samples/demo';
import { STARTER_BOOK } from '../samples/starter';
import { describeFiles } from './files-read';
import { command, json, keepDays } from './options';
import { fundsAfter, Outcome } from './outcome';
import { count, say, sayJson, withProgress } from './terminal';

async function runInto(
  path: string,
  out: string,
  days: number,
): Promise<{ published: Published; tell: (asJson: boolean) => number }> {
  const book = await withProgress('Reading', (onProgress) => readBook(path, { onProgress }));
  const files = outputFiles(out);
  const collection = new Collection(REPORT_LIMITS.rows);
  const outcome = new Outcome();
  const publish = (events: Events): void => {
    for (const take of [files.write, collection.add, outcome.add]) take(events);
  };
  const engine = await withProgress('Striking', (onProgress) =>
    runBook(book, { policy: { ...DEFAULT_POLICY, keepDays: days }, publish, onProgress }),
  );
  files.close();
  const published = collection.published(engine);
  await writeReport(published, collection, { kind: 'run', book: path }, out);
  const statuses = engine.store.statuses();
  let inOpeningBalances = 0;
  for (const { fundId } of statuses)
    inOpeningBalances += await countInOpening(await FundState.open(fundId, engine.store));
  function tell(asJson: boolean): number {
    if (!asJson) say(...describeFiles(book.files));
    return outcome.tell(
      { ...fundsAfter(statuses), inOpeningBalances },
      out,
      asJson ? { files: book.files } : undefined,
    );
  }
  return { published, tell };
}

async function demo({ out = mkdtempSync(join(tmpdir(), 'navstrike-demo-')) }: { out?: string }): Promise<void> {
  const book = join(out, 'book');
  const outputs = join(out, 'out');
  writeBook(book, filesOf(demoBook()));
  const { published, tell } = await runInto(book, outputs, DEFAULT_POLICY.keepDays);
  for (const status of await published.statuses()) {
    const day = await struckDay(published, status);
    say(`${day.terms.name ?? ''} (${status.fundId}), ${day.valuation.date}`, '');
    console.log(`${asText(sixSteps(day))}\n\n${asText(settledOrders(day))}\n`);
  }
  process.exitCode = tell(false);
  say(`The book, whose figures are all made up, is in ${book}`, `Open ${join(outputs, 'report.html')} in a browser.`);
}

async function importFile(file: string, folder: string, options: { json?: boolean }): Promise<void> {
  if (!existsSync(file)) throw new BookError([`${file}: there is no such file.`]);
  const { draft, funds, notes } = importFundsXml(file);
  writeBook(folder, filesOf(draft));
  const { events, publish } = collecting();
  await runBook(readBook(folder), { publish });
  const results = funds.map((fund) => proofOf(fund, events));
  process.exitCode = results.every(({ agrees }) => agrees) ? 0 : 2;
  if (options.json) {
    sayJson({ book: folder, funds: results, notes });
    return;
  }
  say(`Wrote ${count(funds.length, 'fund')} with ${count(draft.instruments?.length ?? 0, 'instrument')} to ${folder}`);
  for (const { fundId, date, statedNav, nav, agrees, reasons } of results) {
    const same =
      agrees && statedNav?.eq(nav ?? ZERO)
        ? 'the same'
        : `${figure(nav, 2)}${agrees ? ", the same to the file's rounding" : ''}`;
    say(
      `${fundId} on ${date}: the file's NAV is ${figure(statedNav, 2) || 'not stated'}, and the book ${nav ? `gives ${same}` : 'is held'}.`,
      ...reasons.map((reason) => `  ${reason}`),
    );
  }
  say(...notes, `Next: navstrike strike ${folder} --draft`);
}

export function addBookCommands(program: Command): void {
  command(
    program,
    'run <book>',
    'value a book in one process, and write each output as CSV, and report.html',
    'run my-book --out out',
  )
    .requiredOption('--out <dir>', 'where the outputs go')
    .addOption(keepDays())
    .addOption(json())
    .action(async (book: string, options: { out: string; keepDays: number; json?: boolean }) => {
      process.exitCode = (await runInto(book, options.out, options.keepDays)).tell(options.json ?? false);
    });

  command(
    program,
    'demo',
    'write a sample book of five funds, value its year, and show the last day',
    'demo',
    'demo --out navstrike-demo',
  )
    .option('--out <dir>', 'where the book and its outputs go; by default a temporary folder')
    .action(demo);

  command(program, 'init [book]', 'write a small commented book to start from', 'init my-book').action(
    (book: string | undefined = 'book') => {
      writeBook(book, STARTER_BOOK);
      say(`Wrote a book to ${book}. Put your own fund into its files, and then:`, `  navstrike strike ${book} --draft`);
    },
  );

  command(
    program,
    'import <file> <book>',
    "write a book from a FundsXML 4 portfolio, and check it against the file's NAV",
    'import portfolio.xml my-book',
  )
    .addOption(json())
    .action(importFile);
}

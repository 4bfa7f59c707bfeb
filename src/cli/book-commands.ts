/** The commands that need nothing but Node. */
import type { Command } from 'commander';
import { existsSync, mkdtempSync } from 'node:fs';
import { availableParallelism, tmpdir } from 'node:os';
import { join } from 'node:path';
import { readBook } from '../book/book';
import { BookError } from '../book/faults';
import { runBook } from '../book/run';
import { filesOf, writeBook } from '../book/writing';
import { ZERO } from '../core/basics/decimal';
import { collecting } from '../engine/in-process';
import { DEFAULT_POLICY } from '../engine/intake/arrivals';
import { importFundsXml } from '../formats/fundsxml/import';
import { proofOf } from '../formats/fundsxml/proof';
import { settledOrders, sixSteps } from '../reports/day-tables';
import { asText, figure } from '../reports/figures';
import { struckDay } from '../reports/struck-day';
import { demoBook } from '../samples/demo';
import { STARTER_BOOK } from '../samples/starter';
import { command, json, keepDays, threads } from './options';
import { run, runWhole } from './run';
import { count, say, sayJson } from './terminal';

async function demo({ out = mkdtempSync(join(tmpdir(), 'navstrike-demo-')) }: { out?: string }): Promise<void> {
  const book = join(out, 'book');
  const outputs = join(out, 'out');
  writeBook(book, filesOf(demoBook()));
  const { published, tell } = await runWhole({ book, out: outputs, keepDays: DEFAULT_POLICY.keepDays });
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
    .addOption(threads("that value a large book's funds side by side", Math.min(availableParallelism(), 8)))
    .addOption(json())
    .action(async (book: string, flags: { out: string; keepDays: number; threads: number; json?: boolean }) => {
      const { tell } = await run({ book, out: flags.out, keepDays: flags.keepDays }, flags.threads);
      process.exitCode = tell(flags.json ?? false);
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

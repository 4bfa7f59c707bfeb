/** What a fund reports beside its price: statements, published figures, and the test of trades before they are made. */

import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, extname } from 'node:path';
import type { Command } from 'commander';
import { BookError } from '../book/faults';
import { readProposedTrades } from '../book/proposed-trades';
import type { Day } from '../core/basics/days';
import { termsOn } from '../core/model/terms';
import { statementWorkbook } from '../formats/workbook';
import { fundStatement } from '../reports/accounts/fund-statement';
import { investorStatement } from '../reports/accounts/investor-statement';
import { fundPaper, gridOf, investorPaper, type Paper } from '../reports/accounts/sheets';
import { limitsGrid } from '../reports/day-tables';
import { asText } from '../reports/figures';
import { documentOf } from '../reports/pages/document';
import { paperPage } from '../reports/pages/statement';
import { figuresGrid, figuresOn } from '../reports/performance/figures';
import { statusOf } from '../reports/published';
import { checkTrades } from '../reports/trade-check';
import { day, json } from './options';
import { reading, reportCommand, type ReportFlags } from './reading';
import { count, say, sayJson } from './terminal';

type StatementFlags = ReportFlags & { readonly investor?: string; readonly out?: string };

async function writePaper(paper: Paper, path: string): Promise<void> {
  const extension = extname(path).toLowerCase();
  if (extension !== '.xlsx' && extension !== '.html')
    throw new BookError([`${path}: a statement is written as .xlsx or as .html.`]);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(
    path,
    extension === '.xlsx' ? await statementWorkbook(paper) : documentOf(paperPage(paper), 'Statement'),
  );
}

const statement = (fundId: string, from: Day, to: Day, flags: StatementFlags): Promise<void> =>
  reading(flags, fundId, async (published) => {
    const { investor, out } = flags;
    const result =
      investor === undefined
        ? await fundStatement(published, fundId, from, to)
        : await investorStatement(published, fundId, investor, from, to);
    const terms = termsOn((await statusOf(published, fundId)).history, result.to);
    const paper = 'investorId' in result ? investorPaper(result, terms) : fundPaper(result, terms);
    if (out !== undefined) await writePaper(paper, out);
    if (flags.json) sayJson(result);
    else if (out !== undefined) say(...paper.notes, out);
    else
      say(
        paper.title,
        paper.subtitle,
        ...paper.notes,
        ...paper.sheets.flatMap((sheet) => ['', sheet.title, ...asText(gridOf(sheet)).split('\n')]),
      );
  });

const figures = (fundId: string, date: Day, flags: ReportFlags): Promise<void> =>
  reading(flags, fundId, async (published) => {
    const result = await figuresOn(published, fundId, date);
    if (flags.json) sayJson(result);
    else
      say(
        ...asText(figuresGrid(result), '').split('\n'),
        '',
        "Returns are not annualised. The risk classes are this date's: a published one changes only after four months.",
      );
  });

const check = (fundId: string, file: string, flags: ReportFlags): Promise<void> =>
  reading(flags, fundId, async (published) => {
    const result = await checkTrades(published, fundId, (terms) => readProposedTrades(file, terms, flags.book));
    const { date, trades, breaches } = result;
    process.exitCode = breaches.length > 0 ? 2 : 0;
    if (flags.json) sayJson(result);
    else if (breaches.length === 0)
      say(`${count(trades, 'trade')}, at the prices of ${date}: no breach would be made or deepened.`);
    else
      say(
        `${count(trades, 'trade')}, at the prices of ${date}, would make or deepen these breaches:`,
        ...asText(limitsGrid(breaches)).split('\n'),
      );
  });

export function addAccountCommands(program: Command): void {
  reportCommand(
    program,
    'statement <fund>',
    "give a period's changes in the NAV, net assets, portfolio and trial balance; or one investor's deals",
    'statement MY-FUND 2025-01-01 2025-12-31 --book my-book --out 2025.xlsx',
    'statement MY-FUND 2025-01-01 2025-12-31 --investor INVESTOR-1',
  )
    .argument('<from>', 'the first day', day)
    .argument('<to>', 'the last day', day)
    .option('--investor <id>', "this investor's statement")
    .option('--out <file>', 'write it as a workbook (.xlsx), or as a page that prints (.html)')
    .addOption(json())
    .action(statement);
  reportCommand(
    program,
    'figures <fund>',
    "give each class's returns, ongoing charges and risk classes",
    'figures MY-FUND 2025-12-31 --book my-book',
  )
    .argument('<date>', 'the day that they are for', day)
    .addOption(json())
    .action(figures);
  reportCommand(
    program,
    'check-trades <fund> <file>',
    'test a table of trades against the limits before they are made',
    'check-trades MY-FUND proposed.csv --book my-book',
  )
    .addOption(json())
    .action(check);
}

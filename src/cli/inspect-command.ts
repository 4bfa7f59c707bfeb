/** `navstrike inspect`, and what it tells. */
import type { Command } from 'commander';
import { inspectFile, type Inspection, type TableLayout } from '../book/inspection';
import { nameOfSheet } from '../book/sources';
import { Decimal } from '../core/basics/decimal';
import { quoted } from '../records/limits';
import { asText } from '../reports/figures';
import { command, json } from './options';
import { count, firstOf, say, sayJson } from './terminal';

const SHOWN = 10;
const SEPARATORS: Readonly<Record<string, string>> = { ',': 'commas', ';': 'semicolons', '\t': 'tabs', '|': 'bars' };

function describeTable({
  encoding,
  separator,
  headerLine,
  rows,
  decimalMark,
  dateOrder,
  columns,
}: TableLayout): string[] {
  const facts = [
    encoding,
    SEPARATORS[separator],
    `the header in line ${headerLine}`,
    count(rows, 'row'),
    decimalMark && `"${decimalMark}" as the decimal mark`,
    dateOrder,
  ];
  const grid = columns.map(({ name, field = '', values }) => [name, field, values.slice(0, 3).map(quoted).join(', ')]);
  return [
    `It has: ${facts.filter(Boolean).join(', ')}.`,
    '',
    ...asText({ header: ['Column', 'Field', 'Values'], rows: grid }).split('\n'),
  ];
}

function describe({
  file,
  sheet,
  as,
  remark,
  records,
  firstRecords,
  refused,
  faults,
  table,
  entry,
}: Inspection): string[] {
  const verdict =
    faults.length > 0
      ? 'would stop the book'
      : as
        ? `is read as ${as}: ${count(records, 'record')}, and ${refused.length} refused`
        : 'is not read';
  const shown = (value: unknown): string =>
    value instanceof Decimal || typeof value === 'string' ? value.toString() : JSON.stringify(value);
  const examples = firstRecords.map(
    (record) =>
      `  ${Object.entries(record)
        .map(([name, value]) => `${name} ${shown(value)}`)
        .join(', ')}`,
  );
  return [
    `${nameOfSheet(file, sheet)} ${verdict}${remark === undefined ? '' : ` (${remark})`}.`,
    ...firstOf([...faults, ...refused], SHOWN).map((problem) => `  ${problem}`),
    ...(table ? describeTable(table) : []),
    ...(examples.length > 0 ? ['', 'Its first records:', ...examples] : []),
    ...(entry === undefined
      ? []
      : ['', 'An entry for book.yaml to start from. Check each line of it:', '', ...entry.split('\n')]),
  ];
}

export function addInspectCommand(program: Command): void {
  command(
    program,
    'inspect <file>',
    'show how a file would be read, and an entry for book.yaml to start from',
    'inspect my-book/broker/march.csv',
  )
    .addOption(json())
    .action((path: string, flags: { json?: boolean }) => {
      const inspections = inspectFile(path);
      if (flags.json) sayJson(inspections);
      else say(...inspections.flatMap(describe));
    });
}

/** All the CSV that navstrike writes. */
import { printerOf, type Print } from '../records/printing';
import type { Field } from '../records/schemas';

const NEEDS_CARE = /^[=+\-@\t\r ]|[",\n\r]| $/;

/** Text that a spreadsheet would run as a formula gets an apostrophe in front, which keeps it text. */
export function csvText(text: string): string {
  if (!NEEDS_CARE.test(text)) return text;
  return `"${/^[=+\-@\t\r]/.test(text) ? "'" : ''}${text.replaceAll('"', '""')}"`;
}

export const csvHeader = (fields: readonly Field[]): string => `${fields.map(({ name }) => name).join()}\n`;

const printText: Print = (text) => csvText(text as string);

interface Column {
  readonly name: keyof object;
  readonly print: Print;
}

function lineOf(record: object, columns: readonly Column[]): string {
  const cells = new Array<string>(columns.length);
  let index = 0;
  for (const { name, print } of columns) {
    const value: unknown = record[name];
    cells[index++] = value === undefined ? '' : print(value, record);
  }
  return cells.join();
}

/** A line for each record. `printerFor` prints what is not text; an absent value is empty. */
export function csvRows(fields: readonly Field[], records: Iterable<object>, printerFor = printerOf): string {
  const columns = fields.map((field) => ({
    name: field.name as keyof object,
    print: field.type.is === 'string' ? printText : printerFor(field),
  }));
  const lines: string[] = [];
  for (const record of records) lines.push(lineOf(record, columns));
  return lines.length === 0 ? '' : `${lines.join('\n')}\n`;
}

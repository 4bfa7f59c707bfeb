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

/** A line for each record. `printerFor` prints what is not text; an absent value is empty. */
export function csvRows(fields: readonly Field[], records: readonly object[], printerFor = printerOf): string {
  const columns = fields.map((field): [string, Print] => [
    field.name,
    field.type.is === 'string' ? (text) => csvText(String(text)) : printerFor(field),
  ]);
  const cellOf = (record: object, [name, print]: [string, Print]): string => {
    const value: unknown = record[name as keyof object];
    return value === undefined ? '' : print(value, record);
  };
  return records.map((record) => `${columns.map((column) => cellOf(record, column)).join()}\n`).join('');
}

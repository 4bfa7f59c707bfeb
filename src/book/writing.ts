import { existsSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { stringify } from 'yaml';
import type { Decimal } from '../core/basics/decimal';
import type { InputKind } from '../core/model/events';
import { shapeOf } from '../records/schemas';
import { csvHeader, csvRows } from './csv-writer';
import { BookError } from './faults';
import { RECORDED_AT } from './row';

export type Cells = Readonly<Record<string, string | number | boolean | Decimal | undefined>>;

/** A book before it is written: each kind's rows, with their values as a file has them. */
export type BookDraft = { funds: object[] } & { [K in Exclude<InputKind, 'funds'>]?: Cells[] };

/** Only the columns that are used, in the schema's order. */
export function csvOf(kind: InputKind, rows: readonly Cells[]): string {
  const used = [...shapeOf(kind).fields, RECORDED_AT].filter(
    ({ name }) => rows.length === 0 || rows.some((row) => row[name] !== undefined),
  );
  return csvHeader(used) + csvRows(used, rows, () => String);
}

const asText = (value: unknown): unknown =>
  JSON.parse(
    JSON.stringify(value, (_, item: unknown) =>
      typeof item === 'number' || typeof item === 'boolean' ? String(item) : item,
    ),
  );

export function filesOf({ funds, ...tables }: BookDraft): Record<string, string> {
  const csvs = Object.entries(tables).flatMap(([kind, rows]) =>
    rows.length > 0 ? [[`${kind}.csv`, csvOf(kind as InputKind, rows)] as const] : [],
  );
  return {
    ...(funds.length > 0 && { 'funds.yaml': stringify(asText(funds), { schema: 'failsafe' }) }),
    ...Object.fromEntries(csvs),
  };
}

/** Never over what is there. */
export function writeBook(folder: string, files: Readonly<Record<string, string>>): void {
  if (existsSync(folder) && readdirSync(folder).length > 0)
    throw new BookError([`${folder} is not empty. Name a new folder for the book.`]);
  mkdirSync(folder, { recursive: true });
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
}

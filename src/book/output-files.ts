import { appendFileSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { getOrCreate } from '../core/basics/collections';
import type { Events, OutputKind } from '../core/model/events';
import { joinerOf, type Print } from '../records/builder';
import { printerOf } from '../records/printing';
import { OUTPUT_KINDS, shapeOf, type Field, type RecordKind } from '../records/schemas';

const NEEDS_CARE = /^[=+\-@\t\r ]|[",\n\r]| $/;

/** Text that a spreadsheet would run as a formula gets an apostrophe in front, which keeps it text. */
export function csvText(text: string): string {
  if (!NEEDS_CARE.test(text)) return text;
  return `"${/^[=+\-@\t\r]/.test(text) ? "'" : ''}${text.replaceAll('"', '""')}"`;
}

export const csvHeader = (kind: RecordKind): string =>
  `${shapeOf(kind)
    .fields.map(({ name }) => name)
    .join()}\n`;

/** Down a column most texts are the one above, which need not be looked through again. */
function textColumn(): Print {
  let above = '' as unknown;
  let cell = '';
  return (text) => (text === above ? cell : (cell = csvText((above = text) as string)));
}

const rowPrinters = new Map<RecordKind, (record: object) => string>();

export function csvRows(kind: RecordKind, records: readonly object[]): string {
  const columnOf = (field: Field): [string, Print] => [
    field.name,
    field.type.is === 'string' ? textColumn() : printerOf(field),
  ];
  const print = getOrCreate(rowPrinters, kind, () => joinerOf(new Map(shapeOf(kind).fields.map(columnOf))));
  return records.length === 0 ? '' : `${records.map(print).join('\n')}\n`;
}

const FLUSH_AT = 1 << 16;

/** One `<name>.csv` for each output, written as the events come so that a large book's are never all in memory. */
export function outputFiles(folder: string): { write: (events: Events) => void; close: () => void } {
  mkdirSync(folder, { recursive: true });
  const pathOf = (kind: OutputKind): string => join(folder, `${kind}.csv`);
  for (const kind of OUTPUT_KINDS) writeFileSync(pathOf(kind), csvHeader(kind));
  const waiting = new Map<OutputKind, string>();
  const flush = (least: number): void => {
    for (const [kind, text] of waiting) {
      if (text.length < least) continue;
      appendFileSync(pathOf(kind), text);
      waiting.delete(kind);
    }
  };
  return {
    write(events) {
      for (const kind of OUTPUT_KINDS)
        if (events[kind].length > 0) waiting.set(kind, (waiting.get(kind) ?? '') + csvRows(kind, events[kind]));
      flush(FLUSH_AT);
    },
    close: () => flush(0),
  };
}

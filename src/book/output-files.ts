import {
  appendFileSync,
  closeSync,
  mkdirSync,
  openSync,
  readSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import type { Instant } from '../core/basics/days';
import type { EventLists, OutputKind } from '../core/model/events';
import { OUTPUT_KINDS, shapeOf } from '../records/schemas';
import { csvHeader, csvRows } from './csv-writer';

const FLUSH_AT = 1 << 16;
const COPY_BYTES = 1 << 20;

const unfinished = (folder: string, kind: OutputKind, part = 0): string => join(folder, `.${kind}.csv.part${part}`);

/** Where each output of a part of a book ended after one step, in the order of `OUTPUT_KINDS`. */
export interface StepEnd {
  readonly at: Instant;
  readonly sizes: readonly number[];
}

export interface OutputFiles {
  readonly write: (events: EventLists) => void;
  /** Writes what waits, and gives each file's size. */
  readonly flush: () => number[];
  readonly close: () => void;
}

/**
 * One `<name>.csv` for each output, written as the events come so that a large book's are never all in memory. Each takes
 * the place of the last only once it is whole. Those of a `part`, from 1, have no header, and wait for `joinOutputs`.
 */
export function outputFiles(folder: string, part = 0): OutputFiles {
  mkdirSync(folder, { recursive: true });
  const pathOf = (kind: OutputKind): string => unfinished(folder, kind, part);
  for (const kind of OUTPUT_KINDS) writeFileSync(pathOf(kind), part === 0 ? csvHeader(shapeOf(kind).fields) : '');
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
        if (events[kind].length > 0)
          waiting.set(kind, (waiting.get(kind) ?? '') + csvRows(shapeOf(kind).fields, events[kind]));
      flush(FLUSH_AT);
    },
    flush() {
      flush(0);
      return OUTPUT_KINDS.map((kind) => statSync(pathOf(kind)).size);
    },
    close() {
      flush(0);
      for (const kind of OUTPUT_KINDS) renameSync(pathOf(kind), join(folder, `${kind}.csv`));
    },
  };
}

function appendBytes(to: string, from: string, start: number, end: number, buffer: Buffer): void {
  const file = openSync(from, 'r');
  for (let position = start, size = 1; position < end && size > 0; position += size) {
    size = readSync(file, buffer, 0, Math.min(buffer.length, end - position), position);
    appendFileSync(to, buffer.subarray(0, size));
  }
  closeSync(file);
}

/** Makes the outputs from those of the parts, step by step, as one thread would have written them. */
export function joinOutputs(folder: string, parts: readonly (readonly StepEnd[])[]): void {
  const whole = outputFiles(folder);
  const steps = parts
    .flatMap((ends, index) => ends.map((end, step) => ({ ...end, part: index + 1, starts: ends[step - 1]?.sizes })))
    .sort((a, b) => (a.at < b.at ? -1 : a.at > b.at ? 1 : 0));
  const buffer = Buffer.allocUnsafe(COPY_BYTES);
  for (const [column, kind] of OUTPUT_KINDS.entries()) {
    for (const { part, starts, sizes } of steps) {
      const start = starts?.[column] ?? 0;
      const end = sizes[column] ?? 0;
      if (end > start) appendBytes(unfinished(folder, kind), unfinished(folder, kind, part), start, end, buffer);
    }
  }
  whole.close();
}

export function removeParts(folder: string, count: number): void {
  for (let part = 1; part <= count; part++)
    for (const kind of OUTPUT_KINDS) rmSync(unfinished(folder, kind, part), { force: true });
}

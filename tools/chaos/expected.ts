/** Writes the events that `run` gives for a book, one JSON text a line. It runs beside the faults, on the time that they leave. */
import { appendFileSync } from 'node:fs';
import { constants, setPriority } from 'node:os';
import { readBook } from '../../src/book/book';
import { runBook } from '../../src/book/run';
import { OUTPUT_KINDS } from '../../src/records/schemas';
import { lineOf } from './comparison';

const [book = '', file = ''] = process.argv.slice(2);
setPriority(constants.priority.PRIORITY_LOW);
void runBook(readBook(book), {
  publish(events) {
    const lines = OUTPUT_KINDS.flatMap((kind) => events[kind].map((event) => lineOf(kind, event)));
    appendFileSync(file, lines.map((line) => `${JSON.stringify(line)}\n`).join(''));
  },
});

import Papa from 'papaparse';
import { BookError } from './faults';
import { findHeader, HEADER_WITHIN, type Table } from './table';

const DELIMITERS = [',', ';', '\t', '|'];

/** The delimiter is the one that makes the most of the header's names known. */
export function parseCsv(text: string, name: string, isKnown: (name: string) => boolean): Table {
  const score = (delimiter: string): number =>
    findHeader(
      Papa.parse<string[]>(text.slice(0, 1 << 16), { delimiter, newline: '\n', preview: HEADER_WITHIN }).data,
      isKnown,
    ).known;
  const delimiter = DELIMITERS.reduce((best, other) => (score(other) > score(best) ? other : best));
  // People put a space after the delimiter, which would keep a quote that follows from opening its cell.
  const body = text.includes(`${delimiter} "`)
    ? text.replaceAll(new RegExp(`("(?:[^"]|"")*")|(?<=[${delimiter}]) +(?=")`, 'g'), '$1')
    : text;
  const { data: rows, errors } = Papa.parse<string[]>(body, { delimiter, newline: '\n' });

  let lines: number[] | undefined;
  if (body.includes('"')) {
    let line = 1;
    lines = rows.map((row) => {
      const first = line++;
      for (const cell of row) if (cell.includes('\n')) line += cell.split('\n').length - 1;
      return first;
    });
  }
  const lineOf = (row: number): number => lines?.[row] ?? row + 1;
  const [error] = errors;
  if (error)
    throw new BookError([
      `${name} line ${lineOf(error.row ?? 0)}: a quoted cell is not closed properly. A quote inside one is written twice.`,
    ]);
  return { rows, lineOf, separator: delimiter };
}

import Papa from 'papaparse';
import { BookError } from './faults';
import { findHeader, HEADER_WITHIN, rowsFrom, type Table, type TableRow } from './table';
import { checkedSize, encodingOfFile, FILE_LIMITS, linesOf } from './text-files';

const SEPARATORS = [',', ';', '\t', '|'];

/** A quote that is still open after so many characters was never meant to be. */
const LONGEST_QUOTED = 2 << 20;

/** The separator is the one that makes the most of the header's names known. */
function separatorOf(start: string, isKnown: (name: string) => boolean): string {
  const score = (delimiter: string): number => {
    const { data } = Papa.parse<string[]>(start, { delimiter, newline: '\n', preview: HEADER_WITHIN });
    return findHeader(
      data.map((cells, line) => ({ cells, line })),
      isKnown,
    ).known;
  };
  return SEPARATORS.reduce((best, other) => (score(other) > score(best) ? other : best));
}

/** People put a space after the separator, which would keep a quote that follows from opening its cell. */
const withoutSpaceBeforeQuotes = (text: string, separator: string): string =>
  text.includes(`${separator} "`)
    ? text.replaceAll(new RegExp(`("(?:[^"]|"")*")|(?<=[${separator}]) +(?=")`, 'g'), '$1')
    : text;

const startOfRow = (text: string, row: number, options: Papa.ParseConfig<string[]>): number =>
  row === 0 ? 0 : Papa.parse<string[]>(text, { ...options, preview: row }).meta.cursor;

export function readCsv(path: string, name: string, isKnown: (name: string) => boolean, legacy?: string): Table {
  const size = checkedSize(path, FILE_LIMITS.table);
  const encoding = encodingOfFile(path, name, legacy);
  const [first] = linesOf(path, name, encoding);
  const separator = separatorOf(first?.text.slice(0, 1 << 16) ?? '', isKnown);

  function* rows(): Generator<TableRow> {
    let line = 1;
    let open = '';
    for (const { text: more, start } of linesOf(path, name, encoding)) {
      const text = withoutSpaceBeforeQuotes(open + more, separator);
      const options = { delimiter: separator, newline: '\n' } as const;
      const { data, errors } = Papa.parse<string[]>(text, options);
      const [error] = errors;
      // A quoted cell may go on in the next piece, and then its row waits.
      const openRow = error?.code === 'MissingQuotes' && start < size ? error.row : undefined;
      open = openRow === undefined ? '' : text.slice(startOfRow(text, openRow, options));
      if (open.length >= LONGEST_QUOTED) open = '';
      const hasQuotes = text.includes('"');
      const end = open !== '' ? openRow : text.endsWith('\n') && !error ? -1 : undefined;
      for (const [index, cells] of data.slice(0, end).entries()) {
        if (index === error?.row)
          throw new BookError([
            `${name} line ${line}: a quoted cell is not closed properly. A quote inside one is written twice.`,
          ]);
        yield { cells, line: line++, share: start / size };
        if (hasQuotes) for (const cell of cells) if (cell.includes('\n')) line += cell.split('\n').length - 1;
      }
    }
  }
  return { name, rows: rowsFrom(size, rows), separator };
}

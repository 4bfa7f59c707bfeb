/** Reads the files of a statement, whatever their format. */
import { statSync } from 'node:fs';
import { basename, relative } from 'node:path';
import type { Day } from '../../core/basics/days';
import type { Conventions } from '../cells/cell';
import { isColumnOf } from '../columns';
import { readCsv } from '../csv';
import { BookError } from '../faults';
import { loneFile } from '../folder';
import { mappingOf, NO_MAPPING, type Mapping } from '../mapping';
import { contextOf } from '../row';
import { readSettings } from '../settings';
import { isEmpty } from '../table';
import { decodeText, encodingOfFile, FILE_LIMITS, linesOf, readBytes } from '../text-files';
import { readWorkbook } from '../xlsx';
import { all, parseXml, type Xml } from '../xml';
import { bankStatements } from './camt';
import { isSwiftMessage, mt535Pages } from './mt535';
import { semtPages } from './semt';
import { holdingsStatements, type HoldingsPage, type Stated, type Statement } from './statement';
import { STATEMENT_COLUMNS, tableStatement } from './tables';

export const isIsoStatement = (document: Xml): boolean =>
  ['BkToCstmrStmt', 'SctiesBalCtdyRpt', 'SctiesBalAcctgRpt'].some(
    (root) => all(document, `Document/${root}`).length > 0,
  );

export interface StatementRequest extends Conventions {
  readonly fundId: string;
  readonly date: Day;
  /** The folder whose book.yaml says how to read a table. By default that of the book that the file is in. */
  readonly book?: string;
}

function tablesIn(path: string, { fundId, date, book, decimalMark, dateOrder }: StatementRequest): Statement[] {
  const { root, file } = loneFile(path);
  const own = book === undefined || !statSync(book).isDirectory() ? root : book;
  const stated = readSettings(own);
  const settings = {
    ...stated,
    decimalMark: decimalMark ?? stated.decimalMark,
    dateOrder: dateOrder ?? stated.dateOrder,
  };
  const { files = [] } = settings;
  // A file from outside the book is known by its own name.
  const names = [relative(own, path).replaceAll('\\', '/'), file.name, basename(path)];
  const mappingFor = (sheet?: string): Mapping =>
    names.map((name) => mappingOf(files, name, sheet)).find((found) => found !== NO_MAPPING) ?? NO_MAPPING;
  const tables =
    file.extension === '.xlsx'
      ? readWorkbook(readBytes(path, FILE_LIMITS.xml), file.name).flatMap(({ name, isHidden, table }) =>
          isHidden || mappingFor(name).as === 'nothing' ? [] : { table: table(), mapping: mappingFor(name) },
        )
      : [
          {
            table: readCsv(path, file.name, isColumnOf(STATEMENT_COLUMNS, mappingFor()), settings.encoding),
            mapping: mappingFor(),
          },
        ];
  const isWanted = (row: Stated): boolean => (row.fundId ?? fundId) === fundId && (row.date ?? date) === date;
  return tables.flatMap(({ table, mapping }) =>
    isEmpty(table) ? [] : tableStatement(table, mapping, contextOf(settings), isWanted),
  );
}

/** What the files say of one fund at the close of one day. Throws a `BookError` if one cannot be read, or has nothing of it. */
export function readStatements(paths: readonly string[], request: StatementRequest): Statement[] {
  const { fundId, date } = request;
  const pages: HoldingsPage[] = [];
  const isOfTheDay = ({ rows, hasAll }: Statement): boolean => rows.length + hasAll.length > 0;
  const nothingIn = (name: string, dates: readonly Day[], faults: readonly string[] = []): BookError => {
    const others = dates.length > 0 && !dates.includes(date) ? ` It has ${[...new Set(dates)].sort().join(', ')}.` : '';
    return new BookError([`${name}: the statement has no row for ${fundId} on ${date}.${others}`, ...faults]);
  };

  const statements = paths.flatMap((path): Statement[] => {
    const { name, extension } = loneFile(path).file;
    const [first] = extension === '.xlsx' ? [] : linesOf(path, name, encodingOfFile(path, name));
    const start = first?.text ?? '';
    const document = /^\s*</.test(start) ? parseXml(readBytes(path, FILE_LIMITS.xml), name) : undefined;
    if (document && !isIsoStatement(document))
      throw new BookError([`${name}: this XML is no camt.053, semt.002 or semt.003.`]);
    const holdings = document
      ? semtPages(document, name)
      : isSwiftMessage(start)
        ? mt535Pages(decodeText(readBytes(path, FILE_LIMITS.xml), name), name)
        : [];
    const ofTheDay = holdings.filter((page) => page.date === date);
    pages.push(...ofTheDay);
    if (ofTheDay.length > 0) return [];
    const read = holdings.length > 0 ? [] : document ? bankStatements(document, name, date) : tablesIn(path, request);
    if (read.some(isOfTheDay)) return read;
    const dates = [...holdings.map((page) => page.date), ...read.flatMap((statement) => statement.dates)];
    throw nothingIn(
      name,
      dates,
      read.flatMap(({ faults }) => faults),
    );
  });
  return [...statements, ...holdingsStatements(pages)];
}

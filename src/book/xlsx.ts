/**
 * Reads a workbook's cells. The libraries for this give binary floats and drop a cell's format, and without the format
 * a coupon that shows as 3.5% would be read as 0.035.
 */

import AdmZip from 'adm-zip';
import { MS_PER_DAY } from '../core/basics/days';
import { Decimal } from '../core/basics/decimal';
import { quoted } from '../records/limits';
import type { Cell } from './cells/cell';
import { BookError } from './faults';
import { NO_SEPARATOR, rowsFrom, type Table, type TableRow } from './table';
import { FILE_LIMITS, plainText } from './text-files';
import { all, elementsIn, parseXml, textAt, type Xml } from './xml';

export interface Sheet {
  readonly name: string;
  readonly isHidden: boolean;
  readonly table: () => Table;
}

/** What a spreadsheet keeps of a number. Digits beyond these are the binary form's, not the user's. */
const SIGNIFICANT_DIGITS = 15;
const MOST_COLUMNS = 1024;

type Format = 'number' | 'percent' | 'date';

/** Gives a function that unzips one part. No part unzips to more than it declares. */
function unzip(bytes: Buffer, name: string): (part: string) => Buffer | undefined {
  const orRefuse = <T>(read: () => T): T => {
    try {
      return read();
    } catch {
      throw new BookError([`${name}: it is no .xlsx workbook. Save it again as one, without a password, or as CSV.`]);
    }
  };
  const entries = orRefuse(() => new AdmZip(bytes).getEntries());
  if (entries.reduce((size, { header }) => size + header.size, 0) > FILE_LIMITS.unzipped)
    throw new BookError([`${name}: it unzips to over ${FILE_LIMITS.unzipped >> 20} MB. Save it as CSV.`]);
  return (part) => orRefuse(() => entries.find(({ entryName }) => entryName === `xl/${part}`)?.getData());
}

function formatsOf(styles: Xml | undefined): Format[] {
  const codes = new Map(
    all(styles, 'styleSheet/numFmts/numFmt').map((format) => [
      textAt(format, '@numFmtId'),
      textAt(format, '@formatCode'),
    ]),
  );
  return all(styles, 'styleSheet/cellXfs/xf').map((style) => {
    const id = textAt(style, '@numFmtId');
    const code = codes.get(id)?.replaceAll(/"[^"]*"|\[[^\]]*\]|[\\_*].|General/gi, '');
    if (code !== undefined) return code.includes('%') ? 'percent' : /[dmyhs]/i.test(code) ? 'date' : 'number';
    // The formats that are built in, by their numbers in ECMA-376.
    return /^(9|10)$/.test(id ?? '') ? 'percent' : /^(1[4-9]|2[0-2]|4[5-7])$/.test(id ?? '') ? 'date' : 'number';
  });
}

const richText = (item: Xml | undefined): string =>
  plainText([...all(item, 't'), ...all(item, 'r/t')].map((run) => String(run['#text'])).join(''));

function dateText(serial: number, epoch: string): string {
  const instant = new Date(Date.parse(epoch) + Math.round((serial * MS_PER_DAY) / 1000) * 1000);
  if (Number.isNaN(instant.getTime())) return String(serial);
  return serial < 1 ? instant.toISOString().slice(11, 19) : instant.toISOString().slice(0, 19);
}

const columnOf = (reference: string): number =>
  Array.from(reference.replace(/\d+$/, '')).reduce((number, letter) => 26 * number + letter.charCodeAt(0) - 64, 0) - 1;

function cellOf(cell: Xml, strings: readonly string[], formats: readonly Format[], epoch: string): Cell {
  const type = textAt(cell, '@t') ?? 'n';
  const value = textAt(cell, 'v') ?? '';
  if (type === 'inlineStr') return richText(all(cell, 'is')[0]);
  if (type === 's') return strings[Number(value)] ?? '';
  if (type === 'b') return String(value === '1');
  if (value === '' && type === 'n' && cell.f !== undefined) return '#NOT-CALCULATED';
  if (type !== 'n' || !/^-?[\d.]+(e[+-]?\d{1,3})?$/i.test(value) || Number.isNaN(Number(value)))
    return plainText(value);
  const format = formats[Number(textAt(cell, '@s') ?? 0)];
  if (format === 'date') return dateText(Number(value), epoch);
  return new Decimal(value).toSignificantDigits(SIGNIFICANT_DIGITS).times(format === 'percent' ? 100 : 1);
}

export function readWorkbook(bytes: Buffer, name: string): Sheet[] {
  const part = unzip(bytes, name);
  const [workbook, relations, styles] = ['workbook.xml', '_rels/workbook.xml.rels', 'styles.xml'].map((path) => {
    const content = part(path);
    return content && parseXml(content, name, false);
  });
  if (!workbook) throw new BookError([`${name}: it is a zip file, but no .xlsx workbook.`]);
  const epoch = /^(1|true)$/.test(textAt(workbook, 'workbook/workbookPr/@date1904') ?? '')
    ? '1904-01-01'
    : '1899-12-30';
  const shared = elementsIn(part('sharedStrings.xml') ?? Buffer.alloc(0), name, 'sst', 'si');
  const strings = Array.from(shared, ({ element }) => richText(element));
  const formats = formatsOf(styles);

  function* rowsIn(content: Buffer): Generator<TableRow> {
    let line = 0;
    for (const { element: row, share } of elementsIn(content, name, 'sheetData', 'row')) {
      const cells: Cell[] = [];
      for (const cell of all(row, 'c')) {
        const reference = textAt(cell, '@r');
        const column = Math.min(reference === undefined ? cells.length : columnOf(reference), MOST_COLUMNS);
        const value = cellOf(cell, strings, formats, epoch);
        if (value !== '' || reference === undefined) cells[column] = value;
      }
      line = Number(textAt(row, '@r') ?? line + 1);
      yield { cells: Array.from(cells, (cell: Cell | undefined) => cell ?? ''), line, share };
    }
  }

  const targets = new Map(
    all(relations, 'Relationships/Relationship').map((to) => [textAt(to, '@Id'), textAt(to, '@Target')]),
  );
  return all(workbook, 'workbook/sheets/sheet').map((sheet): Sheet => {
    const own = plainText(textAt(sheet, '@name') ?? '');
    const table = (): Table => {
      const content = part(targets.get(textAt(sheet, '@id'))?.replace(/^\/xl\//, '') ?? '');
      if (!content) throw new BookError([`${name}: its sheet ${quoted(own)} is missing. Save it again.`]);
      const rows = rowsFrom(content.length, () => rowsIn(content));
      return { name: `${name} sheet ${quoted(own)}`, rows, separator: NO_SEPARATOR, isSheet: true };
    };
    return { name: own, isHidden: /hidden/i.test(textAt(sheet, '@state') ?? ''), table };
  });
}

/**
 * Reads a workbook's cells. The libraries for this give binary floats and drop a cell's format, and without the format
 * a coupon that shows as 3.5% would be read as 0.035.
 */
import { unzipSync } from 'fflate';
import { MS_PER_DAY } from '../core/basics/days';
import { Decimal } from '../core/basics/decimal';
import type { Cell } from './cells/cell';
import { BookError } from './faults';
import { NO_SEPARATOR, type Table } from './table';
import { FILE_LIMITS, plainText } from './text-files';
import { all, parseXml, textAt, type Xml } from './xml';

/** What a spreadsheet keeps of a number. Digits beyond these are the binary form's, not the user's. */
const SIGNIFICANT_DIGITS = 15;
const MOST_COLUMNS = 1024;

type Format = 'number' | 'percent' | 'date';

function unzip(bytes: Buffer, name: string): (part: string) => Xml | undefined {
  let size = 0;
  let parts: Record<string, Uint8Array> = {};
  try {
    parts = unzipSync(bytes, {
      filter: (part) => /^xl\/.*\.(xml|rels)$/.test(part.name) && (size += part.originalSize) <= FILE_LIMITS.unzipped,
    });
  } catch {
    throw new BookError([`${name}: it is no .xlsx workbook. Save it again as one, without a password, or as CSV.`]);
  }
  if (size > FILE_LIMITS.unzipped)
    throw new BookError([`${name}: it unzips to over ${FILE_LIMITS.unzipped >> 20} MB. Save it as CSV.`]);
  return (part) => {
    const content = parts[`xl/${part}`];
    return content && parseXml(Buffer.from(content), name, false);
  };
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
  [...all(item, 't'), ...all(item, 'r/t')].map((run) => String(run['#text'])).join('');

function dateText(serial: number, epoch: string): string {
  const instant = new Date(Date.parse(epoch) + Math.round((serial * MS_PER_DAY) / 1000) * 1000);
  if (Number.isNaN(instant.getTime())) return String(serial);
  return serial < 1 ? instant.toISOString().slice(11, 19) : instant.toISOString().slice(0, 19);
}

const columnOf = (reference: string): number =>
  Array.from(reference.replace(/\d+$/, '')).reduce((number, letter) => 26 * number + letter.charCodeAt(0) - 64, 0) - 1;

/** The one sheet that has anything in it. */
export function parseXlsx(bytes: Buffer, name: string): Table {
  const part = unzip(bytes, name);
  const workbook = part('workbook.xml');
  const epoch = /^(1|true)$/.test(textAt(workbook, 'workbook/workbookPr/@date1904') ?? '')
    ? '1904-01-01'
    : '1899-12-30';
  const strings = all(part('sharedStrings.xml'), 'sst/si').map(richText);
  const formats = formatsOf(part('styles.xml'));

  const cellOf = (cell: Xml): Cell => {
    const type = textAt(cell, '@t') ?? 'n';
    const value = textAt(cell, 'v') ?? '';
    if (type === 'inlineStr') return plainText(richText(all(cell, 'is')[0]));
    if (type === 's') return plainText(strings[Number(value)] ?? '');
    if (type === 'b') return String(value === '1');
    if (value === '' && type === 'n' && cell.f !== undefined) return '#NOT-CALCULATED';
    if (type !== 'n' || !/^-?[\d.]+(e[+-]?\d{1,3})?$/i.test(value) || Number.isNaN(Number(value))) return value;
    const format = formats[Number(textAt(cell, '@s') ?? 0)];
    if (format === 'date') return dateText(Number(value), epoch);
    return new Decimal(value).toSignificantDigits(SIGNIFICANT_DIGITS).times(format === 'percent' ? 100 : 1);
  };

  const targets = all(part('_rels/workbook.xml.rels'), 'Relationships/Relationship').map(
    (relation) => textAt(relation, '@Target') ?? '',
  );
  const sheets = targets
    .filter((target) => target.includes('worksheets/'))
    .map((target) => all(part(target.replace(/^\/xl\//, '')), 'worksheet/sheetData/row'))
    .filter((rows) => rows.some((row) => all(row, 'c').some((cell) => cellOf(cell) !== '')));
  if (!workbook || sheets.length > 1)
    throw new BookError([`${name}: it has ${sheets.length} sheets with cells in them; it needs one.`]);

  const [sheet = []] = sheets;
  const rows = sheet.map((row) => {
    const cells: Cell[] = [];
    for (const cell of all(row, 'c')) {
      const reference = textAt(cell, '@r');
      cells[Math.min(reference === undefined ? cells.length : columnOf(reference), MOST_COLUMNS)] = cellOf(cell);
    }
    return Array.from(cells, (cell: Cell | undefined) => cell ?? '');
  });
  return { rows, lineOf: (row) => Number(textAt(sheet[row], '@r') ?? row + 1), separator: NO_SEPARATOR };
}

/** Which of a folder's files are a book's, and what is in each. */
import { basename, extname } from 'node:path';
import type { InputKind } from '../core/model/events';
import { INPUT_KINDS, OUTPUT_KINDS, shapeOf } from '../records/schemas';
import { isColumnOf } from './columns';
import { parseCsv } from './csv';
import { BookError, orSuggestion, squash } from './faults';
import { readAsTable } from './foreign/as-table';
import { ecbTable, ecbXml, hnbList, isEcbColumn } from './foreign/central-banks';
import { isoOrders } from './foreign/iso20022-orders';
import { readFundsFile } from './funds-file';
import type { Context, Row } from './row';
import type { Table } from './table';
import { readTable } from './tables';
import { decodeText, FILE_LIMITS, readBytes } from './text-files';
import { parseXlsx } from './xlsx';
import { parseXml } from './xml';

const TABLES = ['.csv', '.tsv', '.txt', '.xlsx'];
const YAML = ['.yaml', '.yml'];
const OTHER_DATA = ['.xls', '.xlsm', '.xlsb', '.ods', '.numbers', '.zip', '.gz'];

export interface BookFile {
  readonly path: string;
  readonly name: string;
  readonly extension: string;
  /** The kind of record, or `book` for the settings, if its name says so. */
  readonly holds: InputKind | 'book' | undefined;
}

export function bookFile(path: string): BookFile {
  const name = basename(path);
  const stem = squash(name.replace(/\..*/, '') + (/^[^.]*(\.[a-z]{3,4})*$/i.test(name) ? '' : extname(name)));
  return {
    path,
    name,
    extension: extname(name).toLowerCase(),
    holds: [...INPUT_KINDS, 'book' as const].find((kind) => squash(kind) === stem),
  };
}

/** Notes, pictures, hidden files, a spreadsheet's lock files and navstrike's own outputs are passed over. */
export function isPassedOver({ name, extension, holds }: BookFile): boolean {
  if (/^(\.|~\$|_)/.test(name) || OUTPUT_KINDS.some((kind) => name === `${kind}.csv`)) return true;
  if (holds) return false;
  return extension === '.txt'
    ? /^(readme|licen[cs]e|notes?)\b/i.test(name)
    : ![...TABLES, ...YAML, ...OTHER_DATA, '.xml', '.json'].includes(extension);
}

export function textOf({ path, name, extension }: BookFile, encoding: string | undefined): string {
  return decodeText(readBytes(path, TABLES.includes(extension) ? FILE_LIMITS.table : FILE_LIMITS.yaml), name, encoding);
}

export function tableOf(file: BookFile, isKnown: (name: string) => boolean, encoding?: string): Table {
  if (file.extension === '.xlsx') return parseXlsx(readBytes(file.path, FILE_LIMITS.xml), file.name);
  const text = textOf(file, encoding);
  if (text.trim() !== '') return parseCsv(text, file.name, isKnown);
  throw new BookError([
    `${file.name}: it is empty, as a failed export leaves it. If there are no records, keep the header or remove the file.`,
  ]);
}

function unknown({ name }: BookFile): BookError {
  const suggestion = orSuggestion(
    name,
    INPUT_KINDS.map((kind) => (kind === 'funds' ? 'funds.yaml' : `${kind}.csv`)),
  );
  return new BookError([
    `${name}: a book has no such file${suggestion} To have it passed over, start its name with _.`,
  ]);
}

function readForeign(file: BookFile, context: Context): Row[] | undefined {
  const { path, name, extension } = file;
  const { encoding } = context.settings;
  if (extension === '.json') return readAsTable('rates', hnbList(textOf(file, encoding), name), name, context, ',');
  if (extension === '.xml') {
    const document = parseXml(readBytes(path, FILE_LIMITS.xml), name);
    const rates = ecbXml(document);
    const rows = rates ? readAsTable('rates', rates, name, context) : isoOrders(document, name, context);
    if (rows) return rows;
    const hint =
      'FundsXML4' in document
        ? 'Turn FundsXML into a book with: navstrike import'
        : "A book takes the ECB's rates, setr.010 and setr.004";
    throw new BookError([`${name}: this XML is not read. ${hint}.`]);
  }
  const rates = TABLES.includes(extension) ? ecbTable(tableOf(file, isEcbColumn, encoding)) : undefined;
  return rates && readAsTable('rates', rates, name, context);
}

export function readFile(file: BookFile, context: Context): Row[] {
  const { name, extension, holds } = file;
  const { encoding } = context.settings;
  if (holds === 'funds' && YAML.includes(extension)) return readFundsFile(textOf(file, encoding), name, context);
  const isOwnTable = holds !== undefined && holds !== 'funds' && holds !== 'book' && TABLES.includes(extension);
  const foreign = !isOwnTable || holds === 'rates' ? readForeign(file, context) : undefined;
  if (foreign) return foreign;
  if (!isOwnTable) throw unknown(file);
  return readTable(holds, tableOf(file, isColumnOf(shapeOf(holds)), encoding), name, context);
}

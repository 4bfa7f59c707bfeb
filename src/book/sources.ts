/** What each file, or each sheet of it, is taken for, and how its rows are read. */
import { basename } from 'node:path';
import type { InputKind } from '../core/model/events';
import { quoted } from '../records/limits';
import { INPUT_KINDS, shapeOf } from '../records/schemas';
import { isColumnOf } from './columns';
import { readCsv } from './csv';
import { BookError, orSuggestion, squash } from './faults';
import { kindNamed, kindOfFile, type BookFile } from './folder';
import { readAsTable } from './foreign/as-table';
import { ecbTable, ecbXml, hnbList, isEcbColumn } from './foreign/central-banks';
import { isoOrders } from './foreign/iso20022-orders';
import { readFundsFile } from './funds-file';
import { mappingOf, type Mapping } from './mapping';
import type { Context, Row } from './row';
import type { BookSettings } from './settings';
import { isIsoStatement } from './statements/files';
import { isSwiftMessage } from './statements/mt535';
import { firstRows, isEmpty, type Table } from './table';
import { readTable } from './tables';
import { decodeText, FILE_LIMITS, readBytes } from './text-files';
import { readWorkbook } from './xlsx';
import { parseXml } from './xml';

const TEXT_TABLES = ['.csv', '.tsv', '.txt'];
const YAML = ['.yaml', '.yml'];
/** These may well have records, in a form that is not read. */
const OTHER_DATA = ['.xls', '.xlsm', '.xlsb', '.ods', '.numbers', '.zip', '.gz'];
const DATA = [...TEXT_TABLES, ...YAML, ...OTHER_DATA, '.xlsx', '.xml', '.json'];

const NOTES = /^(_|(read ?me|licen[cs]e|notes?)\b)/i;

export interface Source {
  readonly file: BookFile;
  readonly sheet?: string;
  readonly mapping: Mapping;
  /** Undefined if only its content can say. */
  readonly kind?: InputKind;
  /** Undefined if it is no table. */
  readonly table?: (isKnown: (name: string) => boolean) => Table;
  readonly passedOver?: string;
}

/** What came of a source. `remark` says what was left out of it, or why it was not read. */
export interface Reading {
  readonly as?: InputKind;
  readonly rows: readonly Row[];
  readonly remark?: string;
}

export const nameOfSheet = (file: string, sheet: string | undefined): string =>
  sheet === undefined ? file : `${file} sheet ${quoted(sheet)}`;

export const A_STATEMENT = 'it is a statement, for navstrike reconcile';

function mapped(source: Source): Source {
  const { as } = source.mapping;
  if (as === 'nothing') return { ...source, passedOver: 'book.yaml says so' };
  return as === 'statement' ? { ...source, passedOver: A_STATEMENT } : { ...source, kind: as ?? source.kind };
}

function sheetsOf(file: BookFile, mappings: readonly Mapping[]): Source[] {
  return readWorkbook(readBytes(file.path, FILE_LIMITS.xml), file.name).map(({ name, isHidden, table }) => {
    const mapping = mappingOf(mappings, file.name, name);
    const source = { file, sheet: name, mapping, table };
    if (isHidden) return { ...source, passedOver: 'it is hidden' };
    if (NOTES.test(name) && mapping.sheet === undefined) return { ...source, passedOver: 'it has notes' };
    return mapped({ ...source, kind: kindNamed(name) ?? kindOfFile(file) });
  });
}

export function sourcesOf(file: BookFile, { files = [], encoding }: BookSettings): Source[] {
  const { path, name, extension, passedOver } = file;
  const mapping = mappingOf(files, name);
  if (passedOver !== undefined) return [{ file, mapping, passedOver }];
  const source = mapped({ file, mapping, kind: kindOfFile(file) });
  const hasEntriesForSheets = files.some(
    (entry) => entry.sheet !== undefined && mappingOf([entry], name, entry.sheet) === entry,
  );
  if (extension === '.xlsx' && (source.passedOver === undefined || hasEntriesForSheets)) return sheetsOf(file, files);

  const isMapped = mapping.as !== undefined;
  if (TEXT_TABLES.includes(extension) || (isMapped && !DATA.includes(extension))) {
    if (!isMapped && extension === '.txt' && NOTES.test(basename(name)))
      return [{ ...source, passedOver: 'it has notes' }];
    return [{ ...source, table: (isKnown) => readCsv(path, name, isKnown, encoding) }];
  }
  // A file that is named for a kind and nothing more was meant to be read.
  const isMeant = DATA.includes(extension) || squash(name.replace(/\.\w+$/, '')) === squash(source.kind ?? '?');
  return [isMeant ? source : { ...source, passedOver: 'it is no table' }];
}

const textOf = ({ path, name }: BookFile, { settings }: Context): string =>
  decodeText(readBytes(path, FILE_LIMITS.yaml), name, settings.encoding);

/** Undefined if the content is of no format that a book takes. */
function readForeign({ file, table }: Source, context: Context): Reading | undefined {
  const { path, name, extension } = file;
  if (extension === '.json') {
    const rates = hnbList(textOf(file, context), name);
    return rates && { as: 'rates', rows: readAsTable('rates', rates, { name }, context, ',') };
  }
  if (extension === '.xml') {
    const document = parseXml(readBytes(path, FILE_LIMITS.xml), name);
    const rates = ecbXml(document);
    if (rates) return { as: 'rates', rows: readAsTable('rates', rates, { name }, context) };
    const orders = isoOrders(document, name, context);
    if (orders) return { as: 'orders', rows: orders };
    return isIsoStatement(document) ? { rows: [], remark: A_STATEMENT } : undefined;
  }
  const found = table?.(isEcbColumn);
  if (found?.isSheet && isEmpty(found)) return { rows: [], remark: 'it is empty' };
  if (found && isSwiftMessage(firstRows(found)[0]?.cells.join() ?? '')) return { rows: [], remark: A_STATEMENT };
  const ecb = found && ecbTable(found);
  return (
    ecb && { as: 'rates', rows: readAsTable('rates', ecb.rates, found, context), remark: leftOut(ecb.otherColumns, 0) }
  );
}

function leftOut(columns: readonly string[], rows: number): string | undefined {
  const parts = [
    ...(columns.length > 0 ? [`not read: ${columns.map(quoted).join(', ')}`] : []),
    ...(rows > 0 ? [`rows skipped: ${rows}`] : []),
  ];
  return parts.length > 0 ? parts.join('; ') : undefined;
}

function readOwnTable(kind: InputKind, { mapping }: Source, table: Table, context: Context): Reading {
  if (!isEmpty(table)) {
    const { rows, ignored, skipped } = readTable(kind, table, context, mapping);
    return { as: kind, rows, remark: leftOut(ignored, skipped) };
  }
  if (table.isSheet) return { rows: [], remark: 'it is empty' };
  throw new BookError([
    `${table.name}: it is empty, as a failed export leaves it. If there are no records, keep the header or remove the file.`,
  ]);
}

function whyUnread(source: Source): string {
  const { kind, file, sheet } = source;
  if (file.extension === '.xml')
    return "this XML is not read. A book takes the ECB's rates, setr.010 and setr.004, and navstrike import takes FundsXML.";
  if (file.extension === '.json')
    return 'it is no rate list of the Croatian National Bank, the only JSON that a book takes.';
  if (kind === 'funds') return "funds' terms are read only from YAML.";
  if (kind) return `${kind} are not read from such a file. Save it as CSV or .xlsx.`;
  const names = INPUT_KINDS.map((known) =>
    sheet !== undefined ? known : known === 'funds' ? 'funds.yaml' : `${known}.csv`,
  );
  return `its name does not start with a kind of record${orSuggestion(sheet ?? file.name, names)}`;
}

/** Throws a `BookError` if the source stops the book. One of no kind does so only where `mustBeRead`. */
export function readSource(source: Source, context: Context, mustBeRead: boolean): Reading {
  const { file, kind, mapping, table, passedOver } = source;
  if (passedOver !== undefined) return { rows: [], remark: passedOver };
  if (kind === 'funds' && YAML.includes(file.extension))
    return { as: kind, rows: readFundsFile(textOf(file, context), file.name, context) };

  const mayBeForeign = !table || !kind || kind === 'funds' || (kind === 'rates' && mapping.columns.size === 0);
  const stops = mustBeRead || kind !== undefined;
  try {
    const foreign = mayBeForeign ? readForeign(source, context) : undefined;
    if (foreign) return foreign;
  } catch (error) {
    if (stops || !(error instanceof BookError)) throw error;
    return { rows: [], remark: error.message };
  }
  if (table && kind && kind !== 'funds')
    return readOwnTable(kind, source, table(isColumnOf(shapeOf(kind), mapping)), context);
  if (!stops) return { rows: [], remark: 'nothing says what kind of record it has' };
  throw new BookError([
    `${nameOfSheet(file.name, source.sheet)}: ${whyUnread(source)} Start its name with _ to have it passed over, or see: navstrike inspect`,
  ]);
}

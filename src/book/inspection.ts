/** How one file would be read, and an entry of book.yaml to start from. */
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { stringify } from 'yaml';
import type { FundTerms } from '../core/model/records';
import { contentOf } from '../records/printing';
import { INPUT_KINDS, isRequired, shapeOf } from '../records/schemas';
import type { Conventions } from './cells/cell';
import { fieldNamed, isRemark, type Columns } from './columns';
import { readContents } from './contents';
import { Evidence } from './conventions';
import { orFaults, squash } from './faults';
import { isAtTheTop, loneFile } from './folder';
import { NO_MAPPING, under, type FileKind, type Mapping } from './mapping';
import { contextOf, type Context } from './row';
import { readSettings } from './settings';
import { A_STATEMENT, readSource, sourcesOf, type Source } from './sources';
import { STATEMENT_COLUMNS } from './statements/tables';
import { findHeader, firstRows, isBlank, isEmpty, trimmed, type Table } from './table';
import { encodingOfFile } from './text-files';

const ROWS_SHOWN = 5;

/** What other systems call our fields, in English and in Croatian. The first that a kind has counts. */
const OTHER_NAMES: readonly (readonly [RegExp, ...string[]])[] = [
  [/^(broj|br|no|number|reference|ref(erence)?no|ourref|tradeid|orderid)$/, 'id'],
  [/^(isin|oznaka|simbol|symbol|ticker|security|instrument|vrijednosnica)$/, 'instrumentId', 'ref', 'id'],
  [/^(datum|day|datumtrgovanja|asof)$/, 'date', 'tradeDate', 'receivedAt'],
  [/^date$/, 'tradeDate', 'receivedAt'],
  [/^(settlementdate|valuedate|datumnamire)$/, 'settleDate'],
  [/^(smjer|vrsta|side|buysell|type|direction)$/, 'kind'],
  [/^(količina|qty|shares|nominal)$/, 'quantity', 'units'],
  [/^(cijena|close|last|marketprice|zadnjacijena)$/, 'price'],
  [/^(iznos|marketvalue.*|value|settlementamount)$/, 'amount'],
  [/^(valuta|ccy)$/, 'currency'],
  [/^(naknada|provizija|commission|fees?|brokerfee)$/, 'costs'],
  [/^(fond|fund|portfolio|clientname)$/, 'fundId'],
  [/^(ulagatelj|investor|holder)$/, 'investorId'],
];

export interface Inspection {
  readonly file: string;
  readonly sheet?: string;
  /** Undefined if it would not be read. */
  readonly as?: FileKind;
  readonly remark?: string;
  readonly records: number;
  readonly firstRecords: readonly Readonly<Record<string, unknown>>[];
  /** The rows that would be refused, and what would stop the book. */
  readonly refused: readonly string[];
  readonly faults: readonly string[];
  readonly table?: TableLayout;
  /** As YAML, if the file needs one. */
  readonly entry?: string;
}

export interface TableLayout extends Conventions {
  readonly encoding?: string;
  readonly separator: string;
  readonly headerLine: number;
  readonly rows: number;
  /** `field` is what it is read as, or would be by the entry. `values` are its first few. */
  readonly columns: readonly { readonly name: string; readonly field?: string; readonly values: readonly string[] }[];
}

type TableKind = Exclude<FileKind, 'nothing' | 'funds'>;

const shapeFor = (kind: TableKind): Columns => (kind === 'statement' ? STATEMENT_COLUMNS : shapeOf(kind));

/** Each name's likely field. No field is given twice. */
function guessFields(shape: Columns, names: readonly string[], mapping: Mapping): (string | undefined)[] {
  const fields = names.map((name) => fieldNamed(shape, under(mapping.columns, name) ?? name)?.name);
  for (const [index, name] of names.entries()) {
    const free = shape.fields.map((field) => field.name).filter((field) => !fields.includes(field));
    const [, ...meant] = OTHER_NAMES.find(([pattern]) => pattern.test(squash(name))) ?? [];
    fields[index] ??= meant.find((field) => free.includes(field));
  }
  return fields;
}

function guessKind(names: readonly string[]): TableKind {
  const score = (kind: TableKind): number => {
    const found = guessFields(shapeFor(kind), names, NO_MAPPING);
    const lacking = shapeFor(kind).fields.filter(
      (field) => isRequired(field) && field.name !== 'fundId' && !found.includes(field.name),
    );
    return found.filter(Boolean).length - lacking.length;
  };
  // Of kinds that fit equally well the first counts, and trades are what other systems most often send.
  const kinds = ['trades' as const, ...INPUT_KINDS.filter((kind) => kind !== 'funds'), 'statement' as const];
  return kinds.reduce((best, kind) => (score(kind) > score(best) ? kind : best));
}

function layoutOf(source: Source, table: Table, context: Context): { layout: TableLayout; kind: TableKind } {
  const { file, mapping } = source;
  // With no name to go by, the header is the first of the widest rows.
  const header = findHeader(firstRows(table), (name) => name.trim() !== '');
  const names = header.cells.map((cell) => trimmed(cell).toString());
  const stated = mapping.as === 'statement' ? mapping.as : source.kind;
  const kind = stated === undefined || stated === 'funds' ? guessKind(names) : stated;
  const fields = guessFields(shapeFor(kind), names, mapping);
  const values = names.map(() => new Set<string>());
  const evidence = new Evidence();
  const types = fields.map((field) => fieldNamed(shapeFor(kind), field ?? '')?.type.is ?? 'string');
  let rows = 0;
  for (const row of table.rows) {
    if (row.line <= header.line || isBlank(row)) continue;
    rows++;
    for (const [index, seen] of values.entries()) {
      const cell = trimmed(row.cells[index]);
      evidence.see(types[index] ?? '', cell);
      if (cell !== '' && seen.size < 2 * ROWS_SHOWN) seen.add(cell.toString());
    }
  }
  const layout = {
    ...context.conventions.of(evidence, table.separator, context.settings),
    encoding: table.isSheet ? undefined : encodingOfFile(file.path, file.name, context.settings.encoding),
    separator: table.separator,
    headerLine: header.line,
    rows,
    columns: names.flatMap((name, index) =>
      name === '' ? [] : { name, field: fields[index], values: [...(values[index] ?? [])] },
    ),
  };
  return { layout, kind };
}

function entryFor({ file, sheet }: Source, kind: TableKind, { columns }: TableLayout, { funds }: Context): string {
  const shape = shapeFor(kind);
  const renamed = columns.filter(({ name, field }) => field !== undefined && squash(name) !== squash(field));
  const values = columns.flatMap(({ field = '', values: seen }) => {
    const choices = fieldNamed(shape, field)?.oneOf;
    const others = choices ? seen.filter((value) => !choices.some((choice) => squash(choice) === squash(value))) : [];
    return others.length > 0
      ? [[field, Object.fromEntries(others.map((value) => [value, `one of ${choices?.join(' ') ?? ''}`]))] as const]
      : [];
  });
  const lacking = shape.fields.filter(
    (field) => isRequired(field) && !columns.some((column) => column.field === field.name),
  );
  const [onlyFund = 'its value'] = funds.size === 1 ? funds.keys() : [];
  const entry = {
    match: file.name.replace(/\d[\d_-]{3,}\d/g, '*'),
    sheet,
    as: columns.some(({ field }) => field !== undefined) ? kind : 'nothing',
    ...(renamed.length > 0 && { columns: Object.fromEntries(renamed.map(({ name, field }) => [name, field])) }),
    ...(values.length > 0 && { values: Object.fromEntries(values) }),
    ...(lacking.length > 0 && {
      set: Object.fromEntries(lacking.map(({ name }) => [name, name === 'fundId' ? onlyFund : 'its value'])),
    }),
    ...(columns.some(({ name, field }) => field === undefined && !isRemark(name)) && { otherColumns: 'ignore' }),
  };
  return stringify({ files: [entry] }, { lineWidth: 0 });
}

function inspectSource(source: Source, start: Context): Inspection {
  const context: Context = { ...start, faults: [] };
  const {
    as,
    rows = [],
    remark,
  } = orFaults(context.faults, () => readSource(source, context, isAtTheTop(source.file))) ?? {};
  const records = rows.flatMap(({ arrival }) => (arrival.kind === 'refusal' ? [] : arrival));
  const refused = rows.flatMap(({ arrival }) =>
    arrival.kind === 'refusal' ? `${arrival.refusal.where}: ${arrival.refusal.message}` : [],
  );
  const isOwnTable =
    source.mapping.as === 'statement' || (remark !== A_STATEMENT && (as ?? source.kind) === source.kind);
  const table = isOwnTable ? orFaults([], () => source.table?.((name) => name.trim() !== '')) : undefined;
  const found = table && !isEmpty(table) ? layoutOf(source, table, context) : undefined;
  return {
    file: source.file.name,
    sheet: source.sheet,
    as,
    remark,
    records: records.length,
    firstRecords: records.slice(0, ROWS_SHOWN).map((input) => contentOf(input)),
    refused,
    faults: context.faults.map((fault) =>
      fault.replace(/(, or|\. For another system's file,) see: navstrike inspect/, '.'),
    ),
    table: found?.layout,
    entry: found && entryFor(source, found.kind, found.layout, context),
  };
}

/** One for a file, and one for each sheet of a workbook. */
export function inspectFile(path: string): Inspection[] {
  const { root, file } = loneFile(path);
  const settings = readSettings(root);
  const terms = existsSync(join(root, 'funds.yaml'))
    ? orFaults([], () => readContents(join(root, 'funds.yaml')))
    : undefined;
  const context = { ...contextOf(settings), funds: terms?.context.funds ?? new Map<string, FundTerms>() };
  return sourcesOf(file, settings).map((source) => inspectSource(source, context));
}

/** Compares a day's holdings, cash and units with a custodian's or a registrar's statement. */
import { isColumnOf, type Columns } from '../book/columns';
import { BookError } from '../book/faults';
import { bookFile, tableOf } from '../book/files';
import { contextOf, type BookSettings } from '../book/row';
import { readRecords } from '../book/tables';
import { sortedBy } from '../core/basics/collections';
import { addTo, ZERO, type Decimal } from '../core/basics/decimal';
import { majorOf, unitOf } from '../core/basics/money';
import { INSTRUMENT_KINDS } from '../core/instruments/kinds';
import type { Opening } from '../core/model/records';
import { classNamed, describeUnknownClass } from '../core/model/terms';
import { shapeOf } from '../records/schemas';
import type { Holder } from './register';
import type { StruckDay } from './struck-day';

type Stated = Pick<Opening, 'ref' | 'classId' | 'quantity' | 'amount' | 'currency'> &
  Partial<Pick<Opening, 'fundId' | 'date'>> & { readonly kind: 'position' | 'cash' | 'units'; readonly where: string };

/** The columns of the opening balances that a statement has. Only `kind` is required. */
const statementColumns = (): Columns => ({
  name: 'Statement',
  fields: shapeOf('openings').fields.flatMap((field) => {
    if (field.name === 'kind') return { ...field, oneOf: ['position', 'cash', 'units'] };
    return ['fundId', 'date', 'ref', 'classId', 'quantity', 'amount', 'currency'].includes(field.name)
      ? { ...field, optional: true }
      : [];
  }),
});

export function readStatement(path: string, settings: BookSettings): Stated[] {
  const file = bookFile(path);
  const columns = statementColumns();
  const context = contextOf(settings);
  const { faults } = context;
  const rows = readRecords(columns, tableOf(file, isColumnOf(columns)), file.name, context);
  const stated = rows.map(({ record, where, problems }) => {
    const row = { ...record, where } as Stated;
    const needed = ({ position: ['ref', 'quantity'], cash: ['amount'], units: ['quantity'] } as const)[row.kind];
    const all =
      problems.length > 0
        ? problems
        : needed.flatMap((name) => (row[name] === undefined ? `${name} is needed for kind ${row.kind}.` : []));
    faults.push(...all.map((problem) => `${where}: ${problem}`));
    return row;
  });
  if (faults.length > 0)
    throw new BookError(
      faults.map((fault) =>
        fault.replace(/Set (\w+) to (.*) in book.yaml/, 'Say which with --decimal-mark or --date-order'),
      ),
    );
  return stated;
}

export interface Break {
  readonly kind: Stated['kind'];
  readonly ref: string;
  readonly ours: Decimal;
  readonly theirs: Decimal;
  readonly difference: Decimal;
}

/**
 * Only the kinds that the statement has are compared, since a custodian knows no units and a registrar no cash. A position
 * is named by its instrument's id or ISIN. Units are compared by investor if any row names one, else by class.
 */
export function reconcile(
  { terms, valuation, lines, prices }: StruckDay,
  holders: readonly Holder[],
  all: readonly Stated[],
): { compared: number; breaks: Break[] } {
  const statement = all.filter(
    ({ fundId = terms.id, date = valuation.date }) => fundId === terms.id && date === valuation.date,
  );
  if (statement.length === 0) throw new BookError([`The statement has no row for ${terms.id} on ${valuation.date}.`]);
  const ours = new Map<string, Decimal>();
  const theirs = new Map<string, Decimal>();
  const byIsin = new Map(lines.map(({ isin, ref }) => [isin, ref]));
  const byInvestor = statement.some(({ kind, ref }) => kind === 'units' && ref !== undefined);
  const unitsKey = (classId: string, investorId = ''): string =>
    `units class ${classId}${byInvestor ? `, ${investorId}` : ''}`;

  for (const { kind, ref, classId, quantity = ZERO, amount = ZERO, currency = terms.currency, where } of statement) {
    if (kind === 'position') addTo(theirs, `position ${byIsin.get(ref) ?? ref ?? ''}`, quantity);
    else if (kind === 'cash') {
      const held = ref !== undefined && /^[A-Z]{3}$/.test(ref) && currency === terms.currency ? ref : currency;
      addTo(theirs, `cash ${majorOf(held)}`, amount.times(unitOf(held)));
    } else {
      const named = classNamed(terms, classId);
      if (!named) throw new BookError([`${where}: ${describeUnknownClass(terms, classId)}`]);
      addTo(theirs, unitsKey(named.id, ref), quantity);
    }
  }
  for (const { kind, ref, quantity, localValue } of lines) {
    if (kind === 'cash') addTo(ours, `cash ${ref}`, localValue);
    else if (quantity && INSTRUMENT_KINDS.has(kind)) addTo(ours, `position ${ref}`, quantity);
  }
  if (byInvestor)
    for (const { classId, investorId, units } of holders) addTo(ours, unitsKey(classId, investorId), units);
  else for (const { classId, unitsAfter } of prices) addTo(ours, unitsKey(classId), unitsAfter);

  const kinds = new Set<string>(statement.map(({ kind }) => kind));
  const compared = sortedBy(new Set([...ours.keys(), ...theirs.keys()]), String).flatMap((key): Break | [] => {
    const kind = key.slice(0, key.indexOf(' ')) as Stated['kind'];
    const ref = key.slice(key.indexOf(' ') + 1);
    const own = ours.get(key) ?? ZERO;
    const other = theirs.get(key) ?? ZERO;
    return kinds.has(kind) ? { kind, ref, ours: own, theirs: other, difference: own.minus(other) } : [];
  });
  return { compared: compared.length, breaks: compared.filter(({ difference }) => !difference.isZero()) };
}

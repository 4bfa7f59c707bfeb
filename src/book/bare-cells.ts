/** What stands in a cell beside its value, or in its place: a currency's sign, a dash, a spreadsheet's error. */
import { classesOf } from '../core/model/terms';
import { BadValue, quoted } from '../records/limits';
import { isRequired, type Field } from '../records/schemas';
import type { Cell } from './cells/cell';
import { isSignOf, splitSign } from './cells/currency-signs';
import type { Context } from './row';

/** A spreadsheet's errors, in any of its languages, and a column that was too narrow to show its number. */
const SPREADSHEET_ERROR = /^(#N\/[AD]\b.*|#NV|#[\p{Lu}_/0]+[!?]|#{3,}|#NOT-CALCULATED|#GETTING_DATA|Err:\d{3})$/u;
const DASHES = new Set<Cell>(['-', '–', '—', '−']);

/** What is dropped from a row's numbers, and has to be checked once the whole row is read. */
export interface Dropped {
  readonly signs: [field: string, sign: string][];
  hasDash: boolean;
}

/** The cell without what stands beside its value. Empty if nothing else is left. */
export function bareCell(field: Field, cell: Cell, dropped: Dropped): Cell {
  if (typeof cell !== 'string') return cell;
  const first = cell[0];
  if ((first === '#' || first === 'E') && SPREADSHEET_ERROR.test(cell))
    throw new BadValue(
      `${field.name} is ${quoted(cell)}, a spreadsheet's error. Mend its formula, and export the file again.`,
    );
  if (field.type.is !== 'decimal' && field.type.is !== 'int') return cell;
  if (DASHES.has(cell) && !isRequired(field)) {
    dropped.hasDash = true;
    return '';
  }
  const { number, sign } = splitSign(cell);
  if (sign === undefined || /(units|pct|version)$/i.test(field.name)) return cell;
  dropped.signs.push([field.name, sign]);
  return number;
}

/** The currency that a field's number is in, if the row or the book so far says it. */
function currencyOf(
  field: string,
  record: Readonly<Record<string, string | undefined>>,
  { funds, currencies }: Context,
): string | undefined {
  const {
    currency,
    counterCurrency,
    fundId = '',
    classId,
    investorId,
    kind,
    instrumentId = kind === 'position' ? record.ref : undefined,
  } = record;
  if (field === 'counterAmount') return counterCurrency;
  if (currency !== undefined || instrumentId !== undefined) return currency ?? currencies.get(instrumentId ?? '');
  const terms = funds.get(fundId);
  const dealsIn =
    terms && investorId !== undefined ? classesOf(terms).find(({ id }) => id === (classId ?? id))?.currency : undefined;
  return dealsIn ?? terms?.currency;
}

export function problemsOf(
  { signs, hasDash }: Dropped,
  record: Readonly<Record<string, unknown>>,
  context: Context,
): string[] {
  const problems = signs.flatMap(([field, sign]) => {
    const currency = currencyOf(field, record as Record<string, string | undefined>, context);
    if (currency === undefined)
      return `${field} is in ${sign}, and nothing says that the row is. Give the row its currency.`;
    return isSignOf(sign, currency) ? [] : `${field} is in ${sign}, and the row is in ${currency}.`;
  });
  if (hasDash && 'investorId' in record && record.kind !== 'subscribe' && !record.amount && !record.units)
    problems.push(
      'It has a dash for its units or amount. Give one of them, or leave both empty for the whole holding.',
    );
  return problems;
}

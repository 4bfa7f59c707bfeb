/** Changes to the investors' side of the last close, booked before the next day is struck. */
import { ZERO, type Decimal } from '../basics/decimal';
import { COMPUTED_FEES, type Capital, type ClassState, type Fees } from '../capital';
import type { FundDay } from '../day';
import { openBooks, post, type Books, type Entry } from '../ledger';
import type { Start } from '../strike';

export interface Amendments {
  readonly books: Books;
  readonly classes: Map<string, ClassState>;
  readonly on: FundDay;
}

export const amending = ({ ledger, classes }: Capital, on: FundDay): Amendments => ({
  books: openBooks(ledger),
  classes: new Map(classes.map((state) => [state.id, state])),
  on,
});

export function changeClass(
  { classes }: Amendments,
  id: string,
  change: (state: ClassState) => Partial<ClassState>,
): void {
  const state = classes.get(id);
  if (state) classes.set(id, { ...state, ...change(state) });
}

/** Books `gain` to one class alone, against a receivable or a payable. */
export function bookToClass(
  to: Amendments,
  id: string,
  gain: Decimal,
  entry: Pick<Entry, 'debit' | 'ref' | 'dueDate' | 'cause'>,
): void {
  post(to.books, { ...entry, credit: 'corrections', amount: gain, currency: to.on.terms.currency });
  changeClass(to, id, ({ nav }) => ({ nav: nav.plus(gain) }));
}

export function chargeFees(to: Amendments, id: string, fees: Partial<Fees>, cause: string): void {
  for (const name of COMPUTED_FEES) {
    const amount = fees[name] ?? ZERO;
    bookToClass(to, id, amount.neg(), { debit: 'fee-payable', ref: name, cause });
    changeClass(to, id, ({ charged }) => ({ charged: { ...charged, [name]: charged[name].plus(amount) } }));
  }
}

export function amended(start: Start, { books, classes }: Amendments): Start {
  const capital = { ...start.close.capital, ledger: books.ledger, classes: [...classes.values()] };
  return { ...start, close: { ...start.close, capital }, entries: [...start.entries, ...books.entries] };
}

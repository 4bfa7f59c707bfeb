import type { Day } from '../basics/days';
import { type Decimal, sum, ZERO } from '../basics/decimal';
import type { Money } from '../basics/money';
import { addFees, type ClassState, type Fees } from '../ledger/capital';
import { accountOfFee } from '../ledger/chart';
import type { DayStart } from '../ledger/close';
import { posted, type Posting } from '../ledger/ledger';

/** A change to one class in the last close, booked before the next day is struck. Each figure is added to the class's. */
export interface Amendment {
  readonly classId: string;
  /** Its amount, in the fund's currency, is the class's gain. */
  readonly posting?: Posting;
  /** A gain that the portfolio's own entries stand for. */
  readonly nav?: Decimal;
  readonly units?: Decimal;
  readonly mark?: Decimal;
  readonly charged?: Fees;
}

/** Books `gain` to one class alone, against a receivable or a payable. */
export const gainOf = (
  classId: string,
  gain: Money,
  about: Pick<Posting, 'debit' | 'ref' | 'dueDate' | 'cause' | 'belongsTo'> & Partial<Pick<Posting, 'credit'>>,
): Amendment => ({
  classId,
  posting: { credit: 'corrections', classId, ...about, ...gain },
});

/** The fees that a struck day, `belongsTo`, lacks count as fees. Those of a compensation plan are corrections. */
export const feeAmendments = (
  classId: string,
  fees: Fees,
  currency: string,
  cause: string,
  belongsTo?: Day,
): Amendment[] =>
  Object.entries(fees).map(([name, amount]) => {
    const credit = belongsTo === undefined ? 'corrections' : accountOfFee(name);
    const about = { debit: 'fee-payable', credit, ref: name, cause, belongsTo } as const;
    return { ...gainOf(classId, { amount: amount.neg(), currency }, about), charged: { [name]: amount } };
  });

function amendClass(
  state: ClassState,
  { classId, posting, nav = ZERO, units = ZERO, mark = ZERO, charged }: Amendment,
): ClassState {
  if (classId !== state.id) return state;
  return {
    ...state,
    nav: state.nav.plus(posting?.fundAmount ?? posting?.amount ?? nav),
    units: state.units.plus(units),
    mark: state.mark && { ...state.mark, price: state.mark.price.plus(mark) },
    charged: charged ? addFees(state.charged, charged) : state.charged,
  };
}

export function amended(start: DayStart, amendments: readonly Amendment[]): DayStart {
  const { capital } = start.close;
  const postings = amendments.flatMap(({ posting }) => posting ?? []);
  const classes = capital.classes.map((state) => amendments.reduce(amendClass, state));
  const close = { ...start.close, capital: { ...capital, ledger: posted(capital.ledger, postings), classes } };
  const portfolioCorrection = start.portfolioCorrection.minus(sum(amendments, ({ nav = ZERO }) => nav));
  return { ...start, close, postings: [...start.postings, ...postings], portfolioCorrection };
}

import { sum, ZERO, type Decimal } from '../basics/decimal';
import type { Money } from '../basics/money';
import { COMPUTED_FEES, type ClassState, type Fees } from '../ledger/capital';
import type { DayStart } from '../ledger/close';
import { posted, type Posting } from '../ledger/ledger';

/** A change to one class in the last close, booked before the next day is struck. Each figure is added to the class's. */
export interface Amendment {
  readonly classId: string;
  /** Its amount is the class's gain. */
  readonly posting?: Posting;
  /** A gain that the portfolio's own entries stand for. */
  readonly nav?: Decimal;
  readonly units?: Decimal;
  readonly mark?: Decimal;
  readonly charged?: readonly [fee: keyof Fees, amount: Decimal];
}

/** Books `gain` to one class alone, against a receivable or a payable. */
export const gainOf = (
  classId: string,
  gain: Money,
  about: Pick<Posting, 'debit' | 'ref' | 'dueDate' | 'cause'>,
): Amendment => ({
  classId,
  posting: { ...about, credit: 'corrections', ...gain },
});

export const feeAmendments = (classId: string, fees: Partial<Fees>, currency: string, cause: string): Amendment[] =>
  COMPUTED_FEES.map((name) => {
    const amount = fees[name] ?? ZERO;
    return {
      ...gainOf(classId, { amount: amount.neg(), currency }, { debit: 'fee-payable', ref: name, cause }),
      charged: [name, amount],
    };
  });

function amendClass(
  state: ClassState,
  { classId, posting, nav = ZERO, units = ZERO, mark = ZERO, charged }: Amendment,
): ClassState {
  if (classId !== state.id) return state;
  return {
    ...state,
    nav: state.nav.plus(posting?.amount ?? nav),
    units: state.units.plus(units),
    mark: state.mark && { ...state.mark, price: state.mark.price.plus(mark) },
    charged: charged ? { ...state.charged, [charged[0]]: state.charged[charged[0]].plus(charged[1]) } : state.charged,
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

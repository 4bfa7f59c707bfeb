/** A rule of booking reads the portfolio and says what changes. This file alone makes those changes. */
import { append } from '../basics/collections';
import type { Day } from '../basics/days';
import { addTo, type Decimal } from '../basics/decimal';
import type { PositionChange } from '../instruments/kind';
import { type Balance, type Posting, workingCopyOf } from '../ledger/ledger';
import type { HoldingMovement } from '../ledger/movements';
import { type Contract, NO_POSITION, type Portfolio, type Position, type SpreadAccrual } from '../ledger/portfolio';
import type { RuleFinding } from '../model/findings';
import type { Decision } from '../model/records';

export interface Booking {
  readonly postings?: readonly Posting[];
  readonly movements?: readonly HoldingMovement[];
  /** The names of the items whose due date has come, and the items of the investors' ledger that it has used. */
  readonly fellDue?: readonly string[];
  readonly capitalItems?: readonly Balance[];
  /** Each replaces the position in that instrument. */
  readonly positions?: readonly (readonly [instrumentId: string, position: Position])[];
  /** Each replaces the contract of that trade, or with none ends it. */
  readonly contracts?: readonly (readonly [tradeId: string, contract: Contract | undefined])[];
  /** Instead of all the spread accruals that were running. */
  readonly spreads?: readonly SpreadAccrual[];
  readonly impairment?: Decision;
  /** The name of an accrual or an opening balance. */
  readonly balanceName?: string;
  /** More that has been accrued against one class. */
  readonly classCost?: readonly [currencyAndClass: string, amount: Decimal];
  readonly findings?: readonly RuleFinding[];
}

export type BookingRule = (portfolio: Portfolio) => readonly Booking[];

/** All that one date has booked. */
export interface BookedDate extends Required<
  Pick<Booking, 'postings' | 'movements' | 'fellDue' | 'capitalItems' | 'findings'>
> {
  readonly date: Day;
}

export interface Booked extends BookedDate {
  readonly portfolio: Portfolio;
}

export const positionBooking = (id: string, { position, postings, movements, findings }: PositionChange): Booking => ({
  positions: [[id, position]],
  postings,
  movements,
  findings,
});

export const positionIn = ({ positions }: Portfolio, id: string): Position => positions.get(id) ?? NO_POSITION;

/** Applies the rules in turn to a copy of the portfolio. Each sees what the ones before it booked. */
export function bookInTurn(before: Portfolio, date: Day, rules: readonly BookingRule[]): Booked {
  const { ledger, post } = workingCopyOf(before.ledger);
  const positions = new Map(before.positions);
  const contracts = new Map(before.contracts);
  const impairments = new Map(before.impairments);
  const classCosts = new Map(before.classCosts);
  const {
    spreads,
    balanceNames = [...before.ledger.values()].flatMap(({ account, ref }) => (account === 'fee-payable' ? ref : [])),
  } = before;
  const portfolio = {
    date,
    ledger,
    positions,
    contracts,
    spreads,
    impairments,
    classCosts,
    balanceNames,
    hedgeCash: before.hedgeCash,
  };
  const movements: HoldingMovement[] = [];
  const fellDue: string[] = [];
  const capitalItems: Balance[] = [];
  const postings: Posting[] = [];
  const findings: RuleFinding[] = [];

  function apply(booking: Booking): void {
    booking.postings?.forEach(post);
    append(postings, booking.postings ?? []);
    append(movements, booking.movements ?? []);
    append(fellDue, booking.fellDue ?? []);
    append(capitalItems, booking.capitalItems ?? []);
    append(findings, booking.findings ?? []);
    for (const [id, position] of booking.positions ?? []) {
      if (position.quantity.isZero() && !position.unsettled?.length) positions.delete(id);
      else positions.set(id, position);
    }
    for (const [id, contract] of booking.contracts ?? []) {
      if (contract) contracts.set(id, contract);
      else contracts.delete(id);
    }
    if (booking.spreads) portfolio.spreads = booking.spreads;
    const { balanceName } = booking;
    if (balanceName !== undefined && !portfolio.balanceNames.includes(balanceName))
      portfolio.balanceNames = [...portfolio.balanceNames, balanceName];
    if (booking.impairment) impairments.set(booking.impairment.ref ?? '', booking.impairment);
    if (booking.classCost) addTo(classCosts, ...booking.classCost);
  }

  for (const rule of rules) rule(portfolio).forEach(apply);
  return { date, portfolio, postings, movements, fellDue, capitalItems, findings };
}

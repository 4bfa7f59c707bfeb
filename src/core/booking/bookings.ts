/** A rule of booking reads the portfolio and says what changes. This file alone makes those changes. */
import { append } from '../basics/collections';
import type { Day } from '../basics/days';
import { addTo, type Decimal } from '../basics/decimal';
import type { PositionChange } from '../instruments/kind';
import { type Balance, type Ledger, type Posting, WorkingLedger } from '../ledger/ledger';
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

const feeNamesIn = (ledger: Ledger): string[] =>
  [...ledger.values()].flatMap(({ account, ref }) => (account === 'fee-payable' ? ref : []));

/** A private copy of a portfolio, with what has been booked into it. */
class WorkingPortfolio {
  private readonly ledger: WorkingLedger;
  private readonly portfolio;
  private readonly booked;

  constructor(before: Portfolio, date: Day) {
    this.ledger = new WorkingLedger(before.ledger);
    this.portfolio = {
      date,
      ledger: this.ledger.ledger,
      positions: new Map(before.positions),
      contracts: new Map(before.contracts),
      spreads: before.spreads,
      impairments: new Map(before.impairments),
      classCosts: new Map(before.classCosts),
      balanceNames: before.balanceNames ?? feeNamesIn(before.ledger),
      hedgeCash: before.hedgeCash,
    };
    this.booked = {
      date,
      portfolio: this.portfolio,
      postings: [] as Posting[],
      movements: [] as HoldingMovement[],
      fellDue: [] as string[],
      capitalItems: [] as Balance[],
      findings: [] as RuleFinding[],
    };
  }

  get result(): Booked {
    return this.booked;
  }

  apply(booking: Booking): void {
    const { portfolio, booked } = this;
    const { postings, movements, fellDue, capitalItems, findings } = booking;
    if (postings) for (const posting of postings) this.post(posting);
    if (movements) append(booked.movements, movements);
    if (fellDue) append(booked.fellDue, fellDue);
    if (capitalItems) append(booked.capitalItems, capitalItems);
    if (findings) append(booked.findings, findings);

    const { positions, contracts, spreads, balanceName, impairment, classCost } = booking;
    if (positions) for (const [id, position] of positions) this.setPosition(id, position);
    if (contracts) for (const [id, contract] of contracts) this.setContract(id, contract);
    if (spreads) portfolio.spreads = spreads;
    if (balanceName !== undefined && !portfolio.balanceNames.includes(balanceName))
      portfolio.balanceNames = [...portfolio.balanceNames, balanceName];
    if (impairment) portfolio.impairments.set(impairment.ref ?? '', impairment);
    if (classCost) addTo(portfolio.classCosts, ...classCost);
  }

  private post(posting: Posting): void {
    this.ledger.post(posting);
    this.booked.postings.push(posting);
  }

  private setPosition(id: string, position: Position): void {
    if (position.quantity.isZero() && !position.unsettled?.length) this.portfolio.positions.delete(id);
    else this.portfolio.positions.set(id, position);
  }

  private setContract(id: string, contract: Contract | undefined): void {
    if (contract) this.portfolio.contracts.set(id, contract);
    else this.portfolio.contracts.delete(id);
  }
}

/** Applies the rules in turn to a copy of the portfolio. Each sees what the ones before it booked. */
export function bookInTurn(before: Portfolio, date: Day, rules: readonly BookingRule[]): Booked {
  const working = new WorkingPortfolio(before, date);
  const { result } = working;
  for (const rule of rules) for (const booking of rule(result.portfolio)) working.apply(booking);
  return result;
}

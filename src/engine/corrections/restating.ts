/** Strikes past days again as they should have been, and restates their prices. */
import { append, required } from '../../core/basics/collections';
import { addDays, type Day, earlier, later } from '../../core/basics/days';
import { type Decimal, ZERO } from '../../core/basics/decimal';
import { LargeMap } from '../../core/basics/large-map';
import { ListBuilder } from '../../core/basics/lists';
import { revertedQuotes } from '../../core/checks/reversions';
import { commonWorthOf, type DayRecord } from '../../core/closing/day-record';
import { navSheetOf } from '../../core/closing/publication';
import type { Amendment } from '../../core/corrections/amendments';
import { type Claim, claimsOf } from '../../core/corrections/claims';
import { dealingGapsAfter, lateEffects } from '../../core/corrections/class-effects';
import type { CompensationPlan } from '../../core/corrections/plan';
import { replayDay, type Replayed } from '../../core/corrections/replay';
import { type Discovery, isMaterial, priceThatCounts, restate } from '../../core/corrections/restatement';
import { type Capital, capitalFrom, type KeptCapital, keptCapital } from '../../core/ledger/capital';
import { withUnitChanges } from '../../core/ledger/class-actions';
import type { Marks } from '../../core/ledger/marks';
import { byDayAndLot, type Move, type Register } from '../../core/ledger/register';
import { type MarketDay, movedTo, type Reversion } from '../../core/market/market';
import { finding, type RuleFinding, withFindings, type WithFindings } from '../../core/model/findings';
import type { Fund } from '../../core/model/fund';
import type { FundTerms, Order, Restatement } from '../../core/model/records';
import type { MovesOf } from '../holders';
import type { MarketAccess } from '../market/access';
import { isBelow } from '../market/stamps';
import { byInvestor, investorsOf } from '../state/accounts';
import { firstKeptDay } from '../state/bounds';
import type { FundState } from '../state/fund-state';
import type { Divergence, InvestorAccount } from '../state/sections';
import { correctActions } from './catching-up';
import { currencySubjects, noteHoldings } from './exposure';
import { capitalOn, type PastDay } from './rebooking';

export interface Correction {
  readonly past: readonly PastDay[];

  /** The first day that the late records touch. Days before it are replayed only to get there. */
  readonly touched: Day;
  readonly discovery: Discovery;
  /** Set if the correct books on file are to be carried on, and not begun again from the real ones. */
  readonly resumes: Divergence | undefined;
}

export interface Restated extends Pick<CompensationPlan, 'days' | 'claims'> {
  readonly touched: Day;
  /** Both of the last day, as it should have been. */
  readonly marks: Marks | undefined;
  readonly prices: ReadonlyMap<string, Decimal>;
  /** Whether any day's NAV is not what it was last thought to be. */
  readonly differs: boolean;
  readonly restatements: Restatement[];
  /** Each class's part of what the late records changed. */
  readonly amendments: readonly Amendment[];
}

/**
 * Where a replay begins. It carries on the correct books where they are on file. It never begins inside a compensated
 * error, whose real books were wrong until the plan was accepted: it goes back to before it.
 */
export function replayFrom(state: FundState, touched: Day, fund: Fund): { from: Day; resumes?: Divergence } {
  const { divergence, closed } = state.errors;
  const firstKept = firstKeptDay(state, fund);
  const open = divergence && addDays(divergence.through, 1) >= firstKept ? divergence : undefined;
  let from = open ? earlier(touched, addDays(open.through, 1)) : touched;
  if (open && from > open.from) return { from, resumes: open };
  for (const error of closed.toReversed()) if (error.from < from && from <= error.to) from = error.from;
  return { from: later(from, firstKept) };
}

/** What a day that is worked out again takes from the one before. The rest of that day can be large, and is let go. */
interface Carried extends Pick<Restated, 'marks' | 'prices'> {
  readonly real: KeptCapital;
  readonly correct: Capital;
  readonly dealingGaps: ReadonlyMap<string, Decimal>;
  readonly lateChange: Decimal;
}

async function startingBooks(state: FundState, { past, resumes }: Correction): Promise<Carried> {
  const { previous } = required(past[0], 'a struck day').record;
  const real = await capitalOn(state, previous);
  const { correctCapital = real, dealingGaps = new Map() } = (resumes && state.get('days', previous)) ?? {};
  return {
    real,
    correct: capitalFrom(correctCapital),
    dealingGaps,
    lateChange: ZERO,
    marks: undefined,
    prices: new Map(),
  };
}

const correctMoves = (account: InvestorAccount | undefined, resumes: Divergence | undefined): readonly Move[] =>
  resumes && account?.correct?.epoch === resumes.epoch ? account.correct.moves : (account?.moves ?? []);

function* ordersDealtOn(past: readonly PastDay[]): Generator<Order> {
  for (const { record } of past) for (const { due } of record.dealt) yield due.order;
}

/** The accounts, before the first day, of all who have dealt since. */
async function startingAccounts(state: FundState, { past, resumes }: Correction): Promise<LargeMap<Move[]>> {
  const investors = investorsOf(ordersDealtOn(past));
  await state.fetch('accounts', investors);
  const first = required(past[0], 'a struck day').day;
  const isEarlier = ({ date }: Move): boolean => date < first;
  const accounts = new LargeMap<Move[]>();
  for (const id of investors) accounts.set(id, correctMoves(state.get('accounts', id), resumes).filter(isEarlier));
  return accounts;
}

/** Files the correct accounts, and that the correct books now reach to `through`. */
function fileDivergence(
  state: FundState,
  { past, resumes }: Correction,
  accounts: LargeMap<Move[]>,
  through: Day,
): void {
  const epoch = resumes?.epoch ?? state.errors.epoch + 1;
  for (const [id, moves] of accounts)
    state.set('accounts', id, {
      moves: state.get('accounts', id)?.moves ?? [],
      correct: { epoch, moves: byDayAndLot(moves) },
    });
  state.update('errors', {
    epoch,
    divergence: { from: resumes?.from ?? required(past[0], 'a struck day').day, through, epoch },
  });
}

const hasSameNavs = (a: KeptCapital, b: KeptCapital): boolean =>
  a.classes.length === b.classes.length && a.classes.every(({ nav }, index) => b.classes[index]?.nav.eq(nav));

const materialPrices = (record: DayRecord, terms: FundTerms): string =>
  record.classes
    .flatMap((published) =>
      isMaterial(published, terms) ? `${published.id} ${String(priceThatCounts(published).correctPrice)}` : [],
    )
    .join();

/** What the days give, as it is gathered. */
interface Outcome extends Pick<Restated, 'restatements'> {
  readonly findings: RuleFinding[];
  readonly claims: ListBuilder<Claim>;
  readonly days: Map<Day, string>;
  readonly amendments: Amendment[];
  differs: boolean;
}

/** Restates one day, and files its revision if it was materially wrong. Gives its record. */
function restateDay(
  state: FundState,
  filed: DayRecord,
  replayed: Replayed,
  discovery: Discovery,
  outcome: Outcome,
  marketDay: MarketDay,
): DayRecord {
  const { day, terms } = marketDay;
  const { record, restatements, findings } = restate(filed, replayed, discovery, marketDay);
  append(outcome.restatements, restatements);
  append(outcome.findings, findings);
  const prices = materialPrices(record, terms);
  if (prices) {
    outcome.days.set(day, prices);
    outcome.claims.addAll(claimsOf(record, replayed, marketDay));
    const revision = { revision: record.revision + 1, triggerId: record.triggerId };
    state.set('revisions', day, navSheetOf(replayed, {}, revision, marketDay));
  } else if (materialPrices(filed, terms)) state.set('revisions', day, undefined);
  return record;
}

/** What the days of one correction share. */
interface Replay extends Correction {
  readonly state: FundState;
  readonly access: MarketAccess;
  readonly accounts: LargeMap<Move[]>;
  readonly outcome: Outcome;
}

/** Works one day out again, and files its correct books. Gives a warning instead if it lacks a price or a rate. */
async function correctDay(
  { state, access, accounts, outcome, touched, discovery, resumes }: Replay,
  { record: filed, portfolio }: PastDay,
  last: Carried,
  marketDay: MarketDay,
): Promise<Carried | RuleFinding> {
  const { day } = marketDay;
  const { currency } = marketDay.terms;
  await access.prefetch(portfolio.positions.keys(), day, day);
  const changes = state.unitChanges.filter((change) =>
    change.kind === 'split' ? change.from <= day : change.from < day,
  );
  const register: Register = (id) => withUnitChanges(accounts.get(id) ?? [], changes);
  const movesOf: MovesOf = (account, id) => accounts.get(id) ?? correctMoves(account, resumes);
  const actions = await correctActions(state, access, filed, movesOf, marketDay);
  const from = { portfolio, last: last.correct, lastMarks: last.marks, register, actions };
  const replayed = await access.compute(() => replayDay(from, filed, marketDay));
  if (replayed.kind === 'held') {
    const message = `${day} could not be worked out again, so no day was restated: ${replayed.findings[0]?.message ?? ''}`;
    return finding('not-restated', day, message);
  }
  const { capital, valued } = replayed;
  const isNew = (reversion: Reversion<unknown>): boolean => !isBelow(reversion, state.progress.marketCut ?? {});
  append(outcome.findings, await access.compute(() => revertedQuotes(replayed, isNew, marketDay)));
  const currencies = (marks: Marks | undefined): Set<string> => new Set(currencySubjects(marks, currency));
  await noteHoldings(state, currencies(last.marks), currencies(valued.marks), filed.previous, day);
  for (const [id, moves] of byInvestor(replayed.dealing.moves))
    accounts.set(id, required(accounts.get(id), 'the account of one who dealt').concat(moves));

  const commonWorth = commonWorthOf(replayed, capitalFrom(last.real).ledger);
  const effects = lateEffects(filed, commonWorth, last.lateChange, currency);
  const dealingGaps = dealingGapsAfter(last.dealingGaps, filed, replayed);
  append(outcome.amendments, effects.amendments);
  outcome.differs ||= day >= touched && !hasSameNavs(capital, filed.correctCapital ?? filed.capital);
  const record = day >= touched ? restateDay(state, filed, replayed, discovery, outcome, marketDay) : filed;
  state.set('days', day, { ...record, correctCapital: keptCapital(capital), dealingGaps, commonWorth });
  const prices = new Map(replayed.prices.map(({ terms, price }) => [terms.id, price]));
  return {
    real: filed.capital,
    correct: capital,
    dealingGaps,
    lateChange: effects.change,
    marks: valued.marks,
    prices,
  };
}

/** Undefined, with a warning, if a day lacks a price or a rate. Then nothing is filed or published. */
export async function restateDays(
  original: FundState,
  access: MarketAccess,
  correction: Correction,
  today: MarketDay,
): Promise<WithFindings<Restated | undefined>> {
  const { past, touched } = correction;
  const state = original.draft();
  const accounts = await startingAccounts(state, correction);
  const outcome: Outcome = {
    restatements: [],
    findings: [],
    claims: new ListBuilder(),
    days: new Map(),
    amendments: [],
    differs: false,
  };
  const replay = { ...correction, state, access, accounts, outcome };
  let last = await startingBooks(state, correction);
  for (const pastDay of past) {
    const next = await correctDay(replay, pastDay, last, movedTo(today, pastDay.day));
    if ('code' in next) return withFindings(undefined, [next]);
    last = next;
  }

  fileDivergence(state, correction, accounts, last.correct.date);
  original.adopt(state);
  const { findings, claims, ...restated } = outcome;
  const { marks, prices } = last;
  return withFindings({ ...restated, claims: claims.build(), touched, marks, prices }, findings);
}

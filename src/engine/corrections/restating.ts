/** Strikes past days again as they should have been, and restates their prices. */
import { append, required } from '../../core/basics/collections';
import type { Day } from '../../core/basics/days';
import type { DayRecord } from '../../core/closing/day-record';
import { navSheetOf } from '../../core/closing/publication';
import { claimsOf, type Claim, type CompensationPlan } from '../../core/corrections/plan';
import { replayDay, type Replayed } from '../../core/corrections/replay';
import { isMaterial, restate } from '../../core/corrections/restatement';
import type { Capital } from '../../core/ledger/capital';
import type { Marks } from '../../core/ledger/marks';
import type { Move } from '../../core/ledger/register';
import { movedTo, type MarketDay } from '../../core/market/market';
import { finding, withFindings, type RuleFinding, type WithFindings } from '../../core/model/findings';
import type { FactsByDay } from '../../core/model/fund';
import type { FundTerms, Restatement } from '../../core/model/records';
import type { MarketAccess } from '../market/access';
import { investorsOf, withoutInvestor } from '../state/accounts';
import type { FundState } from '../state/fund-state';
import type { Divergence } from '../state/sections';
import { currencySubjects, noteHoldings } from './exposure';
import type { PastDay } from './rebooking';

export interface Correction {
  readonly past: readonly PastDay[];
  readonly factsOn: FactsByDay;
  /** The first day that the late records touch. Days before it are replayed only to get there. */
  readonly touched: Day;
  readonly cause: string;
  /** Set if the correct books on file are to be carried on, and not begun again from the real ones. */
  readonly resumes: Divergence | undefined;
}

export interface Restated extends Pick<CompensationPlan, 'days' | 'claims'> {
  readonly touched: Day;
  readonly last: Replayed;
  /** Whether any day's NAV is not what it was last thought to be. */
  readonly differs: boolean;
  readonly restatements: Restatement[];
}

async function startingCapital(state: FundState, { past, resumes }: Correction): Promise<Capital> {
  const record = await state.load('days', required(past[0], 'a struck day').record.previous);
  if (!record) return required(state.get('opening'), 'an opening').capital;
  return resumes ? (record.correctCapital ?? record.capital) : record.capital;
}

/** The accounts, before the first day, of all who have dealt since. */
async function startingAccounts(state: FundState, { past, resumes }: Correction): Promise<Map<string, Move[]>> {
  const investors = investorsOf(past.flatMap(({ record }) => record.dealt.map(({ due }) => due.order)));
  await state.fetch('accounts', investors);
  const first = required(past[0], 'a struck day').day;
  return new Map(
    [...investors].map((id) => {
      const account = state.get('accounts', id);
      const moves =
        resumes && account?.correct?.epoch === resumes.epoch ? account.correct.moves : (account?.moves ?? []);
      return [id, moves.filter(({ date }) => date < first)];
    }),
  );
}

/** Files the correct accounts, and that the correct books now reach to `through`. */
function fileDivergence(
  state: FundState,
  { past, resumes }: Correction,
  accounts: ReadonlyMap<string, readonly Move[]>,
  through: Day,
): void {
  const epoch = resumes?.epoch ?? state.errors.epoch + 1;
  for (const [id, moves] of accounts)
    state.set('accounts', id, { moves: state.get('accounts', id)?.moves ?? [], correct: { epoch, moves } });
  state.update('errors', {
    epoch,
    divergence: { from: resumes?.from ?? required(past[0], 'a struck day').day, through, epoch },
  });
}

const hasSameNavs = (a: Capital, b: Capital): boolean =>
  a.classes.length === b.classes.length && a.classes.every(({ nav }, index) => b.classes[index]?.nav.eq(nav));

const materialPrices = (record: DayRecord, terms: FundTerms): string =>
  record.classes
    .flatMap((published) => (isMaterial(published, terms) ? `${published.id} ${String(published.correctPrice)}` : []))
    .join();

/** Undefined, with a warning, if a day lacks a price or a rate. Then nothing is filed or published. */
export async function restateDays(
  original: FundState,
  access: MarketAccess,
  correction: Correction,
  today: MarketDay,
): Promise<WithFindings<Restated | undefined>> {
  const { past, factsOn, touched, cause } = correction;
  const state = original.draft();
  const accounts = await startingAccounts(state, correction);
  const register = (id: string): Move[] => accounts.get(id) ?? [];
  const restatements: Restatement[] = [];
  const findings: RuleFinding[] = [];
  const claims: Claim[] = [];
  const days = new Map<Day, string>();
  let capital = await startingCapital(state, correction);
  let last: Replayed | undefined;
  let differs = false;

  for (const { day, record: filed, portfolio } of past) {
    const marketDay = movedTo(today, day);
    const { terms } = marketDay;
    await access.prefetch(portfolio.positions.keys(), day, day);
    const from = { portfolio, last: capital, lastMarks: last?.valued.marks, register };
    const replayed = await access.compute(() => replayDay(from, filed, factsOn, marketDay));
    if (replayed.kind === 'held') {
      const message = `${day} could not be worked out again, so no day was restated: ${replayed.findings[0]?.message ?? ''}`;
      return withFindings(undefined, [finding('not-restated', day, message)]);
    }
    const currencies = (marks: Marks | undefined): Set<string> => new Set(currencySubjects(marks, terms.currency));
    await noteHoldings(state, currencies(from.lastMarks), currencies(replayed.valued.marks), filed.previous, day);
    last = replayed;
    ({ capital } = replayed);
    for (const move of replayed.dealing.moves) register(move.investorId).push(withoutInvestor(move));

    let record = filed;
    if (day >= touched) {
      differs ||= !hasSameNavs(capital, filed.correctCapital ?? filed.capital);
      const result = restate(filed, replayed, { cause, foundOn: today.day }, marketDay);
      ({ record } = result);
      append(restatements, result.restatements);
      append(findings, result.findings);
      const prices = materialPrices(record, terms);
      if (prices) {
        days.set(day, prices);
        append(claims, claimsOf(record, replayed, marketDay));
        const revision = { revision: record.revision + 1, triggerId: record.triggerId };
        state.set('revisions', day, navSheetOf(replayed, new Map(), revision, marketDay));
      } else if (materialPrices(filed, terms)) state.set('revisions', day, undefined);
    }
    state.set('days', day, { ...record, correctCapital: capital });
  }

  fileDivergence(state, correction, accounts, capital.date);
  original.adopt(state);
  return withFindings(
    { touched, last: required(last, 'a replayed day'), differs, restatements, days, claims },
    findings,
  );
}

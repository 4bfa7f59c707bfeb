/** Strikes past days again as they should have been, restates their prices, and draws up the compensation plan. */
import { append, certain, groupBy } from '../../core/basics/collections';
import type { Day } from '../../core/basics/days';
import type { Decimal } from '../../core/basics/decimal';
import { NO_FEES, type Capital, type Fees } from '../../core/capital';
import { firstGap, raise } from '../../core/controls/findings';
import type { DayRecord } from '../../core/corrections/day-record';
import { claimsOf, compensationsOf, makePlan, type Claim, type Plan } from '../../core/corrections/plan';
import { replayDay, type Replayed } from '../../core/corrections/replay';
import { isMaterial, restate } from '../../core/corrections/restatement';
import { fundDay, type FactsByDay, type FundDay } from '../../core/day';
import type { Move } from '../../core/dealing/register';
import { navSheetOf } from '../../core/publication';
import type { Restatement } from '../../core/records';
import { investorsOf, withoutInvestor } from '../accounts';
import type { Divergence } from '../state';
import type { Work } from '../work';
import { noteHoldings, subjectsOf } from './exposure';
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

export interface Restated {
  readonly last: Replayed;
  /** Whether any day's NAV is not what it was last thought to be. */
  readonly differs: boolean;
  readonly days: Plan['days'];
  readonly claims: readonly Claim[];
}

async function startingCapital({ cabinet, head }: Work, { past, resumes }: Correction): Promise<Capital> {
  const record = await cabinet.load('days', certain(past[0], 'a struck day').record.previous);
  if (!record) return certain(head.opening, 'an opening').capital;
  return resumes ? (record.correctCapital ?? record.capital) : record.capital;
}

/** The accounts, before the first day, of all who have dealt since. */
async function startingAccounts({ cabinet }: Work, { past, resumes }: Correction): Promise<Map<string, Move[]>> {
  const investors = investorsOf(past.flatMap(({ record }) => record.dealt.map(({ due }) => due.order)));
  await cabinet.fetch('accounts', investors);
  const first = certain(past[0], 'a struck day').day;
  return new Map(
    [...investors].map((id) => {
      const account = cabinet.get('accounts', id);
      const moves =
        resumes && account?.correct?.epoch === resumes.epoch ? account.correct.moves : (account?.moves ?? []);
      return [id, moves.filter(({ date }) => date < first)];
    }),
  );
}

const hasSameNavs = (a: Capital, b: Capital): boolean =>
  a.classes.length === b.classes.length && a.classes.every(({ nav }, index) => b.classes[index]?.nav.eq(nav));

const materialPrices = (record: DayRecord, on: FundDay): string =>
  record.classes
    .flatMap((published) =>
      isMaterial(published, on.terms) ? `${published.id} ${String(published.correctPrice)}` : [],
    )
    .join();

/** Undefined, with a warning, if a day lacks a price or a rate. Then nothing is filed or published. */
export async function restateDays(work: Work, correction: Correction, today: FundDay): Promise<Restated | undefined> {
  const { head, access } = work;
  const { past, factsOn, touched, cause, resumes } = correction;
  const cabinet = work.cabinet.draft();
  const accounts = await startingAccounts(work, correction);
  const register = (id: string): Move[] => accounts.get(id) ?? [];
  const [restatements, claims, days] = [[] as Restatement[], [] as Claim[], new Map<Day, string>()];
  let capital = await startingCapital(work, correction);
  let last: Replayed | undefined;
  let differs = false;

  for (const { day, record: filed, portfolio } of past) {
    await access.expect(portfolio.positions.keys(), day, day);
    const { on, replayed } = await access.consult(() => {
      const attempt = fundDay(today.fund, day, access.market);
      return {
        on: attempt,
        replayed: replayDay({ portfolio, last: capital, marks: last?.marks, register }, filed, factsOn, attempt),
      };
    });
    if (!replayed) {
      raise(
        today,
        'not-restated',
        day,
        `${day} could not be worked out again, so no day was restated: ${firstGap(on.concerns)?.message ?? ''}`,
      );
      return undefined;
    }
    const currencies = (of?: Replayed): Set<string> =>
      subjectsOf({ ...portfolio, positions: new Map() }, of?.marks, on.terms.currency);
    await noteHoldings(cabinet, currencies(last), currencies(replayed), filed.previous, day);
    [last, capital] = [replayed, replayed.capital];
    for (const [id, moves] of groupBy(replayed.dealing.moves, (move) => move.investorId))
      append(register(id), moves.map(withoutInvestor));

    let record = filed;
    if (day >= touched) {
      differs ||= !hasSameNavs(capital, filed.correctCapital ?? filed.capital);
      const result = restate(filed, replayed, { cause, today }, on);
      ({ record } = result);
      append(restatements, result.restatements);
      const prices = materialPrices(record, on);
      const issue = { revision: record.revision + 1, triggerId: record.triggerId };
      if (prices) days.set(day, prices);
      if (prices) append(claims, claimsOf(record, replayed, on));
      if (prices || materialPrices(filed, on))
        cabinet.set('revisions', day, prices ? navSheetOf({ ...replayed, gains: new Map() }, issue, on) : undefined);
    }
    cabinet.set('days', day, { ...record, correctCapital: capital });
  }

  const epoch = resumes?.epoch ?? ++head.epoch;
  for (const [id, moves] of accounts)
    cabinet.set('accounts', id, { moves: work.cabinet.get('accounts', id)?.moves ?? [], correct: { epoch, moves } });
  head.divergence = { from: resumes?.from ?? certain(past[0], 'a struck day').day, through: capital.date, epoch };
  work.cabinet.adopt(cabinet);
  append(work.events.restatements, restatements);
  return { last: certain(last, 'a replayed day'), differs, days, claims };
}

function feesOwed(correct: Capital, real: Capital): Map<string, Fees> {
  return new Map(
    correct.classes.map(({ id, charged: due }) => {
      const paid = real.classes.find((state) => state.id === id)?.charged ?? NO_FEES;
      const owed = (fee: keyof Fees): Decimal => due[fee].minus(paid[fee]);
      return [id, { management: owed('management'), depositary: owed('depositary'), performance: owed('performance') }];
    }),
  );
}

/** The new plan keeps what the open one had for earlier days. If no material price has changed, the open one stays. */
export async function replan(
  work: Work,
  restated: Restated,
  touched: Day,
  real: Capital,
  today: FundDay,
): Promise<void> {
  const { cabinet, head, access } = work;
  const open = await cabinet.load('plan');
  const days = new Map([...[...(open?.days ?? [])].filter(([day]) => day < touched), ...restated.days]);
  const claims = [...(open?.claims ?? []).filter(({ date }) => date < touched), ...restated.claims];
  const contents = { days, claims, feesOwed: feesOwed(restated.last.capital, real) };
  const isUnchanged = open && JSON.stringify([...open.days]) === JSON.stringify([...days]);
  const plan =
    days.size === 0
      ? undefined
      : isUnchanged
        ? { ...open, feesOwed: contents.feesOwed }
        : await access.consult(() => makePlan(contents, today));
  if (plan && !isUnchanged) append(work.events.compensations, compensationsOf(plan, today));
  if (open && !plan)
    raise(
      today,
      'restatement-withdrawn',
      'plan',
      `The compensation plan of ${open.foundOn} is withdrawn: no error is material any more.`,
    );
  if (open ?? plan) cabinet.set('plan', '', plan);
  [head.planFrom] = days.keys();
}

/** A fund's statement for a period, after Directive 2009/65/EC, Annex I, Schedule B. */

import { required, sortedBy } from '../../core/basics/collections';
import { ALWAYS, type Day, NEVER, yearOf } from '../../core/basics/days';
import { addTo, type Decimal, isNegative, sum, ZERO } from '../../core/basics/decimal';
import { hasUnits } from '../../core/ledger/capital';
import { isResultAccount, LEDGER_ACCOUNTS, type ResultAccount } from '../../core/ledger/chart';
import type { Restatement } from '../../core/model/records';
import { classesOf, nextValuationDay, roundPrice } from '../../core/model/terms';
import { pastPricesOf } from '../performance/series';
import { NotFound, type Published } from '../published';
import { creditsBy, type FullEntry, journalUpTo, notesOnDates, type Period, periodOf } from './period';
import { netAssetsOf, type NetAssetsSchedule, portfolioOf, type PortfolioSchedule } from './portfolio';

/** Each change in the NAV, with its words and the accounts of the journal that make it up. */
export const CHANGES = {
  dividends: ['Dividends, net of tax', 'dividends', 'withholding-tax'],
  interest: ['Interest', 'interest'],
  otherIncome: ['Other income', 'other-income'],
  managementFee: ['Management fee', 'management-fee'],
  depositaryFee: ['Depositary fee', 'depositary-fee'],
  performanceFee: ['Performance fee', 'performance-fee'],
  otherFees: ['Other fees and expenses', 'other-fees', 'expenses'],
  transactionCosts: ['Transaction costs', 'transaction-costs'],
  realisedGains: ['Realised gains', 'realised-gains'],
  unrealisedGains: ['Unrealised gains', 'unrealised-gains'],
  currencyGains: ['Currency gains', 'currency-gains'],
  corrections: ['Corrections', 'corrections', 'late-records', 'opening'],
  distributions: ['Distributions', 'distributions'],
  issued: ['Units issued'],
  redeemed: ['Units redeemed'],
} as const satisfies Record<string, readonly [string, ...ResultAccount[]]>;

/** Each is negative if it lowers the NAV. */
export type Changes = Readonly<Record<keyof typeof CHANGES, Decimal>>;

/** Balances are positive for a debit. */
export interface TrialBalanceRow extends Readonly<Record<'opening' | 'debits' | 'credits' | 'closing', Decimal>> {
  readonly account: string;
}

export interface ClassSummary extends Readonly<
  Record<'openingUnits' | 'unitsIssued' | 'unitsRedeemed' | 'closingUnits' | 'closingPrice', Decimal>
> {
  readonly classId: string;
  /** Of its prices. */
  readonly currency: string;
  /** What splits and compensation have added. */
  readonly otherUnits: Decimal;
  readonly openingPrice?: Decimal;
  /** By year: those of the last three that it has. */
  readonly yearEndPrices: Readonly<Record<string, Decimal>>;
}

export interface FundStatement {
  readonly fundId: string;
  readonly name?: string;
  readonly currency: string;
  /** The first and last valuation day. */
  readonly from: Day;
  readonly to: Day;
  readonly openingNav: Decimal;
  readonly closingNav: Decimal;
  readonly changes: Changes;
  /** These two add up to `changes.dividends`. */
  readonly grossDividends: Decimal;
  readonly withholdingTax: Decimal;
  readonly restatements: readonly Restatement[];
  /** What late records that belong to the period have booked since. */
  readonly foundLater: Changes;
  readonly trialBalance: readonly TrialBalanceRow[];
  readonly netAssets: NetAssetsSchedule;
  readonly portfolio: PortfolioSchedule;
  readonly classes: readonly ClassSummary[];
  readonly notes: readonly string[];
}

function changesOf(credits: ReadonlyMap<string, Decimal>): Changes {
  const totals = Object.entries(CHANGES).map(([key, [, ...accounts]]) => [
    key,
    sum(accounts, (account) => credits.get(account) ?? ZERO),
  ]);
  return Object.fromEntries(totals) as Changes;
}

function trialBalanceOf(earlier: readonly FullEntry[], own: readonly FullEntry[]): TrialBalanceRow[] {
  const before = creditsBy(earlier);
  const debits = new Map<string, Decimal>();
  const credits = new Map<string, Decimal>();
  for (const { debitAccount, creditAccount, fundAmount } of own) {
    addTo(debits, isNegative(fundAmount) ? creditAccount : debitAccount, fundAmount.abs());
    addTo(credits, isNegative(fundAmount) ? debitAccount : creditAccount, fundAmount.abs());
  }
  const placeOf = (account: string): string =>
    String(LEDGER_ACCOUNTS.indexOf(account.split(':')[0] ?? '')).padStart(2, '0') + account;
  return sortedBy(new Set([...before.keys(), ...debits.keys(), ...credits.keys()]), placeOf).flatMap((account) => {
    const row = {
      account,
      opening: ZERO.minus(before.get(account) ?? ZERO),
      debits: debits.get(account) ?? ZERO,
      credits: credits.get(account) ?? ZERO,
    };
    return row.opening.isZero() && row.debits.plus(row.credits).isZero()
      ? []
      : { ...row, closing: row.opening.plus(row.debits).minus(row.credits) };
  });
}

async function classesIn(period: Period, openingNav: Decimal): Promise<ClassSummary[]> {
  const { state, terms, first, last, prices } = period;
  const taken = state.get('opening')?.capital.classes.filter(hasUnits) ?? [];
  const past = await pastPricesOf(state);
  const lastYear = yearOf(nextValuationDay(state.history, last)) - 1;
  return classesOf(terms).flatMap(({ id: classId }): ClassSummary[] => {
    const all = prices.filter((price) => price.classId === classId);
    const own = all.filter(({ date }) => first <= date && date <= last);
    const before = all.findLast(({ date }) => date < first);
    const closing = own.at(-1);
    if (!closing) return [];
    const opened = taken.find(({ id }) => id === classId);
    const openingUnits = before?.unitsAfter ?? opened?.units ?? ZERO;
    const openedAt =
      opened && closing.denomination === terms.currency
        ? (taken.length === 1 ? openingNav : opened.nav).div(opened.units)
        : undefined;
    const flows = {
      unitsIssued: sum(own, ({ unitsIssued }) => unitsIssued),
      unitsRedeemed: sum(own, ({ unitsRedeemed }) => unitsRedeemed),
    };
    const series = [...(past.get(classId) ?? []), ...all.map(({ date, denominatedPrice: price }) => ({ date, price }))];
    const yearEnds = [2, 1, 0].flatMap((back): [number, Decimal][] => {
      const year = lastYear - back;
      const found = series.findLast(({ date }) => date <= `${year}-12-31`);
      return found ? [[year, found.price]] : [];
    });
    return [
      {
        classId,
        currency: closing.denomination,
        openingUnits,
        ...flows,
        otherUnits: closing.unitsAfter.minus(openingUnits).minus(flows.unitsIssued).plus(flows.unitsRedeemed),
        closingUnits: closing.unitsAfter,
        openingPrice: before?.denominatedPrice ?? (openedAt && roundPrice(terms, openedAt)),
        closingPrice: closing.denominatedPrice,
        yearEndPrices: Object.fromEntries(yearEnds),
      },
    ];
  });
}

/** Throws `NotFound` rather than give one that does not add up. */
export async function fundStatement(published: Published, fundId: string, from: Day, to: Day): Promise<FundStatement> {
  const period = await periodOf(published, fundId, from, to);
  const { terms, first, last, history, valuations, counts } = period;
  const { entries, openedAfter } = await journalUpTo(period, published);
  if (openedAfter !== undefined && openedAfter >= first)
    throw new NotFound(
      `${fundId} was struck without accounts through ${openedAfter}. Ask for a period that starts after that day.`,
    );

  const firstKept = history.find(({ date }) => date > (openedAfter ?? ALWAYS))?.date;
  const isOpening = ({ date, debitAccount, creditAccount }: FullEntry): boolean =>
    date === firstKept && [debitAccount, creditAccount].filter(isResultAccount).join() === 'opening';
  const earlier = entries.filter((entry) => entry.date < first || isOpening(entry));
  const own = entries.filter((entry) => first <= entry.date && entry.date <= last && !isOpening(entry));
  const credits = creditsBy(own);
  if (openedAfter !== undefined && first === firstKept)
    credits.set('opening', creditsBy(own.filter(({ cause }) => cause !== 'opening')).get('opening') ?? ZERO);
  const changes = {
    ...changesOf(credits),
    issued: sum(valuations, ({ issuedValue }) => issuedValue),
    redeemed: ZERO.minus(sum(valuations, ({ redeemedValue }) => redeemedValue)),
  };
  const openingNav =
    history.findLast(({ date }) => date < first)?.navAfterDealing ?? creditsBy(earlier).get('opening') ?? ZERO;
  const closingNav = required(valuations.at(-1), 'a valuation').navAfterDealing;
  const trialBalance = trialBalanceOf(earlier, own);
  const inAccounts = sum(trialBalance, ({ account, closing }) => (isResultAccount(account) ? ZERO : closing));
  if (!openingNav.plus(sum(Object.values(changes), (change) => change)).eq(closingNav) || !inAccounts.eq(closingNav))
    throw new NotFound(
      `The journal of ${fundId} does not lead to its NAV of ${last}. Retention may have dropped some of it.`,
    );

  const lines = (await published.read('valuation-lines', fundId, last)).filter(counts);
  const later = entries.filter(({ date, belongsTo = NEVER }) => date > last && first <= belongsTo && belongsTo <= last);
  const tookCosts = `The fund was struck without costs through ${openedAfter ?? ''}. Each holding's value on that day is taken as its cost.`;
  return {
    fundId,
    name: terms.name,
    currency: terms.currency,
    from: first,
    to: last,
    openingNav,
    closingNav,
    changes,
    grossDividends: credits.get('dividends') ?? ZERO,
    withholdingTax: credits.get('withholding-tax') ?? ZERO,
    restatements: sortedBy(await published.read('restatements', fundId), ({ date }) => date).filter(
      ({ date }) => first <= date && date <= last,
    ),
    foundLater: { ...changesOf(creditsBy(later)), corrections: ZERO },
    trialBalance,
    netAssets: netAssetsOf(lines, closingNav),
    portfolio: portfolioOf(lines, closingNav, (await published.market()).market),
    classes: await classesIn(period, openingNav),
    notes: [...notesOnDates(period, to), ...(openedAfter === undefined ? [] : [tookCosts])],
  };
}

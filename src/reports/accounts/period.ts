/** The struck days of a period as they were first published, with the journal that leads up to them. */

import { sortedBy } from '../../core/basics/collections';
import { ALWAYS, type Day, NEVER } from '../../core/basics/days';
import { addTo, type Decimal, takeFrom } from '../../core/basics/decimal';
import type { FundTerms, JournalEntry, UnitPrice, Valuation } from '../../core/model/records';
import { isClosedBefore, nextValuationDay, termsOn } from '../../core/model/terms';
import type { FundState } from '../../engine/state/fund-state';
import type { FundStatus } from '../../engine/state/sections';
import { NotFound, type Published, statusOf } from '../published';

export interface Period {
  readonly status: FundStatus;
  readonly state: FundState;
  readonly terms: FundTerms;
  /** Its first and last valuation day. */
  readonly first: Day;
  readonly last: Day;
  /** All of the fund's, oldest first, and those of the period. */
  readonly history: readonly Valuation[];
  readonly valuations: readonly Valuation[];
  readonly prices: readonly UnitPrice[];
  /** Whether a row of a day is of the publication that counts. */
  readonly counts: (row: { readonly date: Day; readonly revision?: number }) => boolean;
}

/** A day that was struck again after a void was first published then. */
export async function periodOf(published: Published, fundId: string, from: Day, to: Day): Promise<Period> {
  const status = await statusOf(published, fundId);
  const { opened = NEVER, lastStruck = ALWAYS } = status;
  const state = await published.state(fundId);
  const before = state.get('voided')?.revisions;
  const counts: Period['counts'] = ({ date, revision = 1 }) =>
    opened < date && date <= lastStruck && revision === 1 + (before?.get(date) ?? 0);
  const history = sortedBy((await published.read('valuations', fundId)).filter(counts), ({ date }) => date);
  const valuations = history.filter(({ date }) => from <= date && date <= to);
  const first = valuations[0]?.date;
  const last = valuations.at(-1)?.date;
  if (first === undefined || last === undefined) {
    const struck = history[0] ? `Its days run from ${history[0].date} to ${lastStruck}.` : 'None has been struck yet.';
    throw new NotFound(`${fundId} has no struck day from ${from} through ${to}. ${struck}`);
  }
  const prices = (await published.read('unit-prices', fundId)).filter(counts);
  return { status, state, terms: termsOn(status.history, last), first, last, history, valuations, prices, counts };
}

/** A note if the period was asked to reach past the days that have been struck. */
export function notesOnDates({ status: { history }, last }: Period, to: Day): string[] {
  const next = nextValuationDay(history, last);
  return next <= to && !isClosedBefore(history, next) ? [`It ends on ${last}, since ${next} has not been struck.`] : [];
}

/** An entry with its amount in the fund's currency, and its accounts in the full chart. */
export type FullEntry = JournalEntry & Required<Pick<JournalEntry, 'fundAmount' | 'debitAccount' | 'creditAccount'>>;

export interface Journal {
  /** From when the accounts were opened, and on past the period. */
  readonly entries: readonly FullEntry[];
  /** The last day up to the period's end that was struck without accounts, if there is one. */
  readonly openedAfter: Day | undefined;
}

export async function journalUpTo({ status, history, last, counts }: Period, published: Published): Promise<Journal> {
  const all = (await published.read('journal', status.fundId)).filter(counts);
  const without = [
    ...history.filter(({ doubt }) => doubt === undefined),
    ...all.filter(({ fundAmount }) => fundAmount === undefined),
  ];
  const openedAfter = without
    .map(({ date }) => date)
    .filter((date) => date <= last)
    .sort()
    .at(-1);
  return {
    entries: all.filter(
      (entry): entry is FullEntry => entry.fundAmount !== undefined && entry.date > (openedAfter ?? ALWAYS),
    ),
    openedAfter,
  };
}

/** What the entries credit to each account, less what they debit. */
export function creditsBy(entries: readonly FullEntry[]): Map<string, Decimal> {
  const credits = new Map<string, Decimal>();
  for (const { debitAccount, creditAccount, fundAmount } of entries) {
    addTo(credits, creditAccount, fundAmount);
    takeFrom(credits, debitAccount, fundAmount);
  }
  return credits;
}

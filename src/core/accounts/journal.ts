/** A day's journal in the fund's currency. After it, the accounts add up to the NAV after dealing. */

import { append, groupBy } from '../basics/collections';
import type { Day } from '../basics/days';
import { sum, ZERO } from '../basics/decimal';
import { joined, type List, mapped } from '../basics/lists';
import type { NewBooks } from '../booking/books';
import { NOT_SETTLED } from '../booking/items';
import type { DayStart } from '../ledger/close';
import type { Posting } from '../ledger/ledger';
import type { MarketDay } from '../market/market';
import { eventId } from '../model/events';
import type { FundTerms } from '../model/records';
import type { StruckFund } from '../strike';
import { type Converter, converterOn } from '../valuation/as-known';
import { afterEntries, type Balances, balancesOf, entriesBetween, type Entry, entryOf, withLedger } from './balances';
import type { Gain } from './costs';
import { accountForPortfolio, type PortfolioResults } from './results';
import type { LineCosts, PortfolioStanding } from './standing';

/** What the accounts carry from one close to the next. */
export interface FundAccounts {
  /** The close at which they were opened: the fund's opening, unless it was struck before costs were kept. */
  readonly since: Day;
  readonly standing: PortfolioStanding;
  /** Of the portfolio and the investors' side together. */
  readonly balances: Balances;
}

/** The accounts at the start of a day, and the entries that brought them there. */
export interface AccountsAtStart {
  readonly accounts: FundAccounts;
  readonly entries: readonly Entry[];
  readonly gains: readonly Gain[];
}

/**
 * Opens the accounts at the last close. A fund that has been struck has journal entries for all that it holds, but none
 * in the fund's currency. So it is opened in that alone, at the NAV that it published.
 */
export function openAccounts(
  { close, postings, published }: DayStart,
  standing: PortfolioStanding,
  convert: Converter,
  { currency }: FundTerms,
): AccountsAtStart {
  const booked = postings.map((posting) => entryOf(posting, convert));
  const balances = withLedger(standing.balances, close.capital.ledger, convert);
  const accounts = { since: close.capital.date, standing, balances };
  const opening = entriesBetween(afterEntries(new Map(), booked), balances, 'opening', 'opening');
  if (!close.marks) return { accounts, entries: [...booked, ...opening], gains: [] };
  const fundAmount = sum(published.classes, ({ nav }) => nav).minus(sum(opening, (entry) => entry.fundAmount));
  const rest = {
    debit: booked.length > 0 ? 'late-records' : 'currency-gains',
    credit: 'opening',
    currency,
    fundAmount,
    cause: 'opening',
  } as const;
  return {
    accounts,
    entries: [...[...opening, rest].map((entry) => ({ ...entry, amount: ZERO })), ...booked],
    gains: [],
  };
}

/** What late records have made of the last close. */
export interface LateAccounts {
  readonly standing: PortfolioStanding;
  readonly entries: readonly Entry[];
  readonly gains: readonly Gain[];
  readonly cause: string;
}

/** Books the late records and any compensation, at the rates of the last close. */
export function correctAccounts(
  last: FundAccounts,
  { postings }: DayStart,
  late: LateAccounts | undefined,
  convert: Converter,
): AccountsAtStart {
  const entries = postings.map((posting) => entryOf(posting, convert));
  if (late) {
    const inLedger = entries.filter(({ credit }) => credit === 'late-records');
    append(
      entries,
      entriesBetween(
        afterEntries(last.standing.balances, inLedger),
        late.standing.balances,
        'late-records',
        late.cause,
      ),
    );
    append(entries, late.entries);
  }
  const accounts = {
    since: last.since,
    standing: late?.standing ?? last.standing,
    balances: afterEntries(last.balances, entries),
  };
  return { accounts, entries, gains: late?.gains ?? [] };
}

/** An item that the investors' ledger settled, and the portfolio kept open, has not moved. Neither entry is shown. */
function withoutTakenBack(ofPortfolio: readonly Entry[], ofCapital: List<Entry>): List<Entry> {
  const takenBack = ofPortfolio.filter(({ cause }) => cause === NOT_SETTLED);
  if (takenBack.length === 0) return joined(ofPortfolio, ofCapital);
  const entries = [...ofPortfolio, ...ofCapital];
  const nameOf = ({ credit, ref, dueDate, currency, amount }: Entry): string =>
    eventId(credit, ref, dueDate, currency, amount.abs());
  const settlements = groupBy(
    entries.filter(({ cause }) => cause === 'settlement'),
    nameOf,
  );
  const hidden = new Set(
    takenBack.flatMap((entry) =>
      [settlements.get(nameOf(entry))?.pop() ?? []].flat().flatMap((other) => [entry, other]),
    ),
  );
  return entries.filter((entry) => !hidden.has(entry));
}

export interface DayAccounts extends Omit<AccountsAtStart, 'entries'> {
  readonly entries: List<Entry>;
  readonly results: PortfolioResults;
  readonly lineCosts: LineCosts;
}

/** `refunds` are those of the orders that the dealing refused. */
export function accountForDay(
  start: AccountsAtStart,
  books: NewBooks,
  struck: StruckFund,
  refunds: List<Posting>,
  today: MarketDay,
): DayAccounts {
  const { netAssets, dealing } = struck;
  const { lines } = netAssets.sheet;
  const convert = converterOn(today);
  const entriesOf = (...postings: readonly List<Posting>[]): List<Entry> =>
    mapped(joined(...postings), (posting) => (posting.amount.isZero() ? undefined : entryOf(posting, convert)));
  const valued = {
    portfolio: books.portfolio,
    holdings: lines.filter(({ line }) => line.holding !== undefined),
    convert,
  };
  const {
    standing,
    lineCosts,
    entries: ofPortfolio,
    byAccount,
    gains,
  } = accountForPortfolio(start.accounts.standing, books.dates, valued, today, today);

  const booked = withoutTakenBack(ofPortfolio, entriesOf(books.capital.postings, netAssets.postings));
  const beforeDealing = balancesOf(lines, convert);
  const revaluation = entriesBetween(
    afterEntries(start.accounts.balances, booked),
    beforeDealing,
    'currency-gains',
    'valuation',
  );
  const dealt = entriesOf(dealing.postings, refunds);
  return {
    accounts: { since: start.accounts.since, standing, balances: afterEntries(beforeDealing, dealt) },
    entries: joined(start.entries, booked, revaluation, dealt),
    gains: [...start.gains, ...gains],
    results: { byAccount, gains },
    lineCosts,
  };
}

/** What the fund's own books say at the close of a day, in the terms of a statement. */
import { append, groupBy } from '../../core/basics/collections';
import { addDays, type Day, daysAfter } from '../../core/basics/days';
import { addTo, type Decimal, isPositive, ZERO } from '../../core/basics/decimal';
import { booked, type Money } from '../../core/basics/money';
import { settleDateOf } from '../../core/instruments/contracts/kind';
import { INSTRUMENT_KINDS } from '../../core/instruments/kinds';
import type { Market } from '../../core/market/market';
import type { FundTerms, JournalEntry, Opening } from '../../core/model/records';
import { classesOf, termsOn } from '../../core/model/terms';
import { openingMoves } from '../../core/opening';
import type { FundState } from '../../engine/state/fund-state';
import { idName } from '../../engine/state/ids';
import { allPages, FIRST_PAGE, rowsOn } from '../../engine/state/opening-pages';
import { figure } from '../figures';
import { type Published, statusOf } from '../published';
import { struckDay } from '../struck-day';
import type { ConfirmableItem } from './confirms';

/** Something that moves a balance by `amount` when it settles. */
export interface Movement {
  readonly ref: string;
  readonly amount: Decimal;
  readonly description: string;
  readonly isOpen: boolean;
}

export interface OurSide {
  readonly terms: FundTerms;
  /** By instrument, with trades counted from their trade date. */
  readonly positions: ReadonlyMap<string, Decimal>;
  readonly cash: readonly (Money & { readonly account?: string })[];
  readonly units: ReadonlyMap<string, Decimal>;
  /** The purchases and sales that are open, or have lately settled. */
  readonly trades: readonly (Movement & { readonly instrumentId: string })[];
  /** The same for receivables and payables. */
  readonly items: readonly (Movement & Money)[];
  readonly confirmable: readonly ConfirmableItem[];
}

/** A settlement that failed is looked for among those of so many days. */
const RECENT_DAYS = 14;

const isBalance = (kind: string): boolean => kind === 'receivable' || kind.endsWith('-payable');

const openItem = (kind: string, ref: string, amount: Decimal, currency: string): Movement & Money => ({
  ref,
  amount,
  currency,
  description: `the open ${kind} ${ref}`,
  isOpen: true,
});

async function tradesAround(
  state: FundState,
  market: Market,
  date: Day,
  openRefs: readonly string[],
): Promise<OurSide['trades']> {
  await state.fetch(
    'ids',
    openRefs.map((ref) => idName('trades', ref)),
  );
  const filed = openRefs.flatMap((ref) => state.get('ids', idName('trades', ref))?.[0] ?? []);
  const dates = new Set([...filed, ...daysAfter(addDays(date, -RECENT_DAYS), date)]);
  await state.fetch('facts', dates);
  return [...dates]
    .flatMap((day) => [...(state.get('facts', day)?.trades?.values() ?? [])])
    .flatMap((trade) => {
      const { id, kind, instrumentId = '', quantity = ZERO, tradeDate } = trade;
      if ((kind !== 'buy' && kind !== 'sell') || tradeDate > date) return [];
      const due = settleDateOf(trade);
      const isOpen = due > date || openRefs.includes(id);
      const what = `the ${kind === 'buy' ? 'purchase' : 'sale'} ${id} of ${figure(quantity)}`;
      const description = isOpen
        ? `${what}, which is due on ${due} and has not settled`
        : `${what}, which was to settle on ${due}`;
      return {
        ref: id,
        instrumentId: market.idOf(instrumentId),
        amount: kind === 'buy' ? quantity : quantity.neg(),
        description,
        isOpen,
      };
    });
}

/** The entries of the last days that moved cash. */
async function cashEntries(published: Published, fundId: string, date: Day): Promise<JournalEntry[]> {
  const days = await Promise.all(
    daysAfter(addDays(date, -RECENT_DAYS), date).map((day) => published.read('journal', fundId, day)),
  );
  return days.flat().filter(({ debit, credit, amount }) => (debit === 'cash' || credit === 'cash') && !amount.isZero());
}

/** A trade can be due in two currencies. Its item is the leg bought, or what is not its costs. */
async function withoutSideLegs(items: readonly ConfirmableItem[], state: FundState): Promise<ConfirmableItem[]> {
  const main: ConfirmableItem[] = [];
  for (const [ref, parts] of groupBy(items, (item) => item.ref)) {
    const date = parts.length > 1 ? (await state.load('ids', idName('trades', ref)))?.[0] : undefined;
    const trade = date === undefined ? undefined : (await state.load('facts', date))?.trades?.get(ref);
    append(
      main,
      parts.filter(({ amount, currency }) =>
        trade?.counterAmount ? isPositive(amount) : currency !== trade?.costsCurrency,
      ),
    );
  }
  return main;
}

function latelySettled(entries: readonly JournalEntry[]): OurSide['items'] {
  return entries.flatMap(({ debit, amount, currency, ref, cause, date: day }) => {
    const description = `the ${debit === 'cash' ? 'receipt' : 'payment'} for ${ref ?? cause}, which we booked on ${day}`;
    return {
      ref: ref ?? cause,
      amount: debit === 'cash' ? amount : amount.neg(),
      currency,
      description,
      isOpen: false,
    };
  });
}

async function atTheOpening(
  state: FundState,
  market: Market,
  terms: FundTerms,
  date: Day,
): Promise<OurSide | undefined> {
  const rows = (await rowsOn(state, FIRST_PAGE)).filter((row) => row.date === date);
  if (rows.length === 0) return undefined;
  const positions = new Map<string, Decimal>();
  const units = new Map<string, Decimal>();
  const moneyOf = ({ amount = ZERO, currency = terms.currency }: Opening): Money => booked(amount, currency);
  for (const { kind, ref = '', quantity = ZERO } of rows)
    if (kind === 'position') addTo(positions, market.idOf(ref), quantity);
  for (const page of allPages(state))
    for (const move of openingMoves(await rowsOn(state, page), classesOf(terms)))
      addTo(units, move.classId, move.units);
  const items = rows
    .filter(({ kind }) => isBalance(kind))
    .map((row) => {
      const { amount, currency } = moneyOf(row);
      return openItem(row.kind, row.ref ?? row.kind, row.kind === 'receivable' ? amount : amount.neg(), currency);
    });
  const cash = rows.filter(({ kind }) => kind === 'cash').map((row) => ({ ...moneyOf(row), account: row.account }));
  return {
    terms,
    positions,
    cash,
    units,
    items,
    confirmable: items,
    trades: await tradesAround(
      state,
      market,
      date,
      items.map(({ ref }) => ref),
    ),
  };
}

/** Of a struck day, or of the opening date. */
export async function ourSide(published: Published, fundId: string, date: Day): Promise<OurSide> {
  const status = await statusOf(published, fundId);
  const state = await published.state(fundId);
  const { market } = await published.market();
  const mayBeTheOpening = (status.opened ?? date) === date;
  const opening = mayBeTheOpening ? await atTheOpening(state, market, termsOn(status.history, date), date) : undefined;
  if (opening) return opening;

  const { terms, lines, prices } = await struckDay(published, status, date);
  const positions = new Map<string, Decimal>();
  for (const { kind, ref, quantity } of lines)
    if (quantity && INSTRUMENT_KINDS.has(kind)) addTo(positions, ref, quantity);
  const open = lines
    .filter(({ kind }) => isBalance(kind))
    .map((line) => openItem(line.kind, line.ref, line.localValue, line.currency));
  const entries = await cashEntries(published, fundId, date);
  const items = lines.flatMap(({ kind, ref, dueDate, localValue: amount, currency }) =>
    kind === 'receivable' || (isBalance(kind) && dueDate !== undefined) ? { ref, amount, currency } : [],
  );
  const confirmed = new Set(entries.flatMap(({ cause, ref }) => (cause.startsWith('cash ') ? ref : [])));
  const settled = entries.flatMap(({ cause, ref = '', debit, amount, currency, date: settledOn }) =>
    cause === 'settlement' && !confirmed.has(ref)
      ? { ref, amount: debit === 'cash' ? amount : amount.neg(), currency, settledOn }
      : [],
  );
  return {
    terms,
    positions,
    cash: lines
      .filter(({ kind }) => kind === 'cash')
      .map(({ localValue: amount, currency, account }) => ({ amount, currency, account })),
    units: new Map(prices.map(({ classId, unitsAfter }) => [classId, unitsAfter])),
    trades: await tradesAround(
      state,
      market,
      date,
      open.map(({ ref }) => ref),
    ),
    items: [...open, ...latelySettled(entries)],
    confirmable: await withoutSideLegs([...items, ...settled], state),
  };
}

/** Tiny books. Fund F opens on Monday 1 September 2025. */
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { readBook } from '../../src/book/book';
import { runBook } from '../../src/book/run';
import { filesOf, writeBook, type BookDraft, type Cells } from '../../src/book/writing';
import type { Events } from '../../src/core/model/events';
import { collecting } from '../../src/engine/in-process';
import { DEFAULT_POLICY } from '../../src/engine/intake/arrivals';
import { printRecord } from '../../src/records/printing';
import { OUTPUT_KINDS } from '../../src/records/schemas';

export const [MON, TUE, WED, THU, FRI, SAT, SUN, NEXT_MON] = [1, 2, 3, 4, 5, 6, 7, 8].map(
  (date) => `2025-09-0${date}`,
) as [string, ...string[]] as [string, string, string, string, string, string, string, string];

export type Part = Partial<BookDraft>;

const root = mkdtempSync(join(tmpdir(), 'navstrike-test-'));
afterAll(() => rmSync(root, { recursive: true, force: true }));

export const scratch = () => mkdtempSync(join(root, 'book-'));

export function bookOf(files: Record<string, string | Buffer>) {
  const folder = scratch();
  writeBook(folder, files as Record<string, string>);
  return folder;
}

export function merged(...parts: Part[]): BookDraft {
  const draft: Record<string, object[]> = { funds: [] };
  for (const [kind, rows] of parts.flatMap((part) => Object.entries(part)))
    draft[kind] = [...(draft[kind] ?? []), ...rows];
  return draft as BookDraft;
}

export async function runFolder(folder: string, keepDays = DEFAULT_POLICY.keepDays) {
  const { events, publish } = collecting();
  const engine = await runBook(readBook(folder), { publish, policy: { ...DEFAULT_POLICY, keepDays } });
  return { events, store: engine.store, engine };
}

/** The outputs as they are printed, and short cuts into them. */
export function printed(events: Events) {
  const rows = Object.fromEntries(
    OUTPUT_KINDS.map((kind) => [kind, events[kind].map((event) => printRecord(kind, event))]),
  ) as Record<keyof Events, any[]>;
  return {
    ...rows,
    navs: rows.valuations.map(({ nav }) => nav),
    prices: rows['unit-prices'].map(({ price }) => price),
    settled: rows['settled-orders'],
    codes: rows.findings.map(({ code }) => code),
    holds: rows.findings.filter(({ severity }) => severity === 'hold').map(({ date, code }) => `${date} ${code}`),
    refused: rows.rejections.map(({ id, code }) => `${id} ${code}`),
    line: (date: string, ref: string) => rows['valuation-lines'].find((line) => line.date === date && line.ref === ref),
  };
}

export const run = async (...parts: Part[]) => printed((await runFolder(bookOf(filesOf(merged(...parts))))).events);

export const opening = (kind: string, more: Cells, date = MON): Part => ({
  openings: [{ fundId: 'F', date, kind, ...more }],
});

/** By default EUR 100,000 in cash for 1,000 units, all held by ANA. */
export function fund({ cash = 100_000, units = 1000, opened = MON, ...terms }: Record<string, any> = {}): Part {
  return merged(
    { funds: [{ id: 'F', currency: 'EUR', rulebook: 'hr-2024', maxStalePct: 100, ...terms }] },
    opening('cash', { amount: cash }, opened),
    units ? opening('units', { ref: 'ANA', quantity: units, classId: terms.classes?.[0].id }, opened) : {},
  );
}

export const laterTerms = (from: string, terms: object): Part => ({ funds: [{ id: 'F', from, ...terms }] });
export const instrument = (id: string, more: Cells = {}): Part => ({
  instruments: [{ id, kind: 'equity', currency: 'EUR', ...more }],
});

export const holding = (id: string, quantity: number, terms: Cells = {}, more: Cells = {}, date = MON): Part =>
  merged(instrument(id, terms), opening('position', { ref: id, quantity, ...more }, date));

export const price = (instrumentId: string, date: string, value: string | number, more: Cells = {}): Part => ({
  prices: [{ instrumentId, date, price: value, ...more }],
});
export const rate = (date: string, quote: string | undefined, value: string | number, more: Cells = {}): Part => ({
  rates: [{ date, base: 'EUR', quote, rate: value, ...more }],
});
export const trade = (id: string, kind: string, tradeDate: string, more: Cells): Part => ({
  trades: [{ id, fundId: 'F', kind, tradeDate, ...more }],
});
export const cash = (id: string, date: string, kind: string, amount: number | string, more: Cells = {}): Part => ({
  cash: [{ id, fundId: 'F', date, kind, amount, ...more }],
});
export const accrual = (id: string, date: string, amount: number, more: Cells = {}): Part => ({
  'fee-accruals': [{ id, fundId: 'F', date, name: 'audit', amount, ...more }],
});
export const action = (kind: string, instrumentId: string, exDate: string, more: Cells): Part => ({
  'corporate-actions': [{ id: `${kind}-1`, kind, instrumentId, exDate, ...more }],
});

export const decision = (kind: string, date: string, more: Cells = {}): Part => ({
  decisions: [
    {
      id: `${kind}-${date}`,
      fundId: 'F',
      kind,
      date,
      by: 'accounting',
      approvedBy: 'depositary',
      reason: 'Agreed',
      ...more,
    },
  ],
});

export const order = (id: string, kind: string, date: string, more: Cells = {}): Part => ({
  orders: [{ id, fundId: 'F', investorId: 'ANA', kind, receivedAt: `${date}T10:00`, ...more }],
});

export const subscribe = (id: string, date: string, amount: number | string, more: Cells = {}): Part =>
  order(id, 'subscribe', date, { investorId: 'IVO', amount, paidAt: `${date}T10:00`, ...more });

export const redeem = (id: string, date: string, units: number | undefined, more: Cells = {}): Part =>
  order(id, 'redeem', date, { units, ...more });

/** One trigger that sees everything. */
export const through = (date: string, more: Cells = {}): Part => ({ triggers: [{ id: 'T', date, ...more }] });

/** A trigger on the evening of each of these days, which sees only what was known by then. */
export const evenings = (...dates: string[]): Part => ({
  triggers: dates.map((date) => ({ id: `T-${date}`, date, recordedAt: `${date}T20:00` })),
});
export const knownOn = (date: string) => ({ recordedAt: `${date}T09:00` });

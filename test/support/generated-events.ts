/** The rest of a fund's year, for the generated books: one record of every kind that is no plain trade, price or order. */

import type { BookDraft, Cells } from '../../src/book/writing';
import { addDays, daysAfter } from '../../src/core/basics/days';
import { Decimal } from '../../src/core/basics/decimal';
import type { Random } from '../../src/samples/random';

export const OPENED = '2024-12-20';

const bond = (id: string, more: Cells): Cells => ({
  id,
  kind: 'bond',
  currency: 'EUR',
  issueDate: '2020-12-30',
  maturityDate: '2029-12-30',
  couponPct: '4.25',
  ...more,
});

/** These are priced every day, and traded only here. */
export const EVENT_INSTRUMENTS: Cells[] = [
  ...['TAKEN', 'PARENT', 'CUB'].map((id) => ({ id, kind: 'equity', currency: 'USD', issuerGroup: 'GROUP' })),
  { id: 'RIGHT', kind: 'right', currency: 'EUR', underlyingId: 'S3', strike: 95, multiplier: '0.25' },
  { id: 'PUT', kind: 'option', currency: 'EUR', underlyingId: 'S2', strike: 104, multiplier: 10, optionType: 'put' },
  { id: 'MARGINED', kind: 'future', currency: 'USD', multiplier: 10, underlyingId: 'US' },
  bond('LINKED', { indexed: true }),
  bond('CALLED', { measure: 'amortised-cost', couponsPerYear: 2, dayCount: 'ACT/365F', couponBasis: 'equal' }),
  bond('FAILING', { measure: 'amortised-cost', exCouponDays: 4 }),
  bond('MATURING', { maturityDate: '2024-12-30', currency: 'USD' }),
];

export interface EventRecipe {
  days: string[];
  random: Random;
  /** When a fact of that day becomes known. */
  known: (day: string) => string;
  /** Whether to add what a correction treats otherwise than it would have been in time, by design. */
  asItCame: boolean;
}

const DECIDED = { by: 'accounting', approvedBy: 'depositary', reason: 'Agreed' };

export function addMarketEvents(book: Required<BookDraft>, { days, random, known }: EventRecipe): void {
  const action = (id: string, instrumentId: string, kind: string, day: number, more: Cells = {}): Cells[] => {
    const exDate = days[day]!;
    const row = { id, instrumentId, kind, exDate, payDate: addDays(exDate, 2), recordedAt: known(exDate), ...more };
    return more.amount && random.chance(0.3)
      ? [
          { ...row, amount: 7, recordedAt: `${exDate}T08:00` },
          { ...row, version: 2 },
        ]
      : [row];
  };
  book['corporate-actions'].push(
    ...action('TAKEOVER', 'TAKEN', 'exchange', 3, { amount: '103.5' }),
    ...action('SPIN', 'PARENT', 'spin-off', 1, {
      newInstrumentId: 'CUB',
      newUnits: 1,
      oldUnits: 37,
      costPct: '2.5',
      fractionPrice: 99,
    }),
    ...action('BONUS', 'PARENT', 'bonus', 4, { newUnits: 1, oldUnits: 90, fractionPrice: 98 }),
    ...action('RETURN', 'PARENT', 'capital-return', 5, { amount: '1.2' }),
    ...action('RIGHTS', 'S3', 'spin-off', 0, {
      newInstrumentId: 'RIGHT',
      newUnits: 1,
      oldUnits: 200,
      recordedAt: `${days[0]}T08:00`,
    }),
    ...action('CALL', 'CALLED', 'redemption', 4, { pct: 30, price: '100.75' }),
    ...action('DEFAULT', 'FAILING', 'default', 4),
    ...action('DIV', 'S2', 'dividend', 4, { fundId: 'F1', amount: '1.35', taxPct: 25, reclaimPct: 15 }),
  );
  for (const [index, date] of daysAfter(addDays(OPENED, -1), addDays(days.at(-1)!, 5)).entries()) {
    const ratio = {
      instrumentId: 'LINKED',
      date,
      kind: 'index-ratio',
      price: new Decimal('1.21').plus(new Decimal(index).div(9000).toDP(5)),
    };
    const corrected = known(addDays(date, -2));
    book.prices.push(
      ...(index > 2 && random.chance(0.2)
        ? [
            { ...ratio, price: '1.2' },
            { ...ratio, recordedAt: corrected },
          ]
        : [ratio]),
    );
  }
}

export function addFundEvents(
  book: Required<BookDraft>,
  fundId: string,
  { days, random, known, asItCame }: EventRecipe,
): void {
  const opened = (ref: string, quantity: number, more: Cells = {}) => ({
    fundId,
    date: OPENED,
    kind: 'position',
    ref,
    quantity,
    ...more,
  });
  book.openings.push(
    opened('TAKEN', 900, { cost: 80_000 }),
    opened('PARENT', 1001, { fundCost: 1100 }),
    opened('PUT', 5),
    opened('MARGINED', 12, { amount: 11_900 }),
    opened('LINKED', 70_000),
    opened('MATURING', 40_000),
    ...['CALLED', 'FAILING'].map((ref) => opened(ref, 50_000, { amount: 51_300, since: '2022-11-15' })),
    { fundId, date: OPENED, kind: 'cash', amount: 30_000, account: 'BROKER' },
  );
  const on = (day: number) => ({ fundId, date: days[day]!, recordedAt: known(days[day]!) });
  const trade = (id: string, kind: string, day: number, more: Cells) => {
    const { date: tradeDate, ...own } = on(day);
    book.trades.push({ id, kind, tradeDate, settleDate: addDays(tradeDate, 1), ...own, ...more });
  };
  /** It is sometimes amended, and sometimes cancelled. */
  const cash = (id: string, kind: string, day: number, amount: number, more: Cells) => {
    const row = { id, kind, amount, ...on(day), ...more };
    const change = random.pick([{ cancelled: true }, { amount: amount + 3 }]);
    book.cash.push(
      row,
      ...(random.chance(0.25) ? [{ ...row, ...change, version: 2, recordedAt: known(addDays(row.date, 1)) }] : []),
    );
  };
  const hedge = { amount: 21_000, currency: 'USD', counterAmount: 20_000, classId: 'B', counterparty: 'BANK' };
  trade('SLOW', 'sell', 0, {
    instrumentId: 'US',
    quantity: 50,
    price: 100,
    account: 'BROKER',
    costs: 9,
    costsCurrency: 'GBP',
  });
  trade('EARLY', 'buy', 0, { instrumentId: 'LINKED', quantity: 9000, price: 100, settleDate: days[4], accrued: 460 });
  trade('AT-CALL', 'deposit', 0, { amount: 80_000, ratePct: '2.1', counterparty: 'BANK' });
  trade('BROKEN', 'deposit', 0, { amount: 60_000, currency: 'USD', ratePct: 4, maturityDate: '2025-06-02' });
  trade('HEDGE-1', 'fx-forward', 0, { ...hedge, settleDate: days[3] });
  trade('HEDGE-2', 'fx-forward', 2, { ...hedge, settleDate: '2025-01-20' });
  trade('USED', 'exercise', 2, { instrumentId: 'RIGHT', quantity: 60 });
  trade('LEFT', 'lapse', 3, { instrumentId: 'RIGHT', quantity: 20 });
  trade('PUT-USED', 'exercise', 4, { instrumentId: 'PUT', quantity: 2, costs: 4 });
  trade('CLOSED', 'sell', 3, { instrumentId: 'MARGINED', quantity: 5, price: 101 });
  trade('SOLD', 'sell', 5, { instrumentId: 'FAILING', quantity: 10_000, price: 99 });
  cash('C-SLOW', 'confirm', 4, 4750, { ref: 'SLOW', currency: 'EUR' });
  cash('C-EARLY', 'confirm', 2, 11_360, { ref: 'EARLY' });
  cash('C-CALL', 'confirm', 5, 80_025, { ref: 'AT-CALL', account: 'BROKER' });
  cash('C-BROKEN', 'confirm', 4, 60_004, { ref: 'BROKEN' });
  cash('C-HEDGE', 'confirm', 5, 20_990, { ref: 'HEDGE-1' });
  cash('C-AUDIT', 'confirm', 3, 0, { ref: 'audit' });
  cash('MARGIN-1', 'margin', 1, 140, { ref: 'MARGINED' });
  cash('MARGIN-2', 'margin', 3, -90, { ref: 'MARGINED', account: 'BROKER' });
  cash('MOVED', 'transfer', 2, 45_000, { account: 'BROKER' });
  book['fee-accruals'].push({ id: 'PAID', kind: 'pay', name: 'registrar', amount: 20, account: 'BROKER', ...on(4) });
  book['past-prices'].push({ fundId, classId: 'A', date: '2023-12-29', price: 118 });

  const decide = (id: string, kind: string, day: number, more: Cells) =>
    book.decisions.push({ id, kind, ...DECIDED, ...on(day), ...more });
  decide('SPLIT-C', 'split', 4, { classId: 'C', newUnits: 7, oldUnits: 3, recordedAt: `${days[4]}T08:00` });
  if (!asItCame) return;
  decide('REINVEST', 'distribute', 5, { classId: 'C', amount: '0.41', currency: 'USD' });
  decide('SPLIT-LATE', 'split', 2, { classId: 'C', newUnits: 2, oldUnits: 1 });
  const receivedAt = `${days[0]}T09:00`;
  book.orders.push({
    id: 'OUT',
    fundId,
    kind: 'redeem',
    investorId: 'I1',
    classId: 'A',
    units: 100,
    account: 'BROKER',
    receivedAt,
    recordedAt: receivedAt,
  });
  cash('C-OUT', 'confirm', random.pick([3, 5]), 12_500, { ref: 'OUT' });
}

/** A fund that is taken on with too few units, voided once it has been struck, and closed a few days later. */
export function addVoidedFund(book: Required<BookDraft>, days: string[]): void {
  const fundId = 'VOIDED';
  const morning = addDays(days[1]!, 1);
  const openings = (units: number, recordedAt?: string): Cells[] => [
    { fundId, date: OPENED, kind: 'cash', amount: 125_000, recordedAt },
    { fundId, date: OPENED, kind: 'units', ref: 'I1', quantity: units, recordedAt },
  ];
  book.funds.push({ id: fundId, currency: 'EUR', rulebook: 'hr-2024', closedOn: days[4] });
  book.openings.push(...openings(100), ...openings(1000, `${morning}T11:00`));
  book.decisions.push({ id: 'VOID', fundId, kind: 'void', date: morning, ...DECIDED, recordedAt: `${morning}T10:00` });
  book.orders.push({
    id: 'TOO-LATE',
    fundId,
    kind: 'redeem',
    investorId: 'I1',
    receivedAt: `${days[5]}T10:00`,
    recordedAt: `${days[5]}T10:00`,
  });
}

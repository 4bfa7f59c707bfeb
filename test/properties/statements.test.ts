import fc from 'fast-check';
import type { BookDraft, Cells } from '../../src/book/writing';
import { addDays } from '../../src/core/basics/days';
import { Decimal, sum, ZERO } from '../../src/core/basics/decimal';
import { type Changes, fundStatement, type FundStatement } from '../../src/reports/accounts/fund-statement';
import { Collection } from '../../src/reports/collection';
import { generateBook } from '../support/generated-book';
import { OPENED } from '../support/generated-events';
import { forAllBooks, runDraft, seeded } from '../support/properties';

const EVERYTHING = { tools: true, restrictions: true, late: 0.15, mishaps: true, days: 10 };

const publishedBy = ({ events, engine }: Awaited<ReturnType<typeof runDraft>>) => {
  const collection = new Collection();
  collection.add(events);
  return collection.published(engine);
};

const texts = (amounts: object) =>
  Object.fromEntries(Object.entries(amounts).map(([key, amount]) => [key, amount.plus(0).toFixed(2)]));

test("a statement's changes lead to its closing NAV, its trial balance balances, and two periods make the whole", () =>
  forAllBooks(EVERYTHING, 12, async (run) => {
    const published = publishedBy(run);
    const days = run.events.valuations.filter(({ revision }) => revision === 1);
    const middle = days[run.seed % (days.length - 1)]!.date;
    const [whole, first, second] = (await Promise.all([
      fundStatement(published, 'F1', OPENED, '2025-12-31'),
      fundStatement(published, 'F1', OPENED, middle),
      fundStatement(published, 'F1', addDays(middle, 1), '2025-12-31'),
    ])) as [FundStatement, FundStatement, FundStatement];

    for (const { openingNav, closingNav, changes, trialBalance, to, portfolio } of [whole, first, second]) {
      const { navAfterDealing } = days.find(({ date }) => date === to)!;
      expect([Decimal.sum(openingNav, ...Object.values(changes)), closingNav].map(String)).toEqual(
        Array(2).fill(String(navAfterDealing)),
      );
      const total = (column: 'opening' | 'debits' | 'credits' | 'closing') =>
        sum(trialBalance, (row) => row[column]).toFixed(2);
      expect([total('opening'), total('closing'), total('debits')].map(Number)).toEqual([
        0,
        0,
        Number(total('credits')),
      ]);
      expect(portfolio.holdings.every(({ cost }) => cost)).toBe(true);
      expect(trialBalance.find(({ account }) => account === 'late-records')?.closing.toNumber() ?? 0).toBeCloseTo(0, 5);
    }
    const added = Object.entries(first.changes).map(([key, amount]) => [
      key,
      amount.plus(second.changes[key as keyof Changes]),
    ]);
    expect(texts(Object.fromEntries(added))).toEqual(texts(whole.changes));

    const unrealisedOn = (day: string) =>
      sum(run.events['valuation-lines'], ({ date, revision, unrealised = ZERO }) =>
        date === day && revision === 1 ? unrealised : ZERO,
      );
    expect(second.changes.unrealisedGains.toFixed(2)).toBe(
      unrealisedOn(second.to).minus(unrealisedOn(middle)).toFixed(2),
    );
    expect(whole.changes.realisedGains.toFixed(2)).toBe(
      sum(run.events['realised-gains'], ({ gain }) => gain).toFixed(2),
    );
  }));

test('a late record counts under its own key: in the end each is as if all had come in time', () =>
  forAllBooks({ late: 0.15 }, 8, async (run) => {
    const { book } = run;
    const inTime = (rows: Cells[]) => rows.map((row) => ({ ...row, recordedAt: undefined }));
    const last = { id: 'LAST', date: '2025-01-02' };
    const statementOf = async (draft: BookDraft) =>
      (await fundStatement(publishedBy(await runDraft(draft)), 'F1', OPENED, last.date)).changes;
    const late = await statementOf({ ...book, triggers: [...book.triggers, last] });
    const early = await statementOf({
      ...(Object.fromEntries(Object.entries(book).map(([kind, rows]) => [kind, inTime(rows as Cells[])])) as BookDraft),
      triggers: [last],
    });
    const ofThePortfolio = ({ dividends, interest, transactionCosts, realisedGains, unrealisedGains }: Changes) =>
      texts({ dividends, interest, transactionCosts, realisedGains, unrealisedGains });
    expect(ofThePortfolio(late)).toEqual(ofThePortfolio(early));
  }));

test('a fund with one currency has no currency gain, whatever happens to it', () =>
  fc.assert(
    fc.asyncProperty(fc.noShrink(fc.nat()), async (seed) => {
      const book = generateBook({ seed, ...EVERYTHING });
      const inEuros = (row: any) => ({ ...row, ...(row.currency && { currency: 'EUR' }), costsCurrency: undefined });
      const isFx = ({ kind, ref }: any) => /^fx-/.test(kind) || ref === 'HEDGE-1';
      const draft = Object.entries(book).map(([kind, rows]) => [
        kind,
        (rows as object[]).filter((row) => !isFx(row)).map(inEuros),
      ]);
      const funds = book.funds.map((terms: any) => ({ ...terms, classes: terms.classes?.map(inEuros) }));
      const run = await runDraft({ ...Object.fromEntries(draft), funds });
      const { changes, to } = await fundStatement(publishedBy(run), 'F1', OPENED, '2025-12-31');
      expect([to, changes.currencyGains.toNumber() + 0]).toEqual([book.triggers.at(-1)!.date, 0]);
    }),
    seeded(8),
  ));

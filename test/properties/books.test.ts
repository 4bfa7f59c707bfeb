import { groupBy } from '../../src/core/basics/collections';
import { addTo, Decimal, ONE, sum, ZERO } from '../../src/core/basics/decimal';
import { money } from '../../src/core/basics/money';
import { withUnitChanges } from '../../src/core/ledger/class-actions';
import type { JournalEntry } from '../../src/core/model/records';
import { FundState } from '../../src/engine/state/fund-state';
import { Random } from '../../src/samples/random';
import { printed } from '../support/books';
import { forAllBooks, runDraft } from '../support/properties';

const EVERYTHING = { tools: true, restrictions: true, late: 0.1, mishaps: true };
const RESULT_ACCOUNTS = ['capital', 'income', 'gains', 'fees', 'costs', 'distributions', 'corrections'];

test("the journal's balances are the valuation's lines, in every currency on every day", () =>
  forAllBooks(EVERYTHING, 15, ({ events }) => {
    for (const { date, revision } of events.valuations.filter((valuation) => valuation.revision === 1)) {
      // The day's dealing comes after its valuation.
      const reinvested = (entry: JournalEntry) => entry.cause.startsWith('decisions') && entry.credit === 'capital';
      const dealt = new Set(
        events['settled-orders'].filter((order) => order.date === date).map(({ orderId }) => `orders ${orderId}`),
      );
      const entries = events.journal.filter(
        (entry) =>
          entry.date < date ||
          (entry.date === date &&
            !reinvested(entry) &&
            !(dealt.has(entry.cause) && [entry.debit, entry.credit].includes('capital'))),
      );
      const net = new Map<string, Decimal>();
      for (const { debit, credit, amount, currency } of entries) {
        expect(amount.gte(0) && money(amount, currency).eq(amount)).toBe(true);
        if (!RESULT_ACCOUNTS.includes(debit)) addTo(net, currency, amount);
        if (!RESULT_ACCOUNTS.includes(credit)) addTo(net, currency, amount.neg());
      }
      for (const line of events['valuation-lines']) {
        if (line.date === date && line.revision === revision)
          addTo(net, line.currency, line.localValue.plus(line.accrued ?? 0).neg());
      }
      expect([...net].filter(([, left]) => !left.isZero()).map(String)).toEqual([]);
    }
  }));

test('lines add up to the NAV, and so do the classes; the parts of a move add up to it', () =>
  forAllBooks(EVERYTHING, 15, ({ events }) => {
    for (const { date, revision, nav, totalAssets, navAfterDealing } of events.valuations) {
      const own = <T extends { date: string; revision: number }>(rows: T[]) =>
        rows.filter((row) => row.date === date && row.revision === revision);
      const lines = own(events['valuation-lines']);
      const classes = own(events['unit-prices']);
      const totals = [
        sum(lines, ({ value }) => value),
        sum(lines, ({ value }) => Decimal.max(value, 0)),
        sum(classes, (row) => row.nav),
        sum(classes, (row) => row.navAfterDealing),
      ];
      expect(totals.map(String)).toEqual([nav, totalAssets, nav, navAfterDealing].map(String));
    }
    for (const {
      previousPrice,
      market,
      currency,
      income,
      fees,
      costs,
      corrections,
      distributions,
      dealing,
      price,
    } of events['price-moves']) {
      expect(
        Decimal.sum(
          previousPrice,
          market,
          currency,
          income,
          fees,
          costs,
          corrections,
          distributions,
          dealing,
        ).toString(),
      ).toBe(price.toString());
    }
  }));

/** Sums of products, with powers and brackets: all that a line's workings use. */
function evaluate(workings: string): Decimal {
  const tokens = workings.match(/-?[\d.]+|\S/g)!;
  const operand = (): Decimal => {
    const token = tokens.shift()!;
    const value = token === '(' ? [terms(), tokens.shift()][0] : new Decimal(token);
    return tokens[0] === '^' ? (value as Decimal).pow(tokens.splice(0, 2)[1]!) : (value as Decimal);
  };
  const chain = (operators: string, next: () => Decimal) => () => {
    let value = next();
    while (operators.includes(tokens[0] ?? 'end'))
      value = value[({ '+': 'plus', '-': 'minus', '*': 'times', '/': 'div' } as const)[tokens.shift() as '+']](next());
    return value;
  };
  const terms = chain('+-', chain('*/', operand));
  return terms().toSD(30);
}

test('a depositary can recompute each line from the line alone', () =>
  forAllBooks({}, 10, ({ events }) => {
    for (const line of events['valuation-lines']) {
      const {
        quantity,
        price,
        multiplier,
        workings,
        accruedWorkings,
        currency,
        rateTimes = ONE,
        rateOver = ONE,
      } = line;
      const local = workings ? evaluate(workings) : price ? quantity!.times(price).times(multiplier!) : line.localValue;
      const accrued = accruedWorkings ? evaluate(accruedWorkings) : ZERO;
      const value = money(
        money(local, currency).plus(money(accrued, currency)).times(rateTimes).div(rateOver),
        line.fundCurrency,
      );
      expect([line.eventId, value.toString()]).toEqual([line.eventId, line.value.toString()]);
    }
  }));

test('units roll forward, and the register adds up to the units in issue on every day', () =>
  forAllBooks({ tools: true, restrictions: true, ordersADay: 6, mishaps: true }, 15, async ({ events, store }) => {
    const { unitChanges } = await FundState.open('F1', store);
    const moves = store.accounts('F1').flatMap(([, own]) => withUnitChanges(own, unitChanges));
    for (const [classId, days] of groupBy(events['unit-prices'], (row) => row.classId)) {
      days.forEach(({ date, unitsBefore, unitsIssued, unitsRedeemed, unitsAfter }, index) => {
        const registered = sum(
          moves.filter((move) => move.classId === classId && move.date <= date),
          ({ units }) => units,
        );
        expect(
          [
            unitsBefore.plus(unitsIssued).minus(unitsRedeemed),
            registered,
            days[index + 1]?.split ? unitsAfter : (days[index + 1]?.unitsBefore ?? unitsAfter),
          ].map(String),
        ).toEqual(Array(3).fill(unitsAfter.toString()));
      });
    }
  }));

test('shuffling or repeating the input changes nothing, and no two events share an id', () =>
  forAllBooks({ tools: true, restrictions: true }, 8, async ({ book, events, seed }) => {
    const random = new Random(seed);
    const mixed = (rows: object[]) =>
      [...rows, ...rows.filter(() => random.chance(0.3))]
        .map((row) => [random.next(), row] as const)
        .sort(([a], [b]) => a - b)
        .map(([, row]) => row);
    const again = await runDraft({
      ...Object.fromEntries(Object.entries(book).map(([kind, rows]) => [kind, mixed(rows)])),
      funds: book.funds,
    });
    // A rejection has the place, and the turn, of its row.
    const placeless = (all: typeof events) =>
      Object.values(all).flatMap((rows) => rows.map((row) => JSON.stringify({ ...row, where: '' })).sort());
    expect(placeless(again.events)).toEqual(placeless(events));
    for (const rows of Object.values(events))
      expect(new Set(rows.map(({ eventId }) => eventId)).size).toBe(rows.length);
  }));

test('each restatement is the price that the same book gives with nothing delayed, and nothing published changes', async () => {
  let checked = 0;
  await forAllBooks({ late: 0.15, tools: true }, 12, async ({ book, events }) => {
    for (const [foundOn, restatements] of groupBy(events.restatements, (row) => row.foundOn)) {
      const trigger = book.triggers.find(({ date }) => String(date) >= foundOn)!;

      const then = (until: unknown) =>
        Object.fromEntries(
          Object.entries(book).map(([kind, rows]) => [
            kind,
            rows.filter(({ recordedAt = '' }: any) => recordedAt <= until!),
          ]),
        ) as typeof book;
      const known = then(trigger.recordedAt);
      const earlier = printed((await runDraft(known)).events);
      // A day that was held was struck knowing more, of its orders too, than its trigger did.
      if (earlier.holds.length > 0) continue;
      const inTime = Object.entries(known).map(([kind, rows]) => [
        kind,
        kind === 'orders' || kind === 'triggers' ? rows : rows.map((row) => ({ ...row, recordedAt: undefined })),
      ]);

      const correct = (await runDraft(Object.fromEntries(inTime))).events['unit-prices'];
      for (const { date, classId, currency, correctPrice } of restatements) {
        const row = correct.find((other) => other.date === date && other.classId === classId)!;
        const price = currency === row.currency ? row.price : row.denominatedPrice;
        expect([date, classId, correctPrice.toString()]).toEqual([date, classId, price.toString()]);
        checked++;
      }

      for (const kind of ['valuations', 'unit-prices', 'settled-orders'] as const)
        expect(printed(events)[kind].slice(0, earlier[kind].length)).toEqual(earlier[kind]);
    }
  });
  expect(checked).toBeGreaterThan(100);
});

test('no order is lost or dealt twice, through gates and suspensions', async () => {
  let deferrals = 0;
  await forAllBooks({ restrictions: true, tools: true, ordersADay: 6, days: 10 }, 15, ({ book, events, store }) => {
    const statuses = groupBy(events['order-statuses'], ({ orderId }) => orderId);
    const settled = groupBy(events['settled-orders'], ({ orderId }) => orderId);
    for (const { id, kind, units } of book.orders.filter(({ version }) => !version)) {
      const steps = statuses
        .get(String(id))!
        .map(({ status }) => status)
        .filter((status) => status !== 'change-refused');
      const parts = settled.get(String(id))?.filter(({ side }) => kind === 'subscribe' || side === 'out') ?? [];
      const ends = steps.filter((status) => ['settled', 'cancelled', 'refused'].includes(status));
      expect(ends.length).toBeLessThanOrEqual(1);
      expect(parts.filter(({ unitsDeferred }) => unitsDeferred.isZero())).toHaveLength(ends[0] === 'settled' ? 1 : 0);
      if (units && parts.length > 0 && ends[0] !== 'refused')
        expect(
          sum(parts, (part) => part.units)
            .plus(parts.at(-1)!.unitsDeferred)
            .toNumber(),
        ).toBe(units);
      deferrals += parts.length > 1 ? 1 : 0;
    }
    const open = [...statuses].filter(([, steps]) =>
      ['accepted', 'deferred', 'waiting-for-payment'].includes(
        steps.findLast(({ status }) => status !== 'change-refused')!.status,
      ),
    );
    return store.read('F1', ['c']).then(([close]: any) =>
      expect(
        [...close.orders]
          .filter(([, entry]) => !entry.isVoid)
          .map(([id]) => id)
          .sort(),
      ).toEqual(open.map(([id]) => id).sort()),
    );
  });
  expect(deferrals).toBeGreaterThan(5);
});

/** Things that must not move the NAV, the price or the fee by themselves. */
import fc from 'fast-check';
import { filesOf } from '../../src/book/writing';
import { addDays, daysAfter } from '../../src/core/basics/days';
import { Decimal } from '../../src/core/basics/decimal';
import { DAY_COUNTS } from '../../src/core/instruments/debt/day-counts';
import { keyOf } from '../../src/engine/state/sections';
import {
  action,
  bookOf,
  cash,
  fund,
  holding,
  instrument,
  merged,
  MON,
  opening,
  order,
  price,
  printed,
  redeem,
  run,
  runFolder,
  subscribe,
  through,
  THU,
  trade,
  TUE,
  WED,
  type Part,
} from '../support/books';
import { generateBook } from '../support/generated-book';
import { seeded } from '../support/properties';

const cents = (least: number, most: number) =>
  fc.integer({ min: least * 100, max: most * 100 }).map((value) => new Decimal(value).div(100).toString());
const whole = (min: number, max: number) => fc.integer({ min, max });
const daily = (more = {}) => fund({ rulebook: 'hr-2015', maxPriceMovePct: 1000, ...more });
const steps = (values: string[]) => values.slice(1).map((value, index) => new Decimal(value).minus(values[index]!));

test('a coupon, its going ex, a settlement and a maturity at par move the NAV by no more than the interest of a day', () =>
  fc.assert(
    fc.asyncProperty(
      cents(0, 12),
      whole(1, 900),
      whole(0, 3),
      fc.constantFrom('ACT/ACT-ICMA', 'ACT/365F', 'ACT/ACT-ISDA'),
      fc.boolean(),
      whole(0, 5),
      async (couponPct, thousands, exCouponDays, dayCount, matures, lag) => {
        const terms = {
          kind: 'bond',
          couponPct,
          exCouponDays,
          dayCount,
          maturityDate: matures ? '2025-09-08' : '2030-09-06',
        };
        const sale = trade('S', 'sell', TUE, {
          instrumentId: 'B',
          quantity: 500 * thousands,
          price: 100,
          settleDate: addDays(TUE, lag),
        });
        const { navs } = await run(
          daily(),
          holding('B', 1000 * thousands, terms),
          price('B', TUE, 100),
          sale,
          through('2025-09-10'),
        );
        const interestOfADay = new Decimal(couponPct).times(10 * thousands).div(365);
        expect(navs).toHaveLength(9);
        expect(
          steps(navs)
            .filter((step) => step.lt('-0.02') || step.gt(interestOfADay.plus('0.02')))
            .map(String),
        ).toEqual([]);
      },
    ),
    seeded(60),
  ));

test('a dividend, its payment and a split leave the NAV within a cent', () =>
  fc.assert(
    fc.asyncProperty(
      whole(1, 99_999),
      cents(20, 900),
      cents(0.01, 9),
      whole(1, 9),
      whole(1, 9),
      async (quantity, close, amount, newUnits, oldUnits) => {
        const actions = [
          action('dividend', 'X', WED, { amount, payDate: '2025-09-05' }),
          action('split', 'X', THU, { newUnits, oldUnits }),
        ];
        const { navs } = await run(
          daily(),
          holding('X', quantity),
          price('X', TUE, close),
          ...actions,
          through('2025-09-06'),
        );
        expect(steps(navs).map((step) => step.abs().lte('0.01'))).toEqual([true, true, true, true]);
      },
    ),
    seeded(40),
  ));

test('amortised cost runs from the cost to the repayment, at one rate', () =>
  fc.assert(
    fc.asyncProperty(
      cents(90, 104),
      whole(3, 45),
      fc.option(cents(0, 9), { nil: undefined }),
      fc.constantFrom(...Object.keys(DAY_COUNTS)),
      async (bought, days, couponPct, dayCount) => {
        const maturityDate = addDays(TUE, days);
        const terms = {
          kind: 'bond',
          measure: 'amortised-cost',
          maturityDate,
          couponPct,
          dayCount,
          couponsPerYear: 12,
        };
        const result = await run(
          daily({ cash: 2_000_000 }),
          instrument('B', terms),
          trade('P', 'buy', TUE, { instrumentId: 'B', quantity: 1_000_000, price: bought }),
          through(maturityDate),
        );
        const values = daysAfter(MON, addDays(maturityDate, -1)).map((day) => result.line(day, 'B').value);
        const gains = steps(result.navs);
        expect([result.navs[0], result.line(maturityDate, 'B')]).toEqual(['2000000.00', undefined]);
        // Each day's gain, the last too, is the same share of what was carried the day before.
        const rate = gains[0]!.div(values[0]);
        expect(
          gains.filter((gain, index) => gain.minus(rate.times(values[index])).abs().gt('0.03')).map(String),
        ).toEqual([]);
      },
    ),
    seeded(40),
  ));

const orders = fc.array(
  fc.tuple(
    fc.constantFrom('subscribe', 'units', 'amount', 'switch', 'transfer'),
    fc.constantFrom('A', 'B'),
    cents(1, 40),
  ),
  { minLength: 1, maxLength: 8 },
);

const ordersOf = (drawn: [string, string, string][]) =>
  drawn.map(([kind, classId, size], n) => {
    const id = `O${n}`;
    const amount = new Decimal(size).times(90).toString();
    if (kind === 'subscribe') return subscribe(id, TUE, amount, { classId });
    if (kind === 'units' || kind === 'amount')
      return redeem(id, TUE, undefined, { classId, [kind]: kind === 'units' ? size : amount });
    return order(id, kind, TUE, {
      classId,
      units: size,
      ...(kind === 'switch' ? { toClassId: classId === 'A' ? 'B' : 'A' } : { toInvestorId: 'IVO' }),
    });
  });

const twoClasses = (terms: object, more = {}) => [
  daily({
    classes: [
      { id: 'A', entryFeePct: 2, ...terms },
      { id: 'B', exitFees: [{ heldUnderDays: 30, ratePct: 1 }], ...terms },
    ],
    cash: 200_000,
    ...more,
  }),
  opening('units', { ref: 'ANA', classId: 'B', quantity: 777 }),
  ...['A', 'B'].map((classId) => opening('class', { classId, amount: 100_000 })),
];

test("dealing does not move a price, and so another investor's value, beyond rounding", () =>
  fc.assert(
    fc.asyncProperty(orders, cents(0, 5000), async (drawn, gain) => {
      const result = await run(...twoClasses({}), cash('C', TUE, 'income', gain), ...ordersOf(drawn), through(WED));
      const [a, b, nextA, nextB] = result.prices.map((value) => new Decimal(value));
      expect([
        result.settled.length >= drawn.length,
        nextA!.minus(a!).abs().lte('0.0002'),
        nextB!.minus(b!).abs().lte('0.0002'),
      ]).toEqual([true, true, true]);
    }),
    seeded(60),
  ));

test('a subscription never changes the performance fee, above the mark or below it, whatever the tool', () =>
  fc.assert(
    fc.asyncProperty(
      cents(1, 900_000),
      cents(0, 9000),
      fc.constantFrom('income', 'expense'),
      fc.constantFrom('swing', 'levy', 'none'),
      whole(0, 4),
      async (amount, result, kind, tool, unitDecimals) => {
        const more = { unitDecimals, ...(tool !== 'none' && { [tool]: { thresholdPct: 1, factorPct: 2 } }) };
        const { valuations, line } = await run(
          ...twoClasses({ entryFeePct: 0, performanceFee: { ratePct: 20 } }, more),
          cash('C', TUE, kind, result),
          subscribe('S', TUE, amount, { classId: 'A' }),
          through(WED),
        );
        expect([valuations.length, line(WED, 'performance')?.value]).toEqual([2, line(TUE, 'performance')?.value]);
      },
    ),
    seeded(60),
  ));

test("a fund's records that are all sent again, long after the days that are kept, change nothing", () =>
  fc.assert(
    fc.asyncProperty(fc.noShrink(fc.nat()), async (seed) => {
      const book = generateBook({ seed, days: 20, late: 0.1, tradesADay: 3 });
      const date = addDays(String(book.triggers.at(-1)!.date), 3);
      const recordedAt = '2030-01-01T00:00Z';
      const last = { triggers: [{ id: 'LAST', date, recordedAt }] };
      const again = (['trades', 'cash', 'fee-accruals', 'decisions', 'orders'] as const).map((kind) => ({
        [kind]: book[kind].map((row) => ({ ...row, recordedAt })),
      }));
      const ran = (...parts: Part[]) => runFolder(bookOf(filesOf(merged(book, last, ...parts))), 1);
      const once = await ran();
      fc.pre((await once.store.read('F1', [keyOf('oldIdPages')]))[0] !== undefined); // An open plan keeps its days.
      expect(printed((await ran(...again)).events)).toEqual({ ...printed(once.events), line: expect.anything() });
    }),
    seeded(2),
  ));

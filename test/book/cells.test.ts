/** Rows and cells that could be misread in silence, and ordinary ones that need not be refused. */
import { readBook } from '../../src/book/book';
import { filesOf } from '../../src/book/writing';
import { bookOf, fund, instrument, merged, TUE, WED } from '../support/books';

const BASE = filesOf(merged(fund(), instrument('X', { currency: 'USD' })));

/** Each record of the kind as its fields' text, or as its refusal's message. */
function read(kind: string, files: Record<string, string>, ...fields: string[]) {
  return readBook(bookOf({ ...BASE, ...files }))
    .steps.flatMap(({ arrivals }) => arrivals)
    .flatMap((arrival: any) => {
      if (arrival.kind === 'refusal') return arrival.refusal.message;
      return arrival.kind === kind ? fields.map((field) => String(arrival.record[field])).join(' ') : [];
    });
}

const amounts = (...rows: string[]) =>
  read(
    'cash',
    {
      'cash.csv': ['id,fundId,date,kind,amount,notes', ...rows.map((row, id) => `${id},F,${TUE},income,${row}`)].join(
        '\n',
      ),
    },
    'amount',
  );

test.each([
  [
    ['25,000.00,', '5,'],
    [expect.stringMatching(/^The header has 6 cells, and this row has 7/), '5'],
  ],
  [
    ['25,,', '5,,'],
    ['25', '5'],
  ],
  [
    ['25', '5,'],
    [expect.stringMatching(/this row has 5/), '5'],
  ],
  [
    ['25', '5,paid'],
    ['25', '5'],
  ],
])('the rows %j are read as %j', (rows, expected) => {
  expect(amounts(...rows)).toEqual(expected);
});

test.each([
  ['0.1234567890125', '0.123456789013'],
  ['1.2345E+2', '123.45'],
  ['1.23457E+11', expect.stringMatching(/may have cut its digits/)],
  ['1\u00a0234.5', '1234.5'],
  ['€12.50', '12.5'],
  ['12.50 EUR', '12.5'],
  ['£12.50', 'amount is in £, and the row is in EUR.'],
  ['#DIV/0!', expect.stringMatching(/a spreadsheet's error/)],
  ['-', expect.stringMatching(/no plain number/)],
])('the amount %s is read as %s', (cell, expected) => {
  expect(amounts(`${cell},`)).toEqual([expected]);
});

const trades = (row: string, ...fields: string[]) =>
  read('trades', { 'trades.csv': `id,fundId,kind,tradeDate,instrumentId,quantity,price,costs\nT,F,${row}` }, ...fields);

test("a sale's minus sign, a dash and the sign of the instrument's currency are dropped", () => {
  expect(trades(`sell,${TUE},X,-10,$5,-`, 'quantity', 'price')).toEqual(['10 5']);
  expect(trades(`buy,${TUE},X,-10,5,`)).toEqual([expect.stringMatching(/^quantity/)]);
  expect(trades(`buy,${TUE},#N/A,10,5,`)).toEqual([expect.stringMatching(/^instrumentId is "#N\/A"/)]);
});

test("a time of day is dropped from a date, in the fund's time zone if it has an offset", () => {
  expect([`${TUE} 23:30`, `${TUE}T23:30Z`].flatMap((date) => trades(`buy,${date},X,1,1,`, 'tradeDate'))).toEqual([
    TUE,
    WED,
  ]);
});

test('a dash never makes a redemption one of the whole holding', () => {
  const orders = `id,fundId,investorId,kind,receivedAt,units\nR,F,ANA,redeem,${TUE}T10:00,-`;
  expect(read('orders', { 'orders.csv': orders })).toEqual([expect.stringMatching(/^It has a dash/)]);
});

test('a choice is suggested only when it is close, and never taken for another', () => {
  const dayCount = (text: string) =>
    read('instruments', { 'instruments.csv': `id,kind,currency,dayCount\nB,bond,EUR,${text}` }, 'dayCount')[0];
  expect(dayCount('act/act icma')).toBe('ACT/ACT-ICMA');
  expect(dayCount('30E+/360')).toMatch(/did you mean 30E\/360\?/);
  expect(dayCount('monthly')).toMatch(/^dayCount is "monthly". It must be one of/);
});

describe('4.000', () => {
  const cashFile = (separator: string, date = TUE) => ({
    'cash.csv': `id,fundId,date,kind,amount\nC,F,${date},income,4.000`.replaceAll(',', separator),
  });

  test.each([
    ['with commas between cells', '4', cashFile(',')],
    ['where book.yaml names the comma', '4000', { ...cashFile(','), 'book.yaml': 'decimalMark: ","' }],
    [
      'beside a later file with the same separator that shows a point',
      '4',
      { ...cashFile(';', '2.9.2025.'), 'fee-accruals.csv': `id;fundId;date;name;amount\nA;F;${TUE};audit;1.5` },
    ],
    ['with semicolons and dotted dates', '4000', cashFile(';', '2.9.2025.')],
  ])('%s is %s', (_, expected, files) => {
    expect(read('cash', files, 'amount')).toEqual([expected]);
  });
});

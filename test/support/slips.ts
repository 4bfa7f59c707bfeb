/** The mistakes that people and feeds make, one row at a time. */
import type { BookDraft, Cells } from '../../src/book/writing';
import { addDays } from '../../src/core/basics/days';
import { Decimal } from '../../src/core/basics/decimal';
import type { Random } from '../../src/samples/random';

type Change = (row: Cells, random: Random) => Cells[];

const NUMBERS = [
  'quantity',
  'price',
  'amount',
  'rate',
  'units',
  'counterAmount',
  'couponPct',
  'ratePct',
  'newUnits',
  'costs',
];
const DATES = ['date', 'tradeDate', 'settleDate', 'exDate', 'maturityDate', 'receivedAt', 'untilDate'];
const NAMES = ['instrumentId', 'fundId', 'ref', 'quote'];
const OPPOSITES: Record<string, string> = {
  buy: 'sell',
  sell: 'buy',
  income: 'expense',
  expense: 'income',
  equity: 'bond',
  bond: 'equity',
  deposit: 'repo',
  forward: 'spot',
};

interface Slip {
  readonly applies?: (row: Cells) => boolean;
  readonly change: Change;
}

/** Changes one of these fields. */
const inOneOf = (fields: readonly string[], edit: (text: string, random: Random) => string | undefined): Slip => ({
  applies: (row) => fields.some((field) => row[field] !== undefined),
  change(row, random) {
    const field = random.pick(fields.filter((name) => row[name] !== undefined));
    return [{ ...row, [field]: edit(String(row[field]), random) }];
  },
});

function atADigit(text: string, random: Random, edit: (before: string, from: string) => string) {
  const index = random.pick([...text.matchAll(/\d/g)]).index;
  return edit(text.slice(0, index), text.slice(index));
}

export const SLIPS: Record<string, Slip> = {
  'a row is missing': { change: () => [] },
  'a row comes twice': { change: (row) => [row, row] },
  'a cell is empty': inOneOf([...NUMBERS, ...DATES, ...NAMES, 'currency'], () => undefined),
  'a letter in a number': inOneOf(NUMBERS, (text, random) =>
    atADigit(text, random, (before, from) => `${before}O${from.slice(1)}`),
  ),
  'a wrong digit': inOneOf(NUMBERS, (text, random) =>
    atADigit(text, random, (before, from) => `${before}${(Number(from[0]) + random.whole(1, 9)) % 10}${from.slice(1)}`),
  ),
  'two digits swapped': inOneOf(NUMBERS, (text, random) =>
    atADigit(text, random, (before, from) => before + from.replace(/^(\d)(\.?)(\d)/, '$3$2$1')),
  ),
  'the point in the wrong place': inOneOf(NUMBERS, (text, random) =>
    new Decimal(text).times(random.pick([0.01, 0.1, 10, 100])).toFixed(),
  ),
  'a wrong sign': inOneOf(NUMBERS, (text) => `-${text}`),
  'a comma that is not quoted': inOneOf(NUMBERS, (text) =>
    text.replace(/(\d)(\d{3})(\.|$)|\./, (found, one, three, end) =>
      one ? `${one},${three}${end}` : found.replace('.', ','),
    ),
  ),
  'a mistyped id': inOneOf(NAMES, (text) => `${text.slice(0, -1)}X`),
  'an id in lower case': inOneOf(NAMES, (text) => text.toLowerCase()),
  'the id of another share': {
    applies: ({ instrumentId }) => /^SHARE/.test(String(instrumentId)),
    change: (row, random) => [
      { ...row, instrumentId: `SHARE${(Number(String(row.instrumentId).at(-1)) + random.whole(1, 9)) % 10}` },
    ],
  },
  'a wrong year': inOneOf(
    DATES,
    (text, random) => `${Number(text.slice(0, 4)) + random.pick([-1, 1])}${text.slice(4)}`,
  ),
  'a wrong day': inOneOf(DATES, (text, random) => addDays(text.slice(0, 10), random.pick([-1, 1])) + text.slice(10)),
  'a wrong currency': inOneOf(
    ['currency', 'counterCurrency'],
    (text) => ({ EUR: 'USD', USD: 'EUR', GBX: 'GBP' })[text],
  ),
  'a rate the wrong way round': {
    applies: ({ quote }) => quote !== undefined,
    change: (row) => [{ ...row, base: row.quote, quote: row.base }],
  },
  'the opposite kind': {
    applies: ({ kind }) => String(kind) in OPPOSITES,
    change: (row) => [{ ...row, kind: OPPOSITES[String(row.kind)] }],
  },
};

/** The book with one slip, in a row that is chosen from all to which it can happen. */
export function withSlip(book: BookDraft, name: string, random: Random) {
  const { applies = () => true, change } = SLIPS[name]!;
  const tables = Object.entries(book).filter(([kind]) => kind !== 'funds' && kind !== 'triggers') as [
    string,
    Cells[],
  ][];
  // Each file is as likely as any other, so that the many prices do not hide the few corporate actions.
  const [kind, rows] = random.pick(tables.filter(([, all]) => all.some(applies)));
  const row = random.pick(rows.filter(applies));
  const instead = change(row, random);
  return {
    slipped: { ...book, [kind]: rows.flatMap((other) => (other === row ? instead : other)) },
    kind,
    row,
    instead,
  };
}

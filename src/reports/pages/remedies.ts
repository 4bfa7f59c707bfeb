/** For each hold, the row or the command that would end it. Words in capitals are for the person to fill in. */

import { type Cells, csvOf } from '../../book/writing';
import type { Input, InputKind } from '../../core/model/events';
import type { HoldCode } from '../../core/model/findings';
import type { Decision, Finding, FundTerms } from '../../core/model/records';
import type { HeldDay } from '../../engine/state/summaries';
import { printRecord } from '../../records/printing';
import type { Origin } from './frame';
import { h, type Html, quiet } from './html';

export interface Remedy {
  readonly advice: string;
  readonly rows: readonly Draft[];
}

type Draft = readonly [InputKind, Cells];

interface Hold {
  readonly ref: string;
  readonly held: HeldDay;
  readonly terms: FundTerms;
}

/** The same record under its next version, with one field to fill in. */
function amended({ kind, record }: Input, field: string): Draft {
  const { version = 1, ...printed } = printRecord(kind, record) as Cells;
  return [kind, { ...printed, [field]: field.toUpperCase(), version: Number(version) + 1, cancelled: undefined }];
}

const newPrice = ({ ref, held }: Hold, more?: Cells): Draft[] => [
  ['prices', { instrumentId: ref, date: held.date, price: 'PRICE', ...more }],
];

/** The price or rate that the day used, or the day's own if it used an older one. */
function quoteAgain(hold: Hold): Draft[] {
  const { ref, held } = hold;
  const own = held.quotes.filter(({ kind, record }) =>
    kind === 'prices' ? record.instrumentId === ref : [record.base, record.quote].includes(ref),
  );
  const today = own.filter(({ record }) => record.date === held.date);
  if (today.length > 0) return today.map((quote) => amended(quote, quote.kind === 'prices' ? 'price' : 'rate'));
  if (own[0]?.kind === 'rates') return newRate(hold);
  return held.holdings.some((holding) => holding.ref === ref) ? newPrice(hold) : [];
}

const newRate = ({ ref, held, terms }: Hold): Draft[] => [
  ['rates', { date: held.date, base: terms.currency, quote: ref, rate: 'RATE' }],
];

const tradesAgain =
  (field: string) =>
  ({ ref, held }: Hold): Draft[] =>
    held.records
      .flatMap((input) =>
        input.kind === 'trades' && [input.record.instrumentId, input.record.id].includes(ref)
          ? [amended(input, field)]
          : [],
      )
      .slice(0, 3);

/** For the warning with most at stake, or else the holding that moved most. */
function ofTheLargest(hold: Hold): Draft[] {
  const { findings, holdings } = hold.held;
  const largest = findings.find(({ atStake }) => atStake && !atStake.isZero());
  const ref = largest?.ref ?? holdings.find(({ effect }) => effect && !effect.isZero())?.ref ?? '';
  return largest?.code === 'off-market-trade' ? tradesAgain('price')({ ...hold, ref }) : quoteAgain({ ...hold, ref });
}

const none = (): Draft[] => [];

const REMEDIES: Readonly<Record<HoldCode, readonly [advice: string, rows: (hold: Hold) => Draft[]]>> = {
  'unknown-instrument': [
    'Send its terms, or amend the record that names it.',
    ({ ref }) => [['instruments', { id: ref, kind: 'KIND', currency: 'CURRENCY' }]],
  ],
  'missing-price': ['Send its price.', newPrice],
  'missing-estimate': [
    'Send an estimate, with the reason for it.',
    (hold) => newPrice(hold, { kind: 'estimate', reason: 'REASON' }),
  ],
  'missing-rate': ["Send the rate, or a forward's points.", newRate],
  'non-positive-nav': [
    'Find the missing asset or the wrong liability among the records below, and send it as it should be.',
    ofTheLargest,
  ],
  expired: [
    'Close it with a trade, or say that it lapsed.',
    ({ ref, held, terms }) => [
      [
        'trades',
        {
          id: 'ID',
          fundId: terms.id,
          kind: 'lapse',
          tradeDate: held.date,
          instrumentId: ref,
          quantity: held.holdings.find((own) => own.ref === ref)?.quantity.abs(),
        },
      ],
    ],
  ],
  'unknown-class': ['Send terms that still have the class.', none],
  'bad-opening': ['Complete or cancel the opening rows that it names.', none],
  unbookable: ['Amend or cancel the record that it names, under a higher version.', tradesAgain('quantity')],
  'internal-fault': ['No input ends this. Report it, with the records of the day.', none],
  incomplete: ['Send the records that the trigger expects.', none],
  'refused-input': ['Put the refused record right, and send it again. Its place is below.', none],
  'near-miss': ['Send the record again, with the id that the message names. Its place is below.', none],
  'doubtful-repayment': ['If less was paid, send its terms with that redemptionPct.', none],
  doubt: ['Correct what the warnings name, the largest first.', ofTheLargest],
  'short-position': ['Send the missing purchase, or amend the sale.', tradesAgain('quantity')],
  'price-scale': ['Correct the price, or send the split that is missing.', quoteAgain],
  'points-scale': ["Send the points in the rate's own units.", none],
  'stale-portfolio': [
    "Send the day's prices.",
    (hold) =>
      hold.held.findings
        .flatMap(({ code, ref = '' }) =>
          code === 'late-price' || code === 'stale-price' ? newPrice({ ...hold, ref }) : [],
        )
        .slice(0, 20),
  ],
  'price-move': ["Check the prices that moved most, and the day's records.", ofTheLargest],
};

export function remedyFor({ code, ref = '' }: Finding, held: HeldDay, terms: FundTerms): Remedy {
  const [advice, rowsOf] = REMEDIES[code as HoldCode];
  return { advice, rows: rowsOf({ ref, held, terms }) };
}

/** One word of a shell's command line. */
const word = (text: string): string =>
  /^\w[\w./-]*$|^[./][\w./-]*$/.test(text) ? text : `'${text.replaceAll("'", String.raw`'\''`)}'`;

type Wanted = Pick<Decision, 'kind' | 'fundId' | 'date' | 'ref' | 'amount'>;

function commandFor(origin: Origin, { kind, fundId, date, ref, amount }: Wanted): string {
  const flags = {
    ref,
    amount: amount?.toString(),
    by: 'NAME',
    'approved-by': 'OTHER_NAME',
    reason: 'REASON',
    book: origin.kind === 'kept' ? origin.book : undefined,
  };
  const words = Object.entries(flags).flatMap(([name, value]) =>
    value === undefined ? [] : `--${name} ${word(value)}`,
  );
  // An id that begins with a dash would be read as a flag.
  const command = fundId.startsWith('-')
    ? [...words, '--', kind, word(fundId), date]
    : [kind, word(fundId), date, ...words];
  return `navstrike decide ${command.join(' ')}`;
}

/** How a person gives decisions: `run` reads them as rows, and the others take a command for each. */
export function decisionsText(origin: Origin, decisions: readonly Wanted[]): Html {
  if (origin.kind !== 'run')
    return h`<pre tabindex="0">${decisions.map((own) => commandFor(origin, own)).join('\n')}</pre>`;
  const rows = decisions.map((own) => ({
    id: [own.kind, own.ref, own.date].filter(Boolean).join('-'),
    ...own,
    by: 'NAME',
    approvedBy: 'OTHER_NAME',
    reason: 'REASON',
  }));
  return rowsText(origin, 'decisions', rows);
}

/** A row that several holds ask for is given once. */
export function rowsText(origin: Origin, kind: InputKind, rows: readonly Cells[]): Html {
  const csv = [...new Set(csvOf(kind, rows).trimEnd().split('\n'))].join('\n');
  const file = `${kind}-corrected.csv`;
  const how =
    origin.kind === 'live'
      ? h`Save it as <code>${file}</code>, and run <code>navstrike send ${file}</code>.`
      : h`Add it to the book as <code>${file}</code>, and ${origin.kind === 'run' ? 'run' : 'strike'} again.`;
  return h`<pre tabindex="0">${csv}</pre>${quiet(how)}`;
}

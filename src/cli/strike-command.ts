/** `navstrike strike`, and what it tells. */
import { Argument, type Command } from 'commander';
import { append } from '../core/basics/collections';
import type { Day } from '../core/basics/days';
import { ZERO } from '../core/basics/decimal';
import { placesOf } from '../core/basics/money';
import type { EventLists } from '../core/model/events';
import { holdsThePrice } from '../core/model/findings';
import type { Finding, Restatement } from '../core/model/records';
import { termsOn } from '../core/model/terms';
import type { FundStatus } from '../engine/state/sections';
import { byUrgency } from '../engine/summaries/held-day';
import { defaultOutputs, writeKeptOutputs, writeOutputs } from '../kept/outputs';
import type { Change } from '../kept/records';
import { strikeKept, type StrikeReport } from '../kept/strike';
import { atScale, printRecord } from '../records/printing';
import { asText, figure } from '../reports/figures';
import { describeFiles } from './files-read';
import { command, day, futureDays, json, keepDays } from './options';
import { fundsAfter, Outcome } from './outcome';
import { firstOf, say, withProgress } from './terminal';

const SHOWN = 40;
const CONCERNS_SHOWN = 10;

interface StrikeFlags {
  readonly out?: string;
  readonly draft?: boolean;
  readonly cancelMissing?: boolean;
  readonly keepDays: number;
  readonly futureDays: string;
  readonly json?: boolean;
}

function describeChange({ what, record, fundId, id = '', where, fields = [] }: Change): string {
  const name = `${record} ${id}${fundId === undefined || fundId === id ? '' : ` of ${fundId}`}`;
  if (what === 'cancelled') return `Cancelled ${name}, which was in ${where}.`;
  if (what === 'stays')
    return `The row of ${name} is gone from ${where}, but it still counts. To withdraw it, give it with cancelled true.`;
  if (what === 'replaced-before') return `Passed over ${where}: a later version of ${name} has replaced it.`;
  const differences = fields.map(({ field, from, to }) => `${field} from ${from || 'nothing'} to ${to || 'nothing'}`);
  return `Changed ${name} (${where}): ${differences.join(', ') || 'only its version'}.`;
}

interface PriceRow {
  readonly fundId: string;
  readonly date: Day;
  readonly classId: string;
  readonly currency: string;
  readonly price: string;
  /** The fund's. */
  readonly nav: string;
  readonly state: 'struck' | 'revised' | 'held';
}

function pricesIn({ valuations, 'unit-prices': prices }: EventLists): PriceRow[] {
  return prices.map(({ fundId, date, classId, revision, denomination, denominatedPrice, priceDecimals, currency }) => ({
    fundId,
    date,
    classId,
    currency: denomination,
    price: atScale(denominatedPrice, priceDecimals),
    nav: atScale(
      valuations.find((day) => day.date === date && day.revision === revision)?.nav ?? ZERO,
      placesOf(currency),
    ),
    state: revision > 1 ? 'revised' : 'struck',
  }));
}

const heldPrices = ({
  fundId,
  history,
  holds: [hold],
  heldNav = ZERO,
  heldPrices: prices = [],
}: FundStatus): PriceRow[] =>
  prices.map(({ classId, currency, price }) => {
    const date = hold?.date ?? '';
    const terms = termsOn(history, date);
    return {
      fundId,
      date,
      classId,
      currency,
      price: atScale(price, terms.priceDecimals),
      nav: atScale(heldNav, placesOf(terms.currency)),
      state: 'held',
    };
  });

function describeCall(
  { through, files, added, changes, statuses }: StrikeReport,
  prices: readonly PriceRow[],
): string[] {
  const kinds = Object.entries(added).map(([kind, number]) => `${kind} ${number.toLocaleString('en')}`);
  const rows = prices
    .slice(-SHOWN)
    .map(({ fundId, date, classId, nav, currency, price, state }) => [
      fundId,
      date,
      classId,
      nav,
      currency,
      price,
      state,
    ]);
  const stops = statuses.flatMap(({ fundId, stoppedBefore: stop }) =>
    stop
      ? `${fundId} stops before ${stop.date}, which would have a late-price for ${firstOf(stop.latePrices, 5).join(', ')}. Add the prices, or name the date to strike without them.`
      : [],
  );
  return [
    ...describeFiles(files),
    kinds.length > 0 ? `New records: ${kinds.join(', ')}.` : 'No record is new.',
    ...firstOf(changes.map(describeChange), SHOWN),
    ...(rows.length > 0
      ? ['', ...asText({ header: ['Fund', 'Date', 'Class', "Fund's NAV", '', 'Price', ''], rows }, '').split('\n'), '']
      : []),
    ...firstOf(stops, SHOWN),
    ...(through === undefined ? ['The book has no price to go by, so name the date to strike.'] : []),
  ];
}

function describeWarning({ code, fundId, date, message }: Finding): string {
  return `Warning (${code}) ${fundId} on ${date}: ${message}`;
}

function describeRestatement(restatement: Restatement): string {
  const { fundId, classId, date, publishedPrice, correctPrice, errorPct, material, priceDecimals } = restatement;
  const prices = `${atScale(publishedPrice, priceDecimals)} should have been ${atScale(correctPrice, priceDecimals)}`;
  return `Restated ${fundId} ${classId} on ${date}: ${prices}, an error of ${figure(errorPct, 4)}%${material ? ', which is material' : ''}.`;
}

/** The largest first. */
const describeConcerns = (warnings: readonly Finding[], restatements: readonly Restatement[]): string[] => [
  ...firstOf(byUrgency(warnings).map(describeWarning), CONCERNS_SHOWN),
  ...firstOf(restatements.toSorted((a, b) => b.errorPct.cmp(a.errorPct)).map(describeRestatement), CONCERNS_SHOWN),
];

async function strike(book: string, date: Day | undefined, flags: StrikeFlags): Promise<void> {
  const { draft, cancelMissing } = flags;
  const out = flags.out ?? (draft ? undefined : defaultOutputs(book));
  const outcome = new Outcome();
  const prices: PriceRow[] = [];
  const warnings: Finding[] = [];
  const restatements: Restatement[] = [];
  const policy = { keepDays: flags.keepDays, allowFuture: flags.futureDays === 'allow' };
  const report = await withProgress('Striking', (onProgress) =>
    strikeKept(
      book,
      { date, draft, cancelMissing, policy },
      {
        publish(events) {
          outcome.add(events);
          append(prices, pricesIn(events));
          append(
            warnings,
            events.findings.filter((found) => !holdsThePrice(found)),
          );
          append(restatements, events.restatements);
        },
        onProgress,
        beforeEnd: draft && out !== undefined ? (kept) => writeOutputs(kept, book, out) : undefined,
      },
    ),
  );
  if (!draft && out !== undefined) await writeKeptOutputs(book, out);

  const { through, files, added, changes, refusedRows, statuses } = report;
  if (draft) append(prices, statuses.flatMap(heldPrices));
  const stopped = statuses.flatMap(({ fundId, stoppedBefore }) => (stoppedBefore ? { fundId, ...stoppedBefore } : []));
  if (!flags.json) say(...describeCall(report, prices), ...describeConcerns(warnings, restatements));
  const concerns = {
    warned: warnings.map((warning) => printRecord('findings', warning)),
    restated: restatements.map((restatement) => printRecord('restatements', restatement)),
  };
  const json = flags.json ? { through, draft, files, added, changes, prices, stopped, ...concerns } : undefined;
  process.exitCode = outcome.tell({ ...fundsAfter(statuses), refusedRows }, out, json);
  if (draft && !flags.json) say('This is a draft. Nothing was kept or published.');
}

export function addStrikeCommand(program: Command): void {
  command(
    program,
    'strike <book>',
    "take in what is new or changed in a book's files, strike, and keep both",
    'strike my-book',
    'strike my-book 2025-03-05 --draft',
  )
    .addArgument(new Argument('[date]', 'by default the latest date of a price').argParser(day))
    .option('--out <dir>', 'where the outputs go; by default .navstrike/out in the book')
    .option('--draft', 'show what would be published, also for a held day, and keep nothing')
    .option('--cancel-missing', 'cancel the records whose rows are gone, even if a struck day has used them')
    .addOption(keepDays())
    .addOption(futureDays())
    .addOption(json())
    .action(strike);
}

/** A day that is held: why, what it would publish, what lies behind that, and what would end the hold. */

import { groupBy } from '../../core/basics/collections';
import type { Day } from '../../core/basics/days';
import type { Decimal } from '../../core/basics/decimal';
import { isApprovable } from '../../core/model/findings';
import type { FundTerms, Rate } from '../../core/model/records';
import type { Placed, Refusal } from '../../core/model/refusals';
import { termsOn } from '../../core/model/terms';
import type { HeldDay, HeldHolding } from '../../engine/state/summaries';
import { bareHeldDay } from '../../engine/summaries/held-day';
import { amount, figure, signed, signedPct } from '../figures';
import { changeOf } from '../history';
import { findingsSection } from './findings';
import { type FundContext, fundFrame } from './frame';
import { type Content, direction, h, type Html, notice, type Page, quiet, section, tiles } from './html';
import { inCurrency, moneyText } from './prices';
import { decisionsText, remedyFor, rowsText } from './remedies';
import { type Column, listing } from './tables';

const MOST_REMEDIES = 20;

function remedySection({ origin, status }: FundContext, terms: FundTerms, held: HeldDay): Html {
  const { fundId, holds, heldNav } = status;
  const remedies = Array.from(
    groupBy(holds, ({ code }) => code),
    ([code, same]) => ({ code, each: same.slice(0, MOST_REMEDIES).map((hold) => remedyFor(hold, held, terms)) }),
  );
  const drafts = groupBy(
    remedies.flatMap(({ each }) => each.flatMap(({ rows }) => rows)),
    ([kind]) => kind,
  );
  const approvals = remedies
    .filter(({ code }) => isApprovable(code))
    .map(({ code }) => ({ kind: 'approve', fundId, date: held.date, ref: code, amount: heldNav }) as const);
  return section(
    'What would end it',
    remedies.map(({ code, each }) => h`<p><b>${code}</b>: ${each[0]?.advice}</p>`),
    Array.from(drafts, ([kind, own]) =>
      rowsText(
        origin,
        kind,
        own.map(([, cells]) => cells),
      ),
    ),
    approvals.length > 0 && [
      h`<p>If the figures are right, approve them. That takes two people, and counts for this NAV alone.</p>`,
      decisionsText(origin, approvals),
    ],
    drafts.size + approvals.length > 0 && quiet('Fill in the words in capitals.'),
  );
}

function holdingsSection({ holdings, quotes }: HeldDay, { currency }: FundTerms): Content {
  const shown = (price: Decimal | undefined): string => figure(price?.toSD(10), 2);
  const placesOf = (ref: string): string[] =>
    quotes.flatMap(({ kind, record }) => (kind === 'prices' && record.instrumentId === ref ? record.where : []));
  const columns: Column<HeldHolding>[] = [
    ['Holding', ({ ref }) => ref],
    ['Price', ({ price }) => (price ? shown(price) : 'None'), 'n'],
    ['Last price', ({ lastPrice }) => shown(lastPrice), 'n'],
    [`Effect, ${currency}`, ({ effect }) => direction(signed(amount(effect, currency))), 'n'],
    ['Quantity', ({ quantity }) => figure(quantity), 'n'],
    ['Currency', (holding) => holding.currency],
    ['Name', ({ name }) => name],
    ['The price is from', ({ ref }) => placesOf(ref).join('; '), 'why'],
  ];
  return listing('The holdings behind it', columns, holdings);
}

const RATES: readonly Column<Placed<Rate>>[] = [
  ['Rate', ({ base, quote }) => [base, quote].filter(Boolean).join('/')],
  ['Value', ({ rate }) => figure(rate), 'n'],
  ['Date', ({ date }) => date],
  ['It is from', ({ where }) => where, 'why'],
];

const RECORDS: readonly Column<HeldDay['records'][number]>[] = [
  ['Record', ({ kind, record }) => `${kind} ${record.id}`],
  ['Kind', ({ record }) => record.kind],
  [
    'About',
    ({ kind, record }) => (kind === 'trades' ? record.instrumentId : kind === 'cash' ? record.ref : record.name),
  ],
  ['Quantity', ({ kind, record }) => kind === 'trades' && figure(record.quantity), 'n'],
  ['Price', ({ kind, record }) => kind === 'trades' && figure(record.price), 'n'],
  ['Amount', ({ record }) => figure(record.amount, 2), 'n'],
  ['Version', ({ record }) => record.version, 'n'],
];

const REFUSALS: readonly Column<Refusal>[] = [
  ['Record', ({ record, id }) => [record, id].filter(Boolean).join(' ')],
  ['Where', ({ where }) => where],
  ['Why', ({ message }) => message, 'why'],
];

export async function heldDayPage(fund: FundContext, date: Day): Promise<Page> {
  const { published, status } = fund;
  const { fundId, holds, heldNav, heldPrices = [], heldDoubt, lastDay } = status;
  const terms = termsOn(status.history, date);
  const filed = await (await published.state(fundId)).load('held');
  const held = filed?.date === date ? filed : bareHeldDay(date, holds);
  const draft = heldPrices.map(({ classId, currency, price }) => {
    const change = changeOf({ classId, currency, price, fundPrice: price }, lastDay?.summary);
    return [
      `Draft price, class ${classId}`,
      inCurrency(currency, price, terms.priceDecimals),
      direction(signedPct(change)),
    ] as const;
  });
  return fundFrame(
    fund,
    date,
    notice('hold', h`<b>This day is held.</b> No price has gone out, and no order has dealt.`),
    heldNav
      ? tiles([
          ...draft,
          ['Draft net asset value', moneyText(heldNav, terms.currency)],
          ...(heldDoubt && !heldDoubt.isZero() ? [['At stake', moneyText(heldDoubt, terms.currency)] as const] : []),
        ])
      : quiet('It has no draft figures, since one that they need is missing.'),
    findingsSection(held.findings, false, ''),
    remedySection(fund, terms, held),
    holdingsSection(held, terms),
    listing(
      'The rates behind it',
      RATES,
      held.quotes.flatMap((quote) => (quote.kind === 'rates' ? quote.record : [])),
    ),
    listing('The refused records behind it', REFUSALS, held.refusals),
    listing("The day's records that it names, and the largest others", RECORDS, held.records),
  );
}

/** What a reader of a day must know before its figures. */

import type { Day } from '../../core/basics/days';
import type { Decimal } from '../../core/basics/decimal';
import type { FundTerms, UnitPrice } from '../../core/model/records';
import { termsOn } from '../../core/model/terms';
import type { ClassDay, DaySummary } from '../../engine/state/summaries';
import { figure } from '../figures';
import { daysOf, wrongPrices } from '../history';
import type { DaySheet } from '../struck-day';
import type { FundContext } from './frame';
import { type Content, h, notice } from './html';
import { inCurrency } from './prices';

const pct = (value: Decimal): string => `${figure(value)}%`;
const orders = (count: number): string => `${count} ${count === 1 ? 'order' : 'orders'}`;

function whyWrong(classes: readonly ClassDay[]): string {
  const { foundOn, cause } = classes.find((own) => own.cause !== undefined) ?? {};
  return cause === undefined ? '' : ` It was found on ${foundOn ?? ''}. The late or changed records: ${cause}.`;
}

export function errorNotices({ to }: FundContext, day: DaySummary, { priceDecimals }: FundTerms): Content {
  const said = (own: ClassDay, from: Decimal | undefined, words: string, now: Decimal | undefined): string =>
    ` Class ${own.classId} was published at ${inCurrency(own.currency, from, priceDecimals)}, and ${words} ${inCurrency(own.currency, now, priceDecimals)}.`;
  const wrong = wrongPrices(day);
  const revised = day.classes.filter(({ firstPrice, price }) => firstPrice && !firstPrice.eq(price));
  const isMaterial = wrong.some((own) => own.isMaterial);
  return [
    wrong.length > 0 &&
      notice(
        isMaterial ? 'hold' : 'warning',
        h`<b>This day's price is known to be wrong.</b>`,
        wrong.map((own) => said(own, own.price, 'the correct price is', own.correctPrice)),
        whyWrong(wrong),
        isMaterial
          ? h` The error is material: the day is published again once ${to({ view: 'corrections' }, 'the compensation plan')} is accepted.`
          : ' The error is not material, so the day stands as it was published.',
        ' The figures below are the published ones.',
      ),
    revised.length > 0 &&
      notice(
        'warning',
        h`<b>This is revision ${day.revision}, which corrects a material error.</b>`,
        revised.map((own) => said(own, own.firstPrice, 'is now', own.price)),
        whyWrong(revised),
        h` Orders dealt at the first price, and ${to({ view: 'corrections' }, 'a plan')} compensates them.`,
      ),
  ];
}

/** For a page that shows only a part of the day. */
export async function wrongDayNotice(fund: FundContext, date: Day): Promise<Content> {
  const {
    published,
    status: { fundId, history },
  } = fund;
  const [day] = await daysOf(published, fundId, date, date);
  return day && errorNotices(fund, day, termsOn(history, date));
}

/** The liquidity tools that the day used, and what it distributed or split. */
export function dealingNotices({ terms, prices }: DaySheet, { orders: counts = {} }: DaySummary): Content {
  const { suspended, swing, spread, gatePct, levy, redemptionFeePct, priceDecimals } = terms;
  const dealtAt = (price: UnitPrice, field: 'issuePrice' | 'redemptionPrice'): string =>
    inCurrency(price.denomination, price[field], priceDecimals);
  const swung =
    swing && !spread ? prices.filter(({ issuePrice, denominatedPrice }) => !issuePrice.eq(denominatedPrice)) : [];
  const isUp = swung[0]?.issuePrice.gt(swung[0].denominatedPrice);
  const charges = [
    levy && `an anti-dilution levy of ${pct(levy.factorPct)}`,
    redemptionFeePct && `a redemption fee of ${pct(redemptionFeePct)}`,
  ];
  const notes: (readonly [string, Content] | false | undefined)[] = [
    suspended && ['Dealing is suspended.', 'The price is struck, and no order deals until the suspension ends.'],
    swing &&
      swung.length > 0 && [
        `The price was swung ${isUp ? 'up' : 'down'} by ${pct(swing.factorPct)}.`,
        [
          `Net ${isUp ? 'subscriptions' : 'redemptions'} were over ${pct(swing.thresholdPct)} of the NAV.`,
          swung.map((price) => ` Class ${price.classId} dealt at ${dealtAt(price, 'issuePrice')}.`),
        ],
      ],
    spread && [
      `Units deal at a spread: ${pct(spread.issuePct)} above the price, and ${pct(spread.redeemPct)} below.`,
      prices.map(
        (price) =>
          ` Class ${price.classId} is issued at ${dealtAt(price, 'issuePrice')}, and redeemed at ${dealtAt(price, 'redemptionPrice')}.`,
      ),
    ],
    gatePct &&
      counts.gate !== undefined && [
        `The redemption gate of ${pct(gatePct)} of the NAV cut ${orders(counts.gate)}.`,
        'What did not go through waits for the next working day.',
      ],
    counts.levy !== undefined && [
      `${orders(counts.levy)} paid a levy to the fund.`,
      `The terms have ${charges.filter(Boolean).join(', and ')}.`,
    ],
    ...prices.flatMap(({ classId, currency, distribution, split }) => [
      distribution &&
        ([
          `Class ${classId} distributed ${inCurrency(currency, distribution.toDP(8), 2)} a unit.`,
          'Its price is after that.',
        ] as const),
      split && ([`Each unit of class ${classId} became ${figure(split)}.`, 'Its price is after the split.'] as const),
    ]),
  ];
  return notes.map((note) => note && notice('fine', h`<b>${note[0]}</b> `, note[1]));
}

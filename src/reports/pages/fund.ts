import { type Decimal, sum } from '../../core/basics/decimal';
import type { ClassDay, DaySummary } from '../../engine/state/summaries';
import { amount, figure, signedPct } from '../figures';
import { changeOf, classIn, pricesOverTime } from '../history';
import { needsOfFund } from '../needs';
import { chart, charts, type Point } from './charts';
import { type FundContext, fundFrame, type Span, spanOf } from './frame';
import { type Content, direction, type Page, quiet, section, tiles } from './html';
import { needsTable } from './overview';
import { inCurrency, lastPrices, markedPrice, moneyText, priceTiles } from './prices';
import { type Column, listing } from './tables';

function notesOn({ revision, wasHeld, classes }: DaySummary): string {
  const has = (field: 'distribution' | 'split'): boolean => classes.some((own) => own[field]);
  return [
    revision > 1 && `Revision ${revision}`,
    wasHeld && 'Was held',
    has('distribution') && 'Distribution',
    has('split') && 'Split',
  ]
    .filter(Boolean)
    .join(', ');
}

function daysTable(
  { to, terms: { currency, priceDecimals } }: FundContext,
  { days, before }: Span,
  classes: readonly ClassDay[],
): Content {
  const rows = days.map((day, index) => ({ day, last: days[index - 1] ?? before })).reverse();
  type Row = (typeof rows)[number];
  const ofClass =
    (classId: string, cell: (own: ClassDay, row: Row) => Content) =>
    (row: Row): Content => {
      const own = classIn(row.day, classId);
      return own && cell(own, row);
    };
  const flow = (of: (day: DaySummary) => Decimal): string => amount(sum(days, of), currency);
  const columns: Column<Row>[] = [
    ['Day', ({ day: { date } }) => to({ date }, date)],
    ...classes.flatMap(({ classId, currency: dealtIn }): Column<Row>[] => [
      [
        `Class ${classId}, ${dealtIn}`,
        ofClass(classId, (own) =>
          markedPrice(
            own,
            own.currency === dealtIn
              ? figure(own.price, priceDecimals)
              : inCurrency(own.currency, own.price, priceDecimals),
            priceDecimals,
          ),
        ),
        'n',
      ],
      ['Change', ofClass(classId, (own, { last }) => direction(signedPct(changeOf(own, last)))), 'n'],
    ]),
    [`NAV, ${currency}`, ({ day }) => amount(day.nav, currency), 'n'],
    ['Issued', ({ day }) => amount(day.issuedValue, currency), 'n'],
    ['Redeemed', ({ day }) => amount(day.redeemedValue, currency), 'n'],
    ['Note', ({ day }) => notesOn(day)],
  ];
  const total = [
    'Total',
    ...classes.flatMap(() => ['', '']),
    '',
    flow(({ issuedValue }) => issuedValue),
    flow(({ redeemedValue }) => redeemedValue),
  ];
  return listing('Days and flows', columns, rows, { totals: [total] });
}

/** A fund's first page: what needs a person, and its prices, NAV and flows over time. */
export async function fundPage(fund: FundContext): Promise<Page> {
  const { published, status, terms, links, now, to } = fund;
  const { fundId, lastStruck, lastDay, nav } = status;
  const { currency, kind, rulebook, priceDecimals } = terms;
  const span = await spanOf(fund);
  const { days } = span;
  const needs = await needsOfFund(published, status, now);
  const classes = [...new Map(days.flatMap((day) => day.classes).map((own) => [own.classId, own])).values()];
  const over = (value: (day: DaySummary) => Decimal): Point[] =>
    days.map((day) => ({ date: day.date, value: value(day) }));
  return fundFrame(
    fund,
    fund.address.year ?? '',
    quiet(`${kind} fund · ${currency} · rulebook ${rulebook}`),
    needs.length > 0 && section('What needs me now', needsTable(needs, links, false)),
    tiles([
      ...priceTiles(lastPrices(status, terms), lastDay?.before, priceDecimals),
      ...(nav ? [['Net asset value', moneyText(nav, currency)] as const] : []),
      ['Last struck', lastStruck === undefined ? 'Never' : to({ date: lastStruck }, lastStruck)],
    ]),
    span.choice,
    lastStruck !== undefined &&
      days.length === 0 &&
      quiet(`${fundId} was last struck by an earlier release. Choose a year to see its days.`),
    charts([
      ...classes.map(({ classId, currency: dealtIn }) =>
        chart(`Price of class ${classId}, ${dealtIn}`, pricesOverTime(days, classId), 'line'),
      ),
      chart(
        `Net asset value, ${currency}`,
        over((day) => day.nav),
        'line',
      ),
      chart(
        `Net flow, ${currency}`,
        over(({ issuedValue, redeemedValue }) => issuedValue.minus(redeemedValue)),
        'bars',
      ),
    ]),
    days.length > 0 &&
      quiet(
        'Prices are charted as they should have been, and the NAV as published. A change leaves out distributions and splits.',
      ),
    daysTable(fund, span, classes),
  );
}

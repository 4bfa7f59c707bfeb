/** A statement as tables, which the terminal, a workbook and a page each lay out in their own way. */

import type { Day } from '../../core/basics/days';
import { type Decimal, sum, ZERO } from '../../core/basics/decimal';
import { placesOf } from '../../core/basics/money';
import type { FundTerms } from '../../core/model/records';
import { figure, type Grid } from '../figures';
import { CHANGES, type Changes, type ClassSummary, type FundStatement } from './fund-statement';
import type { InvestorStatement } from './investor-statement';

/** A figure is shown with at least so many places. */
export type SheetCell =
  string | undefined | { readonly value: Decimal; readonly places: number } | { readonly date: Day };

export interface Sheet {
  readonly title: string;
  readonly header: readonly string[];
  readonly rows: readonly (readonly SheetCell[])[];
  /** Whether the last row is a total. */
  readonly hasTotal?: boolean;
}

export interface Paper {
  readonly title: string;
  readonly subtitle: string;
  readonly notes: readonly string[];
  readonly sheets: readonly Sheet[];
}

const at =
  (places: number) =>
  (value: Decimal | undefined): SheetCell =>
    value && { value, places };

export const gridOf = ({ header, rows }: Sheet): Grid => ({
  header,
  rows: rows.map((row) =>
    row.map((cell = '') =>
      typeof cell === 'string' ? cell : 'date' in cell ? cell.date : figure(cell.value, cell.places),
    ),
  ),
});

function changesSheet({ currency, changes, foundLater, openingNav, closingNav }: FundStatement): Sheet {
  const asMoney = at(placesOf(currency));
  const hasLater = Object.values(foundLater).some((amount) => !amount.isZero());
  const row = (name: string, amount: Decimal, later?: Decimal): SheetCell[] => [
    name,
    asMoney(amount),
    ...(hasLater ? [asMoney(later)] : []),
  ];
  return {
    title: 'Changes in net assets',
    header: ['Change', currency, ...(hasLater ? ['Found later'] : [])],
    rows: [
      row('Opening NAV', openingNav),
      ...(Object.keys(CHANGES) as (keyof Changes)[]).map((key) =>
        row(CHANGES[key][0], changes[key], foundLater[key].isZero() ? undefined : foundLater[key]),
      ),
      row('Closing NAV', closingNav),
    ],
    hasTotal: true,
  };
}

function classesSheet({ classes }: FundStatement, { unitDecimals, priceDecimals }: FundTerms): Sheet {
  const row = (
    name: string,
    of: (summary: ClassSummary) => Decimal | undefined,
    places = unitDecimals,
  ): SheetCell[] => [name, ...classes.map((summary) => at(places)(of(summary)))];
  const years = [...new Set(classes.flatMap(({ yearEndPrices }) => Object.keys(yearEndPrices)))].sort();
  return {
    title: 'Classes',
    header: ['Figure', ...classes.map(({ classId, currency }) => `Class ${classId}, ${currency}`)],
    rows: [
      row('Opening units', ({ openingUnits }) => openingUnits),
      row('Issued', ({ unitsIssued }) => unitsIssued),
      row('Redeemed', ({ unitsRedeemed }) => unitsRedeemed),
      ...(classes.some(({ otherUnits }) => !otherUnits.isZero())
        ? [row('Splits and corrections', ({ otherUnits }) => otherUnits)]
        : []),
      row('Closing units', ({ closingUnits }) => closingUnits),
      row('Opening price', ({ openingPrice }) => openingPrice, priceDecimals),
      row('Closing price', ({ closingPrice }) => closingPrice, priceDecimals),
      ...years.map((year) =>
        row(`Price at the end of ${year}`, ({ yearEndPrices }) => yearEndPrices[year], priceDecimals),
      ),
    ],
  };
}

function portfolioSheets({ portfolio, currency }: FundStatement): Sheet[] {
  const asMoney = at(placesOf(currency));
  const { holdings, ...sums } = portfolio;
  const total = (field: 'cost' | 'value' | 'pct'): Decimal => sum(holdings, (holding) => holding[field] ?? ZERO);
  const headings = { byKind: 'Kind', byCurrency: 'Currency', byCountry: 'Country', bySector: 'Sector' };
  return [
    {
      title: 'Portfolio',
      header: ['Instrument', 'Name', 'Kind', 'Quantity', `Cost, ${currency}`, `Value, ${currency}`, '% of NAV'],
      rows: [
        ...holdings.map(({ instrumentId, name, kind, quantity, cost, value, pct }) => [
          instrumentId,
          name,
          kind,
          at(0)(quantity),
          asMoney(cost),
          asMoney(value),
          at(4)(pct),
        ]),
        ['Total', '', '', undefined, asMoney(total('cost')), asMoney(total('value')), at(4)(total('pct'))],
      ],
      hasTotal: true,
    },
    {
      title: 'Make-up',
      header: ['By', 'Of', `Value, ${currency}`, '% of NAV'],
      rows: (Object.keys(headings) as (keyof typeof headings)[]).flatMap((key) =>
        Object.entries(sums[key]).map(([name, { value, pct }]) => [headings[key], name, asMoney(value), at(4)(pct)]),
      ),
    },
  ];
}

export function fundPaper(statement: FundStatement, terms: FundTerms): Paper {
  const { fundId, name = fundId, currency, from, to, netAssets, trialBalance, restatements, notes } = statement;
  const asMoney = at(placesOf(currency));
  const columns = ['opening', 'debits', 'credits', 'closing'] as const;
  const sheets: Sheet[] = [
    changesSheet(statement),
    {
      title: 'Net assets',
      header: ['Heading', currency],
      rows: [
        ['Securities', asMoney(netAssets.securities)],
        ['Bank balances', asMoney(netAssets.bankBalances)],
        ['Other assets', asMoney(netAssets.otherAssets)],
        ['Liabilities', asMoney(ZERO.minus(netAssets.liabilities))],
        ['Net asset value', asMoney(statement.closingNav)],
      ],
      hasTotal: true,
    },
    {
      title: 'Dividends',
      header: ['Part', currency],
      rows: [
        ['Gross', asMoney(statement.grossDividends)],
        ['Withholding tax', asMoney(statement.withholdingTax)],
        ['Net', asMoney(statement.changes.dividends)],
      ],
      hasTotal: true,
    },
    classesSheet(statement, terms),
    ...portfolioSheets(statement),
    {
      title: 'Trial balance',
      header: ['Account', 'Opening', 'Debits', 'Credits', 'Closing'],
      rows: [
        ...trialBalance.map((row) => [row.account, ...columns.map((column) => asMoney(row[column]))]),
        ['Total', ...columns.map((column) => asMoney(sum(trialBalance, (row) => row[column])))],
      ],
      hasTotal: true,
    },
    {
      title: 'Restatements',
      header: ['Day', 'Class', 'Published', 'Correct', 'Error, %', 'Material', 'Found on'],
      rows: restatements.map(
        ({ date, classId, publishedPrice, correctPrice, errorPct, material, foundOn, priceDecimals }) => [
          { date },
          classId,
          at(priceDecimals)(publishedPrice),
          at(priceDecimals)(correctPrice),
          at(4)(errorPct),
          material ? 'yes' : 'no',
          { date: foundOn },
        ],
      ),
    },
  ];
  return {
    title: `Statement of ${name}`,
    subtitle: `${fundId}, ${from} to ${to}, as first published`,
    notes,
    sheets: sheets.filter(({ rows }) => rows.length > 0),
  };
}

export function investorPaper(
  { fundId, name = fundId, investorId, from, to, classes, notes }: InvestorStatement,
  { unitDecimals, priceDecimals }: FundTerms,
): Paper {
  const asUnits = at(unitDecimals);
  const asPrice = at(priceDecimals);
  const sheets: Sheet[] = [
    {
      title: 'Holdings',
      header: ['Class', 'Opening units', 'Closing units', 'Currency', 'Price', 'Value'],
      rows: classes.map(({ classId, openingUnits, closingUnits, currency, price, value }) => [
        classId,
        asUnits(openingUnits),
        asUnits(closingUnits),
        currency,
        asPrice(price),
        at(placesOf(currency))(value),
      ]),
    },
    {
      title: 'Deals',
      header: ['Day', 'Order', 'Kind', 'Class', 'Units', 'Currency', 'Price', 'Gross', 'Charge', 'Levy', 'Net'],
      rows: classes.flatMap(({ deals }) =>
        deals.map((deal) => [
          { date: deal.date },
          deal.orderId,
          deal.kind,
          deal.classId,
          asUnits(deal.side === 'in' || deal.toInvestorId === investorId ? deal.units : deal.units.neg()),
          deal.currency,
          asPrice(deal.price),
          ...[deal.grossAmount, deal.charge, deal.levy, deal.netAmount].map(at(placesOf(deal.currency))),
        ]),
      ),
    },
    {
      title: 'Distributions',
      header: ['Day', 'Class', 'Units', 'Currency', 'Amount', 'Due on', 'Units bought'],
      rows: classes.flatMap(({ distributions }) =>
        distributions.map(({ date, classId, units, currency, amount, payDate, unitsReinvested }) => [
          { date },
          classId,
          asUnits(units),
          currency,
          at(placesOf(currency))(amount),
          payDate && { date: payDate },
          asUnits(unitsReinvested),
        ]),
      ),
    },
  ];
  return {
    title: `Statement for ${investorId}`,
    subtitle: `${name}, ${from} to ${to}`,
    notes,
    sheets: sheets.filter(({ rows }, index) => index === 0 || rows.length > 0),
  };
}

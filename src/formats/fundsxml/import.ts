/** A FundsXML 4 portfolio as a book whose first day is the file's, so that our first NAV can be held against theirs. */
import { basename } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { BookError } from '../../book/faults';
import { FILE_LIMITS, readBytes } from '../../book/text-files';
import type { BookDraft, Cells } from '../../book/writing';
import { all, parseXml, textAt, type Xml } from '../../book/xml';
import { dayAt, numberAt } from '../../book/xml-values';
import { append, groupBy } from '../../core/basics/collections';
import { addDays, type Day } from '../../core/basics/days';
import { addTo, Decimal, round, sum, ZERO } from '../../core/basics/decimal';
import { recommendedLimits } from '../../core/corrections/restatement';
import { RULEBOOKS } from '../../core/model/rulebooks';
import { addForward } from './forwards';
import { addPosition, amountAt, carryPosition, idOf, positionOf, type StatedPosition, type Taken } from './positions';
import { takeRates } from './rates';

export interface ImportedFund {
  readonly fundId: string;
  readonly date: Day;
  readonly statedNav: Decimal | undefined;
  readonly holdings: ReadonlyMap<string, Decimal>;
  readonly sumOfPositions: Decimal;
  /** The most decimal places that the file's values have. */
  readonly places: number;
}

export interface Imported {
  readonly draft: BookDraft;
  readonly funds: readonly ImportedFund[];
  /** What the file did not carry, and what was done about it. */
  readonly notes: readonly string[];
}

interface StatedClass {
  readonly id: string;
  readonly isin: string | undefined;
  readonly currency: string;
  readonly nav: Decimal | undefined;
  readonly units: Decimal;
  readonly price: Decimal | undefined;
}

const EDITION_2024_FROM = '2024-11-01';

const datedAt = (node: Xml | undefined, path: string, day: Day): Xml | undefined =>
  all(node, path).findLast((entry) => dayAt(entry, 'NavDate') === day);

function classesOf(fund: Xml, day: Day, fundCurrency: string): StatedClass[] {
  const stated = [...all(fund, 'SingleFund/ShareClasses/ShareClass'), ...all(fund, 'ShareClasses/ShareClass')];
  const isUnique = (of: (node: Xml) => string | undefined, node: Xml): boolean =>
    of(node) !== undefined && stated.filter((other) => of(other) === of(node)).length === 1;
  const isinOf = (node: Xml): string | undefined => textAt(node, 'Identifiers/ISIN');
  const haveIds = stated.every((node) => isUnique(idOf, node));
  return stated.map((node, index) => {
    const totals = datedAt(node, 'TotalAssetValues/TotalAssetValue', day);
    return {
      id: (haveIds ? idOf(node) : undefined) ?? (index < 26 ? String.fromCharCode(65 + index) : `C${index + 1}`),
      isin: isUnique(isinOf, node) ? isinOf(node) : undefined,
      currency: textAt(node, 'Currency') ?? fundCurrency,
      nav: amountAt(totals, 'TotalNetAssetValue', fundCurrency),
      units: numberAt(totals, 'SharesOutstanding') ?? ZERO,
      price: numberAt(datedAt(node, 'Prices/Price', day), 'NavPrice'),
    };
  });
}

/** The places and rounding that give the file's own prices. */
function roundingOf(classes: readonly StatedClass[], currency: string): Cells {
  const places = (values: (Decimal | undefined)[], least: number): number =>
    Math.max(least, ...values.map((value) => value?.decimalPlaces() ?? 0));
  const priceDecimals = places(
    classes.map(({ price }) => price),
    2,
  );
  const priceRounding = (['half-up', 'down', 'up', 'half-even'] as const).find((mode) =>
    classes.every(
      ({ nav, units, price, ...of }) =>
        !nav ||
        !price ||
        units.isZero() ||
        of.currency !== currency ||
        round(nav.div(units), priceDecimals, mode).eq(price),
    ),
  );
  return {
    priceDecimals,
    priceRounding,
    unitDecimals: places(
      classes.map(({ units }) => units),
      3,
    ),
  };
}

/** If one of the file's receivables is just the coupons that are ex, they take its place, each with its due date. */
function datedBalances({ balances, exCoupons, notes }: Taken): Cells[] {
  if (exCoupons.length === 0) return balances;
  const total = sum(exCoupons, ({ amount }) => amount as Decimal);
  const lump = balances.find(
    ({ kind, amount }) => kind === 'receivable' && amount instanceof Decimal && amount.eq(total),
  );
  if (!lump)
    notes.push(
      `${exCoupons.length} coupons are ex, and are taken to be among the receivables. Settle those in cash.csv when they are paid.`,
    );
  return lump ? [...balances.filter((balance) => balance !== lump), ...exCoupons] : balances;
}

function readDocument(path: string): Xml | undefined {
  const bytes = readBytes(path, FILE_LIMITS.xml);
  if (bytes[0] !== 0x1f || bytes[1] !== 0x8b) return all(parseXml(bytes, basename(path)), 'FundsXML4')[0];
  let unzipped: Buffer;
  try {
    unzipped = gunzipSync(bytes, { maxOutputLength: FILE_LIMITS.xml });
  } catch {
    throw new BookError([
      `${basename(path)}: it is a broken gzip file, or unzips to over ${FILE_LIMITS.xml >> 20} MB.`,
    ]);
  }
  return all(parseXml(unzipped, basename(path)), 'FundsXML4')[0];
}

const dynamicDataOf = (fund: Xml): Xml | undefined =>
  [...all(fund, 'FundDynamicData'), ...all(fund, 'SubfundDynamicData')][0];

const lastDayOf = (fund: Xml): Day | undefined =>
  all(dynamicDataOf(fund), 'Portfolios/Portfolio')
    .map((portfolio) => dayAt(portfolio, 'NavDate'))
    .sort()
    .at(-1);

function takePositions(positions: readonly StatedPosition[], day: Day, currency: string, notes: string[]): Taken {
  const taken: Taken = {
    ...{ day, currency, notes },
    ...{ instruments: new Map(), prices: new Map(), rates: new Map(), holdings: new Map() },
    ...{ balances: [], trades: [], exCoupons: [] },
  };
  takeRates(taken, positions);
  for (const position of positions) {
    const { node, id, value } = position;
    const lacking = 'FXForward' in node ? addForward(taken, position) : addPosition(taken, position);
    if (lacking !== undefined) carryPosition(taken, position, lacking);
    else if (value && !('Account' in node)) addTo(taken.holdings, id, value);
  }
  return taken;
}

type Draft = { funds: object[] } & Record<
  'instruments' | 'openings' | 'prices' | 'rates' | 'trades' | 'triggers',
  Cells[]
>;

function importFund(
  fund: Xml,
  fundId: string,
  day: Day,
  assets: ReadonlyMap<string | undefined, Xml>,
  draft: Draft,
  notes: string[],
): ImportedFund {
  const currency = textAt(fund, 'Currency') ?? '';
  const nodes = all(datedAt(dynamicDataOf(fund), 'Portfolios/Portfolio', day), 'Positions/Position');
  const positions = nodes.map((node) => positionOf(node, assets.get(textAt(node, 'UniqueID')), currency));
  const taken = takePositions(positions, day, currency, notes);

  const totals = datedAt(dynamicDataOf(fund), 'TotalAssetValues/TotalAssetValue', day);
  const stated = classesOf(fund, day, currency);
  const whole = {
    id: 'A',
    isin: undefined,
    currency,
    nav: undefined,
    price: undefined,
    units: numberAt(totals, 'SharesOutstanding') ?? ZERO,
  };
  const classes = stated.length > 0 ? stated : [whole];
  for (const { id } of classes.filter(({ units }) => units.isZero()))
    notes.push(
      `${fundId}: the file gives no units in issue for class ${id}. If it has some, put them and its NAV into openings.csv.`,
    );
  const register = classes.flatMap(({ id: classId, nav, units }): Cells[] => [
    { kind: 'class', classId, amount: nav, units },
    { kind: 'units', classId, ref: 'holders', quantity: units },
  ]);
  draft.funds.push({
    id: fundId,
    name: textAt(fund, 'Names/OfficialName'),
    currency,
    rulebook: day >= EDITION_2024_FROM && RULEBOOKS['hr-2024'].isValuationDay(day) ? 'hr-2024' : 'hr-2015',
    ...roundingOf(classes, currency),
    ...recommendedLimits('mixed'),
    classes: classes.map((of) => ({
      id: of.id,
      isin: of.isin,
      currency: of.currency === currency ? undefined : of.currency,
    })),
  });
  // Each row has an id, so that two that are alike both count, and so that a later version can correct it.
  const balances = [...datedBalances(taken), ...register];
  append(
    draft.openings,
    balances.map((row, number) => ({ fundId, date: addDays(day, -1), ...row, id: `row-${number + 1}` })),
  );
  append(
    draft.trades,
    taken.trades.map((trade) => ({ fundId, ...trade })),
  );
  for (const kind of ['instruments', 'prices', 'rates'] as const) append(draft[kind], taken[kind].values());
  draft.triggers.push({ id: `import-${day}`, date: day, fundId });

  const statedNav = amountAt(totals, 'TotalNetAssetValue', currency);
  const values = positions.flatMap(({ value }) => value ?? []);
  const places = [...values, statedNav ?? ZERO].reduce((most, value) => Math.max(most, value.decimalPlaces()), 0);
  return {
    fundId,
    date: day,
    statedNav,
    holdings: taken.holdings,
    sumOfPositions: sum(values, (value) => value),
    places,
  };
}

/** Of rows that several funds give for one key, the first. */
const firstOfEach = (rows: readonly Cells[], ...fields: string[]): Cells[] =>
  [...groupBy(rows, (row) => fields.map((field) => String(row[field])).join('\n')).values()].flatMap((same) =>
    same.slice(0, 1),
  );

export function importFundsXml(path: string): Imported {
  const document = readDocument(path);
  const assets = new Map(all(document, 'AssetMasterData/Asset').map((asset) => [textAt(asset, 'UniqueID'), asset]));
  const draft: Draft = { funds: [], instruments: [], openings: [], prices: [], rates: [], trades: [], triggers: [] };
  const notes = [
    'FundsXML has no register, fee rates, cut-off or calendar. All units are with the investor "holders"; set the rest in funds.yaml.',
  ];
  // An umbrella's own portfolio is only the sum of its subfunds'.
  const nodes = all(document, 'Funds/Fund').flatMap((fund) => {
    const subfunds = all(fund, 'Subfunds/Subfund');
    return subfunds.some(lastDayOf) ? subfunds : [fund];
  });
  const funds = nodes.flatMap((fund, index) => {
    const fundId = idOf(fund) ?? textAt(fund, 'Identifiers/LEI') ?? `FUND-${index + 1}`;
    const day = lastDayOf(fund);
    if (day === undefined) notes.push(`${fundId} has no portfolio, and was left out.`);
    return day === undefined ? [] : importFund(fund, fundId, day, assets, draft, notes);
  });
  if (funds.length === 0)
    throw new BookError([`${basename(path)}: it is not FundsXML 4, or has no fund with a portfolio.`]);
  const market = {
    instruments: firstOfEach(draft.instruments, 'id'),
    prices: firstOfEach(draft.prices, 'instrumentId', 'date'),
    rates: firstOfEach(draft.rates, 'date', 'kind', 'base', 'quote', 'days'),
  };
  return { draft: { ...draft, ...market }, funds, notes };
}

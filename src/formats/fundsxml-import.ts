/** A FundsXML 4 portfolio as a book whose first day is the file's, so that our first NAV can be held against theirs. */
import { basename } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { BookError } from '../book/faults';
import { FILE_LIMITS, readBytes } from '../book/text-files';
import type { BookDraft, Cells } from '../book/writing';
import { all, parseXml, textAt, type Xml } from '../book/xml';
import { addDays, type Day } from '../core/basics/days';
import { Decimal, round, sum, ZERO } from '../core/basics/decimal';
import { recommendedLimits } from '../core/corrections/restatement';
import { RULEBOOKS } from '../core/model/rulebooks';
import { amountAt, dayAt, idOf, numberAt, takePosition, type Taken } from './fundsxml-positions';

export interface Imported {
  readonly draft: BookDraft;
  readonly funds: readonly { readonly fundId: string; readonly date: Day; readonly statedNav: Decimal | undefined }[];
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

const datedAt = (node: Xml, path: string, day: Day): Xml | undefined =>
  all(node, path).findLast((entry) => dayAt(entry, 'NavDate') === day);

function classesOf(fund: Xml, day: Day, fundCurrency: string): StatedClass[] {
  const stated = all(fund, 'SingleFund/ShareClasses/ShareClass');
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

export function importFundsXml(path: string): Imported {
  const document = readDocument(path);
  const assets = new Map(all(document, 'AssetMasterData/Asset').map((asset) => [textAt(asset, 'UniqueID'), asset]));
  const draft = {
    funds: [] as object[],
    instruments: [] as Cells[],
    openings: [] as Cells[],
    prices: [] as Cells[],
    rates: [] as Cells[],
    triggers: [] as Cells[],
  };
  const notes = [
    'FundsXML has no register, fee rates, cut-off or calendar. All units are with the investor "holders"; set the rest in funds.yaml.',
  ];

  const funds = all(document, 'Funds/Fund').flatMap((fund, index) => {
    const fundId = idOf(fund) ?? textAt(fund, 'Identifiers/LEI') ?? `FUND-${index + 1}`;
    const day = all(fund, 'FundDynamicData/Portfolios/Portfolio')
      .map((portfolio) => dayAt(portfolio, 'NavDate'))
      .sort()
      .at(-1);
    if (day === undefined) {
      notes.push(`${fundId} has no portfolio of its own, and was left out. Subfunds are not read.`);
      return [];
    }
    const currency = textAt(fund, 'Currency') ?? '';
    const taken: Taken = {
      day,
      currency,
      instruments: new Map(),
      prices: new Map(),
      rates: new Map(),
      balances: [],
      exCoupons: [],
      notes,
    };
    for (const position of all(datedAt(fund, 'FundDynamicData/Portfolios/Portfolio', day), 'Positions/Position')) {
      takePosition(taken, position, assets.get(textAt(position, 'UniqueID')));
    }
    const totals = datedAt(fund, 'FundDynamicData/TotalAssetValues/TotalAssetValue', day);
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
    draft.openings.push(
      ...[...datedBalances(taken), ...register].map((row, number) => ({
        fundId,
        date: addDays(day, -1),
        ...row,
        id: `row-${number + 1}`,
      })),
    );
    for (const kind of ['instruments', 'prices', 'rates'] as const) draft[kind].push(...taken[kind].values());
    draft.triggers.push({ id: `import-${day}`, date: day, fundId });
    return { fundId, date: day, statedNav: amountAt(totals, 'TotalNetAssetValue', currency) };
  });
  if (funds.length === 0)
    throw new BookError([`${basename(path)}: it is not FundsXML 4, or has no fund with a portfolio.`]);
  return { draft, funds, notes };
}

/** A day as FundsXML 4.2: the NAV, the classes and their prices, and a position for each valuation line. */
import { buildXml, type Xml } from '../../book/xml';
import { ZERO, type Decimal } from '../../core/basics/decimal';
import type { ValuationLine } from '../../core/model/records';
import { classNamed } from '../../core/model/terms';
import type { StruckDay } from '../../reports/struck-day';
import { isIsin } from '../iso20022-reports';

const amountOf = (value: Decimal, currency: string): Xml => ({
  Amount: { '@ccy': currency, '#text': value.toString() },
});
const cut = (text: string, length: number): string => Array.from(text).slice(0, length).join('');

const identifiers = (id: string, isin?: string): Xml => ({
  ISIN: isIsin(isin) ? isin : undefined,
  OtherID: { '@FreeType': 'navstrike', '#text': id },
});

const priced =
  (name: string) =>
  ({ quantity = ZERO, price, currency }: ValuationLine): Xml => ({
    [name]: quantity.toString(),
    Price: price && amountOf(price, currency),
  });

const debt = (line: ValuationLine): Xml => ({
  ...priced('Nominal')(line),
  MarketValue: amountOf(line.localValue, line.currency),
  InterestClaimGross: line.accrued && amountOf(line.accrued, line.currency),
});

const balance = ({ localValue, currency }: ValuationLine): Xml => ({ MarketValue: amountOf(localValue, currency) });
const bare = (): Xml => ({});

type Form = [assetType: string, element: string, details: (line: ValuationLine) => Xml];

/** Receivables and payables are what FundsXML calls fees. */
const OTHER: Form = ['FE', 'Fee', bare];
const FORMS: Readonly<Record<string, Form>> = {
  equity: ['EQ', 'Equity', priced('Units')],
  etf: ['SC', 'ShareClass', priced('Shares')],
  fund: ['SC', 'ShareClass', priced('Shares')],
  bond: ['BO', 'Bond', debt],
  bill: ['BO', 'Bond', debt],
  future: ['FU', 'Future', priced('Contracts')],
  option: ['OP', 'Option', priced('Contracts')],
  otc: ['SW', 'Swap', bare],
  'fx-spot': ['FX', 'FXForward', bare],
  'fx-forward': ['FX', 'FXForward', bare],
  deposit: ['FT', 'FixedTimeDeposit', balance],
  repo: ['RP', 'Repo', bare],
  'reverse-repo': ['RP', 'Repo', bare],
  cash: ['AC', 'Account', balance],
};

function positionOf(line: ValuationLine, index: number): Xml {
  const { currency, fundCurrency, rate } = line;
  const [, element, details] = FORMS[line.kind] ?? OTHER;
  const fxRate = { '@fromCcy': currency, '@toCcy': fundCurrency, '@mulDiv': 'M', '#text': rate.toString() };
  return {
    UniqueID: `line-${index + 1}`,
    Currency: currency,
    TotalValue: amountOf(line.value, fundCurrency),
    FXRates: currency === fundCurrency ? undefined : { FXRate: fxRate },
    [element]: details(line),
  };
}

export function fundsXml({ terms, valuation, prices, lines }: StruckDay, now: Date): string {
  const { date, currency } = valuation;
  const name = terms.name ?? terms.id;
  const totals = (nav: Decimal, more: Xml): Xml => ({
    TotalAssetValue: {
      NavDate: date,
      TotalAssetNature: 'OFFICIAL',
      TotalNetAssetValue: amountOf(nav, currency),
      ...more,
    },
  });
  const classes = prices.map(({ classId, denomination, denominatedPrice, nav, unitsBefore }) => ({
    Identifiers: identifiers(classId, classNamed(terms, classId)?.isin),
    Names: { OfficialName: cut(`${name}, class ${classId}`, 500) },
    Currency: denomination,
    Prices: {
      Price: {
        ActionCode: valuation.revision > 1 ? 'M' : 'C',
        NavDate: date,
        PriceCurrency: denomination,
        PriceNature: 'OFFICIAL',
        NavPrice: denominatedPrice.toDP(8).toString(),
      },
    },
    TotalAssetValues: totals(nav, { SharesOutstanding: unitsBefore.toString() }),
  }));
  const assets = lines.map((line, index) => ({
    UniqueID: `line-${index + 1}`,
    Identifiers: identifiers(line.ref, line.isin),
    Currency: line.currency,
    Name: cut(line.name ?? `${line.kind} ${line.ref}`, 256),
    AssetType: (FORMS[line.kind] ?? OTHER)[0],
  }));
  const supplier = terms.manager ?? name;
  return buildXml({
    FundsXML4: {
      ControlData: {
        UniqueDocumentID: cut(valuation.eventId, 128),
        DocumentGenerated: now.toISOString(),
        ContentDate: date,
        DataSupplier: {
          SystemCountry: 'HR',
          Short: cut(supplier, 64),
          Name: cut(supplier, 256),
          Type: 'Fund administrator',
        },
      },
      Funds: {
        Fund: {
          Identifiers: identifiers(terms.id),
          Names: { OfficialName: cut(name, 500) },
          Currency: currency,
          SingleFundFlag: true,
          FundDynamicData: {
            TotalAssetValues: totals(valuation.nav, {
              TotalGrossAssetValue: amountOf(valuation.totalAssets, currency),
            }),
            Portfolios:
              lines.length > 0
                ? { Portfolio: { NavDate: date, Positions: { Position: lines.map(positionOf) } } }
                : undefined,
          },
          SingleFund: { ShareClasses: { ShareClass: classes } },
        },
      },
      AssetMasterData: lines.length > 0 ? { Asset: assets } : undefined,
    },
  });
}

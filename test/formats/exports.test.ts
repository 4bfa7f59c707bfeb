import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { filesOf } from '../../src/book/writing';
import { all, parseXml, textAt } from '../../src/book/xml';
import { fundsXml } from '../../src/formats/fundsxml/export';
import { importFundsXml } from '../../src/formats/fundsxml/import';
import { proofOf } from '../../src/formats/fundsxml/proof';
import { confirmations, priceReport } from '../../src/formats/iso20022-reports';
import { Collection } from '../../src/reports/collection';
import { statusOf } from '../../src/reports/published';
import { struckDay } from '../../src/reports/struck-day';
import {
  bookOf,
  decision,
  FRI,
  fund,
  holding,
  merged,
  opening,
  price,
  printed,
  rate,
  redeem,
  runFolder,
  scratch,
  subscribe,
  through,
  TUE,
  type Part,
} from '../support/books';

async function dayOf(...parts: Part[]) {
  const { events, engine } = await runFolder(bookOf(filesOf(merged(...parts, through(TUE)))));
  const collection = new Collection();
  collection.add(events);
  const published = collection.published(engine);
  return struckDay(published, await statusOf(published, 'F'));
}

const parsed = (xml: string) => parseXml(Buffer.from(xml), 'test');

async function imported(content: string | Buffer) {
  const file = join(scratch(), 'fund.xml');
  writeFileSync(file, content);
  const { draft, notes, funds } = importFundsXml(file);
  const { events } = await runFolder(bookOf(filesOf(draft)));
  return { draft, notes, result: printed(events), proofs: funds.map((fund) => proofOf(fund, events)) };
}

test('a price report has the price and the two that orders deal at, and markup stays text', async () => {
  const report = parsed(
    priceReport(await dayOf(fund({ name: '<A & B>', spread: { issuePct: 1, redeemPct: 2 } })), new Date()),
  );
  const [details] = all(report, 'Document/PricRpt/PricValtnDtls');
  expect(textAt(details, 'FinInstrmDtls/Nm')).toBe('<A & B>, class A');
  expect(all(details, 'PricDtls').map((one) => [textAt(one, 'PricTp/Cd'), textAt(one, 'ValInInvstmtCcy/Amt')])).toEqual(
    [
      ['NAVL', '100'],
      ['OFFR', '101'],
      ['BIDE', '98'],
    ],
  );
});

test('on an ex-date the price is not cum dividend, and a revision names the report that it replaces', async () => {
  const day = await dayOf(fund(), decision('distribute', TUE, { amount: 1, payDate: FRI }), redeem('R', TUE, 1));
  const revised = { ...day, valuation: { ...day.valuation, revision: 2, eventId: `F/${TUE}/2` } };
  const [first, second] = [day, revised].map(
    (struck) => all(parsed(priceReport(struck, new Date())), 'Document/PricRpt')[0],
  );
  expect(textAt(first, 'PricValtnDtls/PricDtls/CumDvddInd')).toBe('false');
  expect(confirmations(day, 'redeem', new Date())[0]).toContain('<CumDvddInd>false<');
  expect(['Fctn', 'PrvsRef/Ref', 'CxlId'].map((path) => textAt(second, path))).toEqual([
    'REPL',
    textAt(first, 'MsgId/Id'),
    textAt(first, 'PricRptId'),
  ]);
});

test('each investor gets one confirmation, and a reference is cut to 35 characters', async () => {
  const day = await dayOf(fund(), redeem('R1', TUE, 1), redeem('R'.repeat(60), TUE, 2), subscribe('S', TUE, 500));
  const [redemptions, ...others] = confirmations(day, 'redeem', new Date()).map(parsed);
  const executions = all(redemptions, 'Document/RedOrdrConf/MltplExctnDtls/IndvExctnDtls');
  expect([others, executions.map((one) => [textAt(one, 'OrdrRef')?.length, textAt(one, 'SttlmAmt')])]).toEqual([
    [],
    [
      [2, '100'],
      [35, '200'],
    ],
  ]);
  expect(confirmations(day, 'subscribe', new Date())).toEqual([expect.stringContaining('<UnitsNb>5</UnitsNb>')]);
});

test('a day exported as FundsXML is imported at the same NAV', async () => {
  const day = await dayOf(
    fund(),
    holding('X', 100, { currency: 'USD' }),
    price('X', TUE, 50),
    rate(TUE, 'USD', '1.25'),
    opening('fee-payable', { ref: 'audit', amount: 30 }),
  );
  expect((await imported(gzipSync(fundsXml(day, new Date())))).result.navs).toEqual(['103970.00']);
});

test("an import finds each bond's day count and ex-coupon period, and counts no coupon twice", async () => {
  const euros = (element: string, value: number) => `<${element}><Amount ccy="EUR">${value}</Amount></${element}>`;
  // 36,000 at 10% earns 10 a day by 30/360, and 36,500 as much by actual days.
  const bonds = [
    ['THIRTY', 36_000, '2030-07-02', 600],
    ['EX', 36_500, '2030-09-04', -20],
    ['TODAY', 36_500, '2030-09-02', 0],
  ] as const;
  const positions = bonds.map(
    ([id, nominal, , accrued]) =>
      `<Position><UniqueID>${id}</UniqueID><Bond><Nominal>${nominal}</Nominal>${euros('Price', 100)}${euros('InterestClaimGross', accrued)}</Bond></Position>`,
  );
  const assets = bonds.map(
    ([id, , maturity]) =>
      `<Asset><UniqueID>${id}</UniqueID><AssetDetails><Bond><MaturityDate>${maturity}</MaturityDate><InterestRate>10</InterestRate></Bond></AssetDetails></Asset>`,
  );
  const balances = `<Position><UniqueID>BANK</UniqueID><Account>${euros('MarketValue', 5000)}</Account></Position><Position><UniqueID>DUE</UniqueID>${euros('TotalValue', 3650)}<Fee/></Position>`;
  const totals = `<TotalAssetValues><TotalAssetValue><NavDate>${TUE}</NavDate><SharesOutstanding>1000</SharesOutstanding></TotalAssetValue></TotalAssetValues>`;
  const portfolio = `<Portfolios><Portfolio><NavDate>${TUE}</NavDate><Positions>${positions.join('')}${balances}</Positions></Portfolio></Portfolios>`;
  const { draft, result } = await imported(
    `<FundsXML4><Funds><Fund><Currency>EUR</Currency><FundDynamicData>${totals}${portfolio}</FundDynamicData></Fund></Funds><AssetMasterData>${assets.join('')}</AssetMasterData></FundsXML4>`,
  );
  expect(draft.instruments).toMatchObject([{ dayCount: '30/360' }, { exCouponDays: 3 }, {}]);
  expect([result.navs, result.line(TUE, 'coupon EX').value]).toEqual([['118230.00'], '3650.00']);
});

test('an import takes subfunds, a forward and the rates that values imply, and says what a difference is made of', async () => {
  const amount = (element: string, value: number, currency = 'EUR') =>
    `<${element}><Amount ccy="${currency}">${value}</Amount></${element}>`;
  const share = (id: string, units: number, value: number) =>
    `<Position><UniqueID>${id}</UniqueID><Currency>USD</Currency>${amount('TotalValue', value)}<Equity><Units>${units}</Units>${amount('Price', 10, 'USD')}</Equity></Position>`;
  const subfund = (id: string, nav: number, ...positions: string[]) =>
    `<Subfund><Identifiers><OtherID>${id}</OtherID></Identifiers><Currency>EUR</Currency><SubfundDynamicData><TotalAssetValues><TotalAssetValue><NavDate>${TUE}</NavDate>${amount('TotalNetAssetValue', nav)}<SharesOutstanding>10</SharesOutstanding></TotalAssetValue></TotalAssetValues>` +
    `<Portfolios><Portfolio><NavDate>${TUE}</NavDate><Positions>${positions.join('')}</Positions></Portfolio></Portfolios></SubfundDynamicData></Subfund>`;
  const forward = `<Position><UniqueID>FX</UniqueID>${amount('TotalValue', 15)}<FXForward/></Position>`;
  const legs =
    '<CurrencyBuy>EUR</CurrencyBuy><AmountBuy>810</AmountBuy><CurrencySell>USD</CurrencySell><AmountSell>1000</AmountSell><MaturityDate>2025-12-01</MaturityDate>';
  const { draft, proofs } = await imported(
    `<FundsXML4><Funds><Fund><Subfunds>${subfund('ONE', 815, share('X', 100, 800), forward)}${subfund('TWO', 900, share('X', 100, 800), share('Y', 10, 70))}</Subfunds></Fund></Funds>` +
      `<AssetMasterData><Asset><UniqueID>FX</UniqueID><AssetDetails><FXForward>${legs}</FXForward></AssetDetails></Asset></AssetMasterData></FundsXML4>`,
  );
  // A dollar is 800 / 1,000 euros, and (810 - 15) / 1,000 at the forward's maturity.
  expect(draft.rates!.map(({ rate }) => String(rate))).toEqual(['0.8', '-0.005']);
  expect(proofs).toMatchObject([
    { fundId: 'ONE', agrees: true },
    {
      agrees: false,
      reasons: [
        expect.stringMatching(/^\+10.00 {2}Y: .* another USD rate/),
        expect.stringMatching(/^-30.00 .* do not add up/),
      ],
    },
  ]);
});

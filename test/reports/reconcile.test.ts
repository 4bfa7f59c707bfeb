/** On Wednesday F has 1,000 X settled and 100 more bought, EUR 100,000 of cash, and owes 5,000 on Thursday. */
import { join } from 'node:path';
import { openBook } from '../../src/api/books';
import { filesOf } from '../../src/book/writing';
import {
  bookOf,
  cash,
  fund,
  holding,
  laterTerms,
  merged,
  MON,
  price,
  through,
  THU,
  trade,
  TUE,
  WED,
  type Part,
} from '../support/books';

const ISIN = 'HRTESTRA0001';
const IBAN = 'HR1210010051863000160';
const BOOK = merged(
  fund({ classes: [{ id: 'A', isin: 'HRTESTUFOND1' }] }),
  holding('X', 950, { isin: ISIN }),
  price('X', TUE, 50),
  trade('OLD', 'buy', TUE, { instrumentId: 'X', quantity: 50, price: 50, settleDate: WED }),
  cash('IN', TUE, 'income', 2500),
  trade('NEW', 'buy', TUE, { instrumentId: 'X', quantity: 100, price: 50, settleDate: THU }),
  through(WED),
);

async function reconciled(statement: string | string[], { date = WED, files = {}, more = {} as Part } = {}) {
  const names = [statement].flat().map((text, n) => [`depositary/${n}.csv`, text] as const);
  const folder = bookOf({ ...filesOf(merged(BOOK, more)), ...files, ...Object.fromEntries(names) });
  const result = await openBook(folder).reconcile(
    'F',
    date,
    names.map(([name]) => join(folder, name)),
  );
  return JSON.parse(JSON.stringify(result));
}

const camt = (opening: number, entries: [number, string][], closing: number, iban = IBAN) => {
  const amount = (value: number) =>
    `<Amt Ccy="EUR">${Math.abs(value)}</Amt><CdtDbtInd>${value < 0 ? 'DBIT' : 'CRDT'}</CdtDbtInd>`;
  const balance = (code: string, value: number, date: string) =>
    `<Bal><Tp><CdOrPrtry><Cd>${code}</Cd></CdOrPrtry></Tp>${amount(value)}<Dt><Dt>${date}</Dt></Dt></Bal>`;
  const booked = entries.map(
    ([value, date]) => `<Ntry>${amount(value)}<Sts><Cd>BOOK</Cd></Sts><BookgDt><Dt>${date}</Dt></BookgDt></Ntry>`,
  );
  const pending = `<Ntry>${amount(7)}<Sts>PDNG</Sts></Ntry>`;
  return `<Document><BkToCstmrStmt><Stmt><Acct><Id><IBAN>${iban}</IBAN></Id></Acct>${balance('OPBD', opening, TUE)}${balance('CLBD', closing, THU)}${booked.join('')}${pending}</Stmt></BkToCstmrStmt></Document>`;
};

describe("a bank's statement", () => {
  const ENTRIES: [number, string][] = [
    [2500, TUE],
    [-2500, WED],
    [-5000, THU],
  ];

  test('proves a confirm row for an item that settled on another day, or that its text names', async () => {
    const late = await reconciled(
      camt(
        100_000,
        [
          [2500, TUE],
          [-2500, THU],
          [-5000, THU],
        ],
        95_000,
      ),
    );
    const named = camt(
      100_000,
      [
        [-2500, WED],
        [-5004, WED],
      ],
      92_496,
    ).replace('<Amt Ccy="EUR">5004', (amount) => `<AddtlNtryInf>Trade new, with fees</AddtlNtryInf>${amount}`);
    expect([late.confirms, (await reconciled(named)).confirms]).toMatchObject([
      [
        { ref: 'OLD', date: THU, amount: '2500' },
        { ref: 'NEW', date: THU, amount: '5000' },
      ],
      [{ kind: 'confirm', ref: 'NEW', date: WED, amount: '5004' }],
    ]);
  });

  test('gives the balance of any day that it covers', async () => {
    expect(await reconciled(camt(100_000, ENTRIES, 95_000))).toMatchObject({
      compared: 1,
      breaks: [],
      statementFaults: [],
    });
    await expect(reconciled(camt(100_000, ENTRIES, 95_000), { date: MON })).rejects.toThrow(`It has ${TUE}, ${THU}.`);
  });

  test.each([
    [
      'has paid an open item',
      [
        [2500, TUE],
        [-7500, WED],
      ],
      'They have settled the open investment-payable NEW.',
    ],
    [
      'lacks a payment that we booked',
      [
        [2500, TUE],
        [-7500, THU],
      ],
      `They lack the payment for OLD, which we booked on ${WED}.`,
    ],
  ])('that %s has its break explained', async (_, entries, explanation) => {
    expect((await reconciled(camt(100_000, entries as any, 95_000))).breaks).toMatchObject([
      { kind: 'cash', ref: 'EUR', explanation },
    ]);
  });

  test('that does not add up is said not to', async () => {
    expect((await reconciled(camt(100_001, ENTRIES, 95_000))).statementFaults).toEqual([
      expect.stringContaining('lead to EUR 95001, and its closing balance is EUR 95000'),
    ]);
  });

  test("is matched by its IBAN, and another's account is not compared", async () => {
    const more = laterTerms(TUE, { accounts: [{ iban: 'HR12 1001 0051 8630 0016 0' }] });
    expect(await reconciled([camt(100_000, ENTRIES, 95_000), camt(5, [], 5, 'HR99')], { more })).toMatchObject({
      breaks: [],
      notCompared: [expect.stringContaining('"HR99" is none of the accounts')],
    });
  });
});

const mt535 = (quantity: string, basis = 'SETT', page = '1/ONLY', total = '50000,') =>
  `{1:F01BANKHR2XAXXX0000000000}{2:I535FUNDHR2XXXXXN}{4:\r\n${[
    ...[
      ':16R:GENL',
      `:28E:${page}`,
      ':98A::STAT//20250903',
      `:22F::STBA//${basis}`,
      ':16S:GENL',
      ':16R:SUBSAFE',
      ':16R:FIN',
    ],
    ...[
      `:35B:ISIN ${ISIN}`,
      'A SHARE',
      `:93B::AGGR//UNIT/${quantity}`,
      ':16R:SUBBAL',
      ':93B::AGGR//UNIT/1,',
      ':16S:SUBBAL',
    ],
    ...[':19A::HOLD//EUR50000,', ':16S:FIN', ':16S:SUBSAFE', ':16R:ADDINFO', `:19A::HOLS//EUR${total}`, ':16S:ADDINFO'],
  ].join('\r\n')}\r\n-}`;

const semt = (root: string, quantity: number) =>
  `<Document><${root}><Pgntn><PgNb>1</PgNb><LastPgInd>true</LastPgInd></Pgntn><StmtGnlDtls><StmtDtTm><Dt>${WED}</Dt></StmtDtTm><StmtBsis><Cd>SETT</Cd></StmtBsis></StmtGnlDtls>` +
  `<BalForAcct><FinInstrmId><ISIN>${ISIN}</ISIN></FinInstrmId><AggtBal><ShrtLngInd>LONG</ShrtLngInd><Qty><Qty><Qty><Unit>${quantity}</Unit></Qty></Qty></Qty></AggtBal></BalForAcct></${root}></Document>`;

describe("a custodian's statement", () => {
  test.each([
    mt535('1000,'),
    semt('SctiesBalCtdyRpt', 1000),
    semt('SctiesBalAcctgRpt', 1000),
    `kind,ref,quantity\nposition,${ISIN},1000`,
  ])('has only what has settled, which is no break (%#)', async (statement) => {
    expect(await reconciled(statement)).toMatchObject({
      compared: 1,
      breaks: [],
      explained: [{ ref: 'X', ours: '1100', theirs: '1000', causes: ['NEW'] }],
    });
  });

  test.each([
    ['950,', 'SETT', { difference: '50', causes: ['OLD'] }],
    ['1100,', 'SETT', { difference: '-100', causes: ['NEW'] }],
    ['1000,', 'TRAD', { difference: '100', causes: ['NEW'] }],
    ['N7,5', 'SETT', { theirs: '-7.5' }],
  ])('of %s by %s has a break', async (quantity, basis, found) => {
    expect((await reconciled(mt535(quantity, basis))).breaks).toMatchObject([found]);
  });

  test('must add up, and be whole', async () => {
    expect((await reconciled(mt535('1000,', 'SETT', '1/ONLY', '1,'))).statementFaults).toEqual([
      expect.stringContaining('add up to 50000'),
    ]);
    await expect(reconciled(mt535('1000,', 'SETT', '1/MORE'))).rejects.toThrow('Give all its pages');
    await expect(reconciled(mt535('1000,').split(':16S:FIN')[0]!)).rejects.toThrow('cut short');
  });

  test('in its own columns is read through book.yaml', async () => {
    const files = {
      'book.yaml': 'files:\n  - match: depositary/*\n    as: statement\n    columns: {Client: fundId, Value: amount}\n',
    };
    const rows = (total: string) => [
      `As of:;${WED};;;;;;`,
      'Client;Account;ISIN;Name;Quantity;Price;Currency;Value',
      `F;${IBAN};;Cash;100000,000;1,0000;EUR;100000,00`,
      `F;VP1;${ISIN};A share;1100,000;50,0000;EUR;55000,00`,
      `F;${IBAN};;Payables;;;;-5000,00`,
      `F;Total;;;;;;${total}`,
      'F;Register;HRTESTUFOND1;Units;1000,000;;;',
      `G;VP2;${ISIN};A share;1,000;50,0000;EUR;50,00`,
    ];
    expect(await reconciled(rows('150000,00').join('\n'), { files })).toMatchObject({
      compared: 3,
      breaks: [],
      explained: [],
      statementFaults: [],
    });
    expect((await reconciled(rows('150000,01').join('\n'), { files })).statementFaults).toEqual([]); // rounding
    expect((await reconciled(rows('150001,00').join('\n'), { files })).statementFaults).toHaveLength(1);
    await expect(reconciled(rows('1').join('\n'), { files, date: TUE })).rejects.toThrow(`It has ${WED}.`);
  });

  test('of unsettled trades is held against ours', async () => {
    expect((await reconciled(`kind,isin,quantity\nBuy,${ISIN},100\nBuy,${ISIN},50`)).breaks).toMatchObject([
      { kind: 'unsettled', ours: '100', theirs: '150' },
    ]);
  });
});

test('the opening date is reconciled from the opening balances', async () => {
  const statement = `kind,ref,quantity,amount\nposition,${ISIN},950,\ncash,,,99000\nunits,ANA,1000,`;
  expect(await reconciled(statement, { date: MON })).toMatchObject({
    compared: 3,
    breaks: [{ ref: 'EUR', difference: '1000' }],
  });
});

test('an account that two statements have is named as their sum, and a wrong currency is refused', async () => {
  const statement = 'kind,amount,currency\ncash,100000,EUR';
  expect((await reconciled([statement, statement])).breaks).toMatchObject([
    { theirs: '200000', explanation: expect.stringMatching(/sum of .*0.csv line 2 and .*1.csv line 2/) },
  ]);
  await expect(reconciled(`${statement}.`)).rejects.toThrow('line 2: currency is "EUR."');
});

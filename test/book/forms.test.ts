import { readBook } from '../../src/book/book';
import { csvText } from '../../src/book/csv-writer';
import { printRecord } from '../../src/records/printing';
import { bookOf } from '../support/books';
import { rowsOfText, workbookOf } from '../support/workbooks';

const FUNDS = '- {id: F, currency: EUR, rulebook: hr-2024}\n';

function read(files: Record<string, string | Buffer>): any[] {
  return readBook(bookOf({ 'funds.yaml': FUNDS, 'triggers.csv': 'id,date\nT,2025-03-31', ...files }))
    .steps.flatMap(({ arrivals }) => arrivals)
    .flatMap((arrival): any =>
      arrival.kind === 'funds'
        ? []
        : arrival.kind === 'refusal'
          ? `${arrival.refusal.where}: ${arrival.refusal.message}`
          : printRecord(arrival.kind, arrival.record),
    );
}

const CLEAN = 'id,fundId,date,kind,amount,ref\nC1,F,2025-03-31,income,1234.5,Končar\n';
const EXPECTED = [
  {
    id: 'C1',
    fundId: 'F',
    date: '2025-03-31',
    kind: 'income',
    amount: '1234.5',
    ref: 'Končar',
    version: 1,
    cancelled: false,
  },
];

function workbook(cells: string) {
  const header = rowsOfText('id,kind,currency,couponPct,maturityDate,redemptionPct');
  return workbookOf(
    { Sheet1: `${header}<row r="7">${cells}</row>` },
    {
      'xl/styles.xml':
        '<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="10"/><xf numFmtId="14"/></cellXfs></styleSheet>',
      'xl/sharedStrings.xml':
        '<sst><si><r><t>R&amp;D </t></r><r><t>1</t></r></si><si><t>bond</t></si><si><t>EUR</t></si></sst>',
    },
  );
}

test.each<[string, string | Buffer]>([
  ['clean', CLEAN],
  [
    'Croatian Excel',
    Buffer.from('ID;Fund ID;Date;Kind;Amount;Ref\r\nC1;F;31.3.2025.;Income;1.234,50;Kon\xe8ar\r\n;;;;;\r\n', 'latin1'),
  ],
  ['English Excel', '\ufeffid,fund_id,date,kind,amount,ref\r\nC1,F,3/31/2025,INCOME,"1,234.50",Končar\r\n'],
  ['Unicode text', Buffer.from(`\ufeff${CLEAN.replaceAll(',', '\t')}`, 'utf16le')],
  ['big-endian with no mark', Buffer.from(CLEAN, 'utf16le').swap16()],
  ['a title and empty rows', `Cash of March\n\n${CLEAN}\n\n`],
  ['a column named Remarks', 'id,fundId,date,kind,amount,ref,Remarks\nC1,F,2025-03-31,income,1234.5,Končar,checked\n'],
  ['a separator line', `sep=;\n${CLEAN.replaceAll(',', ';')}`],
  [
    'spaces, and a remark',
    'id , fundId, date, kind, amount, ref, # why\n C1 , F, 31 Mar 2025, income, 1 234.5, "Končar", anything\n',
  ],
])('%s gives the same record', (_, content) => {
  expect(read({ 'Cash.CSV': content })).toEqual(EXPECTED);
});

test("a workbook's numbers, percentages and dates are read as they show", () => {
  const cells =
    '<c t="s"><v>0</v></c><c t="s"><v>1</v></c><c t="s"><v>2</v></c><c s="1"><v>3.5000000000000003E-2</v></c><c s="2"><v>47573</v></c><c r="F7"><v>101.234</v></c>';
  expect(read({ 'instruments.xlsx': workbook(cells) })).toMatchObject([
    { id: 'R&D 1', couponPct: '3.5', maturityDate: '2030-03-31', redemptionPct: '101.234' },
  ]);
});

describe('what could mean two things', () => {
  const cash = (...rows: string[]) => ({
    'cash.csv': `id;fundId;kind;date;amount\n${rows.map((row, n) => `C${n};F;income;${row}\n`).join('')}`,
  });

  test('stops the book, and names the setting', () => {
    expect(() => read(cash('2025-03-31;1,234', '03/04/2025;1'))).toThrow(
      /^cash.csv line 2: amount "1,234".*decimalMark.*\ncash.csv line 3: date "03\/04\/2025".*dateOrder/,
    );
    expect(() => read(cash('2025-03-31;1.234'))).toThrow(/decimalMark/);
  });

  test('is settled by the rest of the file', () => {
    expect(read(cash('03/04/2025;1,234', '13/04/2025;0,5'))[0]).toMatchObject({ date: '2025-04-03', amount: '1.234' });
    expect(read(cash('03/04/2025;1,234', '04/13/2025;0.5'))[0]).toMatchObject({ date: '2025-03-04', amount: '1234' });
  });

  test('or by book.yaml', () => {
    expect(read({ ...cash('03/04/2025;1.234'), 'book.yaml': 'decimalMark: ","\ndateOrder: day-first' })).toMatchObject([
      { date: '2025-04-03', amount: '1234' },
    ]);
  });
});

test("all of a book's faults are told at once, each with the nearest right name", () => {
  const files = {
    'funds.yaml': `${FUNDS}- id: G\n  currency: EUR\n  rulebook: hr-2024\n  classes: [{id: A, managmentFeePct: 1}]\n`,
    'trade.csv': 'id\n1',
    'cash.csv': 'id,fundId,date,kind,amonut\n',
    'prices.csv': 'instrumentId,date,price,kind\nX,2025-03-31,1,clsoe\n',
  };
  expect(() => read(files)).toThrow(
    /^funds.yaml line 2: .*managementFeePct\?\ncash.csv line 1: .*did you mean amount\?.*\ncash.csv line 1: column amount is missing.\ntrade.csv: .*trades.csv\?.*\nprices.csv line 2: .*did you mean close\?/,
  );
});

test('an empty file stops the book, and one with only its header does not', () => {
  expect(() => read({ 'cash.csv': '\n' })).toThrow('cash.csv: it is empty');
  expect(read({ 'cash.csv': 'id,fundId,date,kind,amount\n' })).toEqual([]);
});

test("XML's encoding is never guessed", () => {
  expect(() => read({ 'order.xml': Buffer.from('<a>Kon\xe8ar</a>', 'latin1') })).toThrow(
    'order.xml: it is not in the encoding',
  );
});

test.each(['31\xa0March\xa02025', '31.\xa03.\xa02025.'])('a date may have no-break spaces: %s', (date) => {
  expect(read({ 'cash.csv': CLEAN.replace('2025-03-31', date) })).toEqual(read({ 'cash.csv': CLEAN }));
});

test('a wrong row is refused by its line, also after a cell of several lines', () => {
  const rows = [
    '"two\nlines",F,2025-03-31,income,1',
    'C2,F,2025-02-30,income,1',
    'C3,F,2025-03-31,income,12,5',
    'C4,F,2025-03-31,income,1.23457E+11',
    'C5,F,31.3.25,income,1',
  ];
  expect(read({ 'cash.csv': `id,fundId,date,kind,amount\n${rows.join('\n')}` }).slice(1)).toEqual(
    [
      /^cash.csv line 4: date/,
      /line 5: Cell 6, "5", is under no column/,
      /line 6: .*may have cut its digits/,
      /line 7: .*whole year/,
    ].map((message) => expect.stringMatching(message)),
  );
});

test.each<[string, Record<string, string | Buffer>, RegExp]>([
  [
    'aliases',
    {
      'funds.yaml': `- &a [x, x, x, x, x, x, x, x, x]\n${Array.from('bcdefgh', (name, n) => `- &${name} [${Array(9).fill(`*${'abcdefg'[n]}`).join()}]\n`).join('')}`,
    },
    /Aliases may stand for/,
  ],
  ['nesting', { 'funds.yaml': '['.repeat(50_000) }, /nested over 20 deep/],

  ['an entity', { 'rates.xml': '<!DOCTYPE a [<!ENTITY b SYSTEM "secret.txt">]><a>&b;</a>' }, /DOCTYPE/],
  ['XML nesting', { 'deep.xml': `${'<a>'.repeat(500)}${'</a>'.repeat(500)}` }, /may nest 60 deep/],
  ['a line', { 'cash.csv': 'x'.repeat(3 << 20) }, /a line of over 1 MB/],
])('%s past the limits is refused', (_, files, message) => {
  expect(() => read(files)).toThrow(message);
});

test('text that a spreadsheet would run stays text, and comes back as it was', () => {
  expect(['=1+1', '-x', '@a', '+b', 'a,"b"', 'plain'].map(csvText)).toEqual([
    `"'=1+1"`,
    `"'-x"`,
    `"'@a"`,
    `"'+b"`,
    '"a,""b"""',
    'plain',
  ]);
  expect(read({ 'cash.csv': CLEAN.replace('Končar', csvText('=SUM(A1)')) })).toMatchObject([{ ref: '=SUM(A1)' }]);
});

test.each([
  [
    'eurofxref.csv',
    'Date, USD, JPY, \n31 March 2025, 1.081, N/A, \n',
    { base: 'EUR', quote: 'USD', rate: '1.081', source: 'ECB' },
  ],
  [
    'daily.xml',
    `<g:Envelope xmlns:g="g"><Cube><Cube time='2025-03-31'><Cube currency='USD' rate='1.081'/></Cube></Cube></g:Envelope>`,
    { quote: 'USD', rate: '1.081', source: 'ECB' },
  ],
  [
    'hnb.json',
    '[{"datum_primjene": "2025-03-31", "valuta": "JPY", "srednji_tecaj": "161,600000"}]',
    { base: 'EUR', quote: 'JPY', rate: '161.6', source: 'HNB' },
  ],
  [
    'hnb.json',
    '[{"datum_primjene": "2022-03-31", "valuta": "JPY", "jedinica": 100, "srednji_tecaj": "5,570000"}]',
    { base: 'JPY', quote: 'HRK', rate: '0.0557', date: '2022-03-31' },
  ],
])("the central banks' %s is read as it is published", (name, content, expected) => {
  expect(read({ [name]: content })).toMatchObject([{ date: '2025-03-31', ...expected }]);
});

test("ISO 20022 orders find their class by its ISIN, and a net amount is grossed up by the class's charge", () => {
  const funds = '- {id: F, currency: EUR, rulebook: hr-2024, classes: [{id: R, isin: HRTESTUFOND1, entryFeePct: 2}]}';
  const order = (ref: string, isin: string, size: string) =>
    `<IndvOrdrDtls><OrdrRef>${ref}</OrdrRef><FinInstrmDtls><Id><ISIN>${isin}</ISIN></Id></FinInstrmDtls>${size}</IndvOrdrDtls>`;
  const message = (root: string, ...orders: string[]) =>
    `<Document><${root}><MsgId><CreDtTm>2025-03-31T09:00:00</CreDtTm></MsgId><MltplOrdrDtls><InvstmtAcctDtls><AcctId>007</AcctId></InvstmtAcctDtls>${orders.join('')}</MltplOrdrDtls></${root}></Document>`;
  const net = '<AmtOrUnits><NetAmt Ccy="EUR">490</NetAmt></AmtOrUnits>';
  const files = {
    'funds.yaml': funds,
    'a.xml': message('SbcptOrdr', order('S1', 'HRTESTUFOND1', net), order('S2', 'HRNOSUCHONE0', net)),
    'b.xml': message(
      'RedOrdr',
      order('R1', 'HRTESTUFOND1', '<AmtOrUnitsOrPctg><UnitsNb>1.250</UnitsNb></AmtOrUnitsOrPctg>'),
    ),
  };
  expect(read(files)).toMatchObject([
    {
      id: 'S1',
      fundId: 'F',
      classId: 'R',
      investorId: '007',
      kind: 'subscribe',
      amount: '500',
      receivedAt: Date.parse('2025-03-31T07:00Z'),
    },
    expect.stringMatching(/^a.xml order 2: 0 classes have the ISIN/),
    { id: 'R1', kind: 'redeem', units: '1.25' },
  ]);
});

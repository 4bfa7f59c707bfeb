/** Which files are a book's, and how book.yaml reads another system's. */
import { join } from 'node:path';
import { readContents } from '../../src/book/contents';
import { inspectFile } from '../../src/book/inspection';
import { parseYaml } from '../../src/book/yaml';
import { printRecord } from '../../src/records/printing';
import { navstrike } from '../../tools/stack/navstrike';
import { bookOf, scratch } from '../support/books';
import { rowsOfText, workbookOf } from '../support/workbooks';

const FUNDS = { 'funds.yaml': '- {id: F, currency: EUR, rulebook: hr-2024}\n' };
const CASH = 'id,fundId,date,kind,amount';
const cashFile = (id: string) => `${CASH}\n${id},F,2025-03-31,income,1\n`;

function read(files: Record<string, string | Buffer>) {
  const { parts, files: listed } = readContents(bookOf({ ...FUNDS, ...files }));
  const arrivals = parts.flatMap(({ rows }) => rows.map(({ arrival }) => arrival)).slice(1);
  return {
    records: arrivals.flatMap((arrival): any =>
      arrival.kind === 'refusal' ? [] : printRecord(arrival.kind, arrival.record),
    ),
    refused: arrivals.flatMap((arrival) =>
      arrival.kind === 'refusal' ? `${arrival.refusal.where}: ${arrival.refusal.message}` : [],
    ),
    listed: Object.fromEntries(
      listed.map(({ file, sheet, as, remark }) => [[file, sheet].join(' ').trim(), [as, remark].join(' ').trim()]),
    ),
  };
}

test('a file is of the kind of its name, or else of its nearest folder, and every other file is listed', () => {
  const { records, listed } = read({
    'Cash 2025-03-31.csv': cashFile('A'),
    'trades/cash/2025/march.csv': cashFile('B'),
    'trades/cash-late.txt': cashFile('C'),
    'cash/_drafts/one.csv': cashFile('X'),
    'cash/advice.pdf': '%PDF',
    'cash/bank.xml': '<Document><BkToCstmrStmt/></Document>',
    'ecb/daily.csv': 'Date,USD,Published by\n2025-03-31,1.08,ECB\n',
    'letters/list.csv': 'a,b\n1,2\n',
    'letters/broken.xlsx': 'no zip',
    'out/valuations.csv': '',
    'out/unit-prices.csv': '',
  });
  expect(records.map(({ id, quote }) => id ?? quote)).toEqual(['A', 'B', 'C', 'USD']);
  expect(listed).toMatchObject({
    'cash/_drafts/': 'its name starts with _',
    'cash/advice.pdf': 'it is no table',
    'cash/bank.xml': expect.stringContaining('reconcile'),
    'ecb/daily.csv': 'rates not read: "Published by"',
    'letters/list.csv': expect.stringContaining('nothing says'),
    'letters/broken.xlsx': 'it cannot be opened',
    'out/': "it is navstrike's output",
  });
});

test.each([
  ['trades/march.xls', /^trades\/march.xls: trades are not read from such a file/],
  ['list.csv', /^list.csv: its name does not start with a kind/],
])('%s may have records, so it stops the book', (name, message) => {
  expect(() => read({ [name]: 'a,b\n1,2\n' })).toThrow(message);
});

test("a sheet is of the kind of its name, or else of its file's, and a wrong row names its sheet", () => {
  const { records, refused, listed } = read({
    'cash.xlsx': workbookOf({
      March: rowsOfText(CASH, 'A,F,2025-03-31,income,1', 'B,F,2025-03-31,income,#N/A'),
      'Prices 31 March': rowsOfText('instrumentId,date,price', 'X,2025-03-31,5'),
      'Old!': rowsOfText(CASH, 'C,F,2025-03-31,income,1'),
      Sheet3: '',
      'Read me': rowsOfText('Amounts are in euros'),
    }),
  });
  expect(records).toMatchObject([{ instrumentId: 'X' }, { id: 'A' }]);
  expect(refused).toEqual([expect.stringMatching(/^cash.xlsx sheet "March" row 3: amount is "#N\/A"/)]);
  expect(listed).toMatchObject({
    'cash.xlsx Old': 'it is hidden',
    'cash.xlsx Sheet3': 'it is empty',
    'cash.xlsx Read me': 'it has notes',
  });
});

describe('book.yaml', () => {
  const entry = (more: string) => `files:
  - match: broker/**/*.csv
    as: trades
    columns: { Broj: id, Datum: tradeDate, Smjer: kind, ISIN: instrumentId, Kom: quantity, Cijena: price, Naknada: costs }
    values: { kind: { K: buy, P: sell } }
    set: { fundId: F }
    unsigned: [costs]
    skip: { Smjer: Ukupno }
${more}`;
  const rows =
    'Broj;Datum;Smjer;ISIN;Kom;Cijena;Naknada;Burza\n1;4.3.2025.;p;X;1.000;49,50;-2,5;ZSE\n;;Ukupno;;1.000;;;\n';

  test('maps columns and values, and says what it left out', () => {
    expect(read({ 'book.yaml': entry('    otherColumns: ignore'), 'broker/a.csv': rows })).toMatchObject({
      records: [
        { id: '1', fundId: 'F', kind: 'sell', tradeDate: '2025-03-04', quantity: '1000', price: '49.5', costs: '2.5' },
      ],
      listed: { 'broker/a.csv': 'trades not read: "Burza"; rows skipped: 1' },
    });
  });

  test.each([
    ['a column that it does not know', entry(''), rows, /line 1: there is no column "Burza"/],
    [
      'a mapped column that is gone',
      entry('    otherColumns: ignore'),
      rows.replace('Naknada', 'Provizija'),
      /"Naknada", which book.yaml reads as costs, is missing/,
    ],
    ['a field that there is not', entry('').replace('costs }', 'cost }'), rows, /no field "cost"; did you mean costs/],
    [
      'a setting that there is not',
      entry('    colums: {}'),
      rows,
      /entry 1: there is no setting "colums"; did you mean columns/,
    ],
  ])('%s stops the book', (_, yaml, csv, message) => {
    expect(() => read({ 'book.yaml': yaml, 'broker/a.csv': csv })).toThrow(message);
  });

  test('is needed for a file of no kind, which inspect says stops the book only from its top folder', () => {
    const csv = 'Broj;Datum;Smjer;ISIN;Količina;Cijena\nB1;5.3.2025.;P;X;-50;40,30\n';
    const book = bookOf({ ...FUNDS, 'broker/march.csv': csv, 'march.csv': csv });
    expect(['broker/march.csv', 'march.csv'].flatMap((name) => inspectFile(join(book, name)))).toMatchObject([
      { faults: [], remark: 'nothing says what kind of record it has', entry: expect.stringContaining('as: trades') },
      { faults: [expect.stringContaining('does not start with a kind')] },
    ]);
  });

  test('is what inspect gives a start for', () => {
    const book = bookOf({ ...FUNDS, 'broker/izvod-2025-03.csv': rows.split('\n;')[0]! });
    const [{ entry: yaml, table }] = inspectFile(join(book, 'broker/izvod-2025-03.csv')) as [any];
    expect([table, parseYaml(yaml, '').value]).toMatchObject([
      { separator: ';', decimalMark: ',', rows: 1 },
      expect.any(Map),
    ]);
    const finished = yaml
      .replace(/p: .*/, 'p: sell')
      .replace('columns:', 'unsigned: costs\n    columns:\n      Kom: quantity');
    expect(read({ 'book.yaml': finished, 'broker/izvod-2025-04.csv': rows.split('\n;')[0]! }).records).toMatchObject([
      { fundId: 'F', kind: 'sell', instrumentId: 'X', price: '49.5' },
    ]);
  });
});

test('a file that is read in pieces gives every row, with cells of several lines and the right line numbers', () => {
  const rows = Array.from({ length: 60_000 }, (_, n) => `C${n},F,2025-03-31,income,1,"č${'x'.repeat(40)}\r\n${n}"\r\n`);
  const { records, refused } = read({ 'cash.csv': `${CASH},ref\r\n${rows.join('')}Z,F,2025-03-31,income,one,\r\n` });
  expect(records.filter(({ ref }, n) => ref === `č${'x'.repeat(40)}\n${n}`)).toHaveLength(60_000);
  expect(refused).toEqual([expect.stringMatching(/^cash.csv line 120002: amount/)]);
});

test('a long file is read whole though nearly every piece of it ends inside a quoted cell', () => {
  const ref = `${'x\n'.repeat(60)}y`;
  const rows = Array.from({ length: 40_000 }, (_, n) => `C${n},F,2025-03-31,income,1,"${ref}"\n`);
  const { records, refused } = read({ 'cash.csv': `${CASH},ref\n${rows.join('')}Z,F,2025-03-31,income,one,\n` });
  expect(records.filter((record) => record.ref === ref)).toHaveLength(40_000);
  // The header, and 61 lines for each row.
  expect(refused).toEqual([expect.stringMatching(/^cash.csv line 2440002: amount/)]);
});

test('a book that does not fit in memory is refused, and its largest file is named', async () => {
  const rows = Array.from({ length: 400_000 }, (_, n) => `C${n},F,2025-03-31,income,1\n`);
  const book = bookOf({ ...FUNDS, 'cash/all.csv': `${CASH}\n${rows.join('')}` });
  expect(
    await navstrike(['run', book, '--out', scratch()], { NODE_OPTIONS: '--max-old-space-size=100' }),
  ).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/^cash\/all.csv: .* does not fit in 100 MB/),
  });
});

test('a workbook that unzips to more than it says is refused', () => {
  const bytes = workbookOf({ cash: ' '.repeat(5 << 20) });
  const entry = bytes.lastIndexOf('PK\x01\x02');
  bytes.writeUInt32LE(100, entry + 24);
  expect(() => read({ 'cash.xlsx': bytes })).toThrow('it is no .xlsx workbook');
  bytes.writeUInt32LE(600 << 20, entry + 24);
  expect(() => read({ 'cash.xlsx': bytes })).toThrow('unzips to over 512 MB');
});

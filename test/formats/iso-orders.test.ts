import { filesOf } from '../../src/book/writing';
import { bookOf, fund, merged, opening, printed, runFolder, through, THU, TUE, WED } from '../support/books';

const ISIN = 'HRJADRUFOND1';

interface Message {
  made?: string;
  account?: string;
  details?: string;
  subAccount?: string;
}

const redemption = ({ made = '09:00', account = 'ANA', details = '', subAccount = '' }: Message) =>
  `<Document><RedOrdr><MsgId><Id>M</Id><CreDtTm>${TUE}T${made}:00</CreDtTm></MsgId><MltplOrdrDtls>
    <OrdrDtTm>${TUE}T09:00:00</OrdrDtTm>${details}<InvstmtAcctDtls><AcctId>${account}</AcctId>${subAccount}</InvstmtAcctDtls>
    <IndvOrdrDtls><OrdrRef>R</OrdrRef><FinInstrmDtls><Id><ISIN>${ISIN}</ISIN></Id></FinInstrmDtls>
    <AmtOrUnitsOrPctg><UnitsNb>10</UnitsNb></AmtOrUnitsOrPctg></IndvOrdrDtls></MltplOrdrDtls></RedOrdr></Document>`;

async function dealt(...messages: Message[]) {
  const book = merged(
    fund({ cutOff: '14:00', classes: [{ id: 'A', isin: ISIN }] }),
    opening('units', { ref: 'IVO', quantity: 100 }),
    through(THU),
  );
  const files = Object.fromEntries(messages.map((message, index) => [`message-${index}.xml`, redemption(message)]));
  const { settled, refused } = printed((await runFolder(bookOf({ ...filesOf(book), ...files }))).events);
  return [...settled.map(({ orderId, date }) => `${orderId} ${date}`), ...refused];
}

test.each<[string, Message, string]>([
  ['made before the cut-off', {}, `R ${TUE}`],
  ['made after the cut-off, whatever time it states', { made: '18:30' }, `R ${WED}`],
  ['that lasts until its dealing day', { made: '18:30', details: `<XpryDtTm><Dt>${WED}</Dt></XpryDtTm>` }, `R ${WED}`],
  [
    'that expires before its dealing day',
    { made: '18:30', details: `<XpryDtTm><Dt>${TUE}</Dt></XpryDtTm>` },
    'R expired',
  ],
  ['for a sub-account', { subAccount: '<SubAcctDtls><Id>7</Id></SubAcctDtls>' }, 'R invalid'],
])('an order %s', async (_, message, expected) => {
  expect(await dealt(message)).toEqual([expected]);
});

test('two accounts may use one reference, and a message that comes twice deals once', async () => {
  expect(await dealt({}, { account: 'IVO' }, { account: 'IVO' })).toEqual([`IVO/R ${TUE}`, `R ${TUE}`]);
});

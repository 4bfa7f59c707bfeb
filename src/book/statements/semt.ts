/** ISO 20022 semt.002 and semt.003: the custody and the accounting statement of holdings. */
import type { Day } from '../../core/basics/days';
import type { Money } from '../../core/basics/money';
import { BookError } from '../faults';
import { all, textAt, type Xml } from '../xml';
import { numberAt } from '../xml-values';
import { dateUnder } from './camt';
import type { HoldingsPage, Stated, Statement } from './statement';

const QUANTITIES = ['Qty/Unit', 'Qty/FaceAmt', 'OrgnlAndCurFace/FaceAmt', 'Qty/AmtsdVal', 'Qty/DgtlTknUnit'];

function amountUnder(node: Xml, path: string, where: string): Money | undefined {
  const amount = numberAt(node, `${path}/Amt`, where);
  const isMinus = /^(false|0)$/.test(textAt(node, `${path}/Sgn`) ?? '');
  return amount && { amount: isMinus ? amount.neg() : amount, currency: textAt(node, `${path}/Amt/@Ccy`) ?? '' };
}

function holdingOf(balance: Xml, date: Day, where: string): Stated {
  const ref = ['ISIN', 'OthrId/Id', 'Desc'].map((path) => textAt(balance, `FinInstrmId/${path}`)).find(Boolean);
  const size = QUANTITIES.map((path) => numberAt(balance, `AggtBal/Qty/Qty/${path}`, where)).find(Boolean);
  if (ref === undefined || !size) throw new BookError([`${where}: it needs FinInstrmId, and a quantity in AggtBal.`]);
  const quantity = textAt(balance, 'AggtBal/ShrtLngInd') === 'SHOR' ? size.neg() : size;
  return { kind: 'position', where, date, ref, quantity, ...amountUnder(balance, 'AcctBaseCcyAmts/HldgVal', where) };
}

export function semtPages(document: Xml, name: string): HoldingsPage[] {
  return ['SctiesBalCtdyRpt', 'SctiesBalAcctgRpt']
    .flatMap((root) => all(document, `Document/${root}`))
    .map((report) => {
      if (textAt(report, 'StmtGnlDtls/UpdTp/Cd') === 'DELT') throw onlyChanges(name);
      const date = dateUnder(report, 'StmtGnlDtls/StmtDtTm', name);
      const balances = [...all(report, 'BalForAcct'), ...all(report, 'SubAcctDtls/BalForSubAcct')];
      return {
        where: name,
        account: textAt(report, 'SfkpgAcct/Id') ?? '',
        date,
        number: Number(textAt(report, 'Pgntn/PgNb') ?? 1),
        isLast: !/^(false|0)$/.test(textAt(report, 'Pgntn/LastPgInd') ?? ''),
        basis: basisOf(textAt(report, 'StmtGnlDtls/StmtBsis/Cd')),
        rows: balances.map((balance, index) => holdingOf(balance, date, `${name} holding ${index + 1}`)),
        pageTotal: amountUnder(report, 'AcctBaseCcyTtlAmts/TtlHldgsValOfPg', name),
        total: amountUnder(report, 'AcctBaseCcyTtlAmts/TtlHldgsValOfStmt', name),
      };
    });
}

/** A contractual balance counts a trade from the day that it was to settle. */
export const basisOf = (code: string | undefined): Statement['basis'] =>
  code === 'TRAD' ? 'traded' : code === 'SETT' || code === 'CONT' ? 'settled' : undefined;

export const onlyChanges = (where: string): BookError =>
  new BookError([`${where}: it has only the holdings that changed. Ask for the complete statement.`]);

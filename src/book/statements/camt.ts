/** ISO 20022 camt.053, the bank's statement, in its versions 2 to 8. */
import { earlier, type Day } from '../../core/basics/days';
import { sum } from '../../core/basics/decimal';
import type { Money } from '../../core/basics/money';
import { BookError } from '../faults';
import { all, textAt, type Xml } from '../xml';
import { dayAt, numberAt } from '../xml-values';
import type { BankEntry, Statement } from './statement';

interface BankBalance extends Money {
  readonly date: Day;
}

/** What carries the references and the payer's text of an entry. */
const TEXTS = [
  'NtryRef',
  'AddtlNtryInf',
  ...[
    'Refs/EndToEndId',
    'Refs/InstrId',
    'Refs/TxId',
    'Refs/PmtInfId',
    'RmtInf/Ustrd',
    'RmtInf/Strd/CdtrRefInf/Ref',
    'AddtlTxInf',
  ].map((path) => `NtryDtls/TxDtls/${path}`),
];

function signedAmount(node: Xml, where: string): Money {
  const amount = numberAt(node, 'Amt', where);
  const currency = textAt(node, 'Amt/@Ccy');
  const side = textAt(node, 'CdtDbtInd');
  if (!amount || currency === undefined || (side !== 'CRDT' && side !== 'DBIT'))
    throw new BookError([`${where}: an amount needs Amt, its Ccy, and CdtDbtInd.`]);
  return { amount: side === 'DBIT' ? amount.neg() : amount, currency };
}

export function dateUnder(node: Xml | undefined, path: string, where: string): Day {
  const day = dayAt(node, `${path}/Dt`, where) ?? dayAt(node, `${path}/DtTm`, where);
  if (day === undefined) throw new BookError([`${where}: ${path} has no date.`]);
  return day;
}

const balancesOf = (statement: Xml, codes: readonly string[], where: string): BankBalance[] =>
  all(statement, 'Bal')
    .filter((balance) => codes.includes(textAt(balance, 'Tp/CdOrPrtry/Cd') ?? ''))
    .map((balance) => ({ ...signedAmount(balance, where), date: dateUnder(balance, 'Dt', where) }));

/** Only those that are booked: a pending one is in no booked balance. */
const entriesOf = (statement: Xml, account: string, name: string): BankEntry[] =>
  all(statement, 'Ntry').flatMap((entry, index) => {
    const where = `${name} entry ${index + 1}`;
    if ((textAt(entry, 'Sts/Cd') ?? textAt(entry, 'Sts')) !== 'BOOK') return [];
    const texts = TEXTS.flatMap((path) => all(entry, path).map((node) => String(node['#text'])));
    const date = dateUnder(entry, 'BookgDt' in entry ? 'BookgDt' : 'ValDt', where);
    return { ...signedAmount(entry, where), account, date, id: textAt(entry, 'AcctSvcrRef'), texts, where };
  });

function faultsIn(
  statement: Xml,
  opening: BankBalance | undefined,
  closing: BankBalance,
  entries: readonly BankEntry[],
  where: string,
): string[] {
  const shown = ({ amount, currency }: Money): string => `${currency} ${amount.toString()}`;
  const faults: string[] = [];
  const count = numberAt(statement, 'TxsSummry/TtlNtries/NbOfNtries', where);
  const listed = all(statement, 'Ntry').length;
  if (count && !count.eq(listed))
    faults.push(`${where}: its summary counts ${count.toString()} entries, and it has ${listed}.`);
  if (!opening) return faults;
  const reached = { ...opening, amount: opening.amount.plus(sum(entries, ({ amount }) => amount)) };
  if (closing.currency !== reached.currency || !closing.amount.eq(reached.amount))
    faults.push(
      `${where}: its opening balance of ${shown(opening)} and its entries lead to ${shown(reached)}, and its closing balance is ${shown(closing)}.`,
    );
  return faults;
}

/** Each gives its balance at the close of `day`, if it covers that day. */
export const bankStatements = (document: Xml, name: string, day: Day): Statement[] =>
  all(document, 'Document/BkToCstmrStmt/Stmt').flatMap((statement, index) => {
    const where = `${name} statement ${index + 1}`;
    const account = textAt(statement, 'Acct/Id/IBAN') ?? textAt(statement, 'Acct/Id/Othr/Id') ?? '';
    const openings = balancesOf(statement, ['OPBD', 'PRCD'], where);
    const closings = balancesOf(statement, ['CLBD'], where);
    const booked = entriesOf(statement, account, where);
    if (closings.length === 0) throw new BookError([`${where}: it has no closing booked balance (CLBD).`]);

    return closings.map((closing): Statement => {
      const isOwn = ({ currency }: Money): boolean => closings.length === 1 || currency === closing.currency;
      const opening = openings.find(isOwn);
      const entries = booked.filter(isOwn);
      const first = earlier(opening?.date ?? closing.date, closing.date);
      const since = day < closing.date ? entries.filter(({ date }) => date > day) : [];
      const amount = closing.amount.minus(sum(since, (entry) => entry.amount));
      const row = { kind: 'cash', where, account, date: day, amount, currency: closing.currency } as const;
      return {
        rows: first <= day && day <= closing.date ? [row] : [],
        entries,
        hasAll: [],
        dates: [...new Set([first, closing.date])],
        faults: faultsIn(statement, opening, closing, entries, where),
      };
    });
  });

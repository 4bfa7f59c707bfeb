/** Compares a day's holdings, cash and units with a custodian's, a bank's or a registrar's statement. */
import { BookError } from '../../book/faults';
import type { Stated, Statement } from '../../book/statements/statement';
import { groupBy, sortedBy } from '../../core/basics/collections';
import type { Day } from '../../core/basics/days';
import { addTo, type Decimal, sum, ZERO } from '../../core/basics/decimal';
import { majorOf, unitOf } from '../../core/basics/money';
import type { Market } from '../../core/market/market';
import type { ClassTerms, FundTerms } from '../../core/model/records';
import { classesOf, classNamed, describeUnknownClass } from '../../core/model/terms';
import { quoted } from '../../records/limits';
import type { Published } from '../published';
import { type Holder, registerOn } from '../register';
import { causesOf, describeCauses } from './causes';
import { accountNamed, confirmsProvedBy } from './confirms';
import { type Movement, ourSide, type OurSide } from './our-side';
import type { Break, Reconciliation } from './result';

type Totals = Map<string, Decimal>;

function compare(kind: Break['kind'], ours: ReadonlyMap<string, Decimal>, theirs: Totals, onlyTheirs = false): Break[] {
  return sortedBy(new Set([...(onlyTheirs ? [] : ours.keys()), ...theirs.keys()]), String).map((ref) => {
    const own = ours.get(ref) ?? ZERO;
    const other = theirs.get(ref) ?? ZERO;
    return { kind, ref, ours: own, theirs: other, difference: own.minus(other) };
  });
}

function totalsOf<T>(items: readonly T[], entry: (item: T) => readonly [string, Decimal]): Totals {
  const totals: Totals = new Map();
  for (const item of items) addTo(totals, ...entry(item));
  return totals;
}

const withCauses = (
  found: Break,
  causes: readonly Movement[] | undefined,
  explanation = causes && describeCauses(causes),
): Break => ({
  ...found,
  causes: causes?.map(({ ref }) => ref),
  explanation,
});

function comparePositions(
  ours: OurSide,
  rows: readonly Stated[],
  basis: Statement['basis'],
  market: Market,
): { all: Break[]; explained: Break[] } {
  const theirs = totalsOf(rows, ({ ref = '', quantity = ZERO }) => [market.idOf(ref), quantity]);
  const tradesOf = groupBy(ours.trades, ({ instrumentId }) => instrumentId);
  const explained: Break[] = [];
  // What is sold out and has not settled is still with the custodian.
  const held = new Map([
    ...ours.trades.flatMap((trade) => (trade.isOpen ? [[trade.instrumentId, ZERO] as const] : [])),
    ...ours.positions,
  ]);
  const all = compare('position', held, theirs).map((found) => {
    const trades = tradesOf.get(found.ref) ?? [];
    const open = trades.filter(({ isOpen }) => isOpen);
    if (basis === 'traded')
      return withCauses(
        found,
        causesOf(
          found.difference,
          trades.map((trade) => ({ ...trade, isOpen: false })),
        ),
      );
    if (found.difference.isZero() && basis === undefined) return found;
    const settled = found.ours.minus(sum(open, ({ amount }) => amount));
    const difference = settled.minus(found.theirs);
    if (!difference.isZero())
      return withCauses(
        basis === 'settled' ? { ...found, ours: settled, difference } : found,
        causesOf(difference, trades),
      );
    if (!found.difference.isZero())
      explained.push(
        withCauses(
          found,
          open,
          `They count a trade once it has settled: ${open.map(({ description }) => description).join('; ')}.`,
        ),
      );
    return { ...found, difference };
  });
  return { all, explained };
}

/** Where the terms name no IBAN, all the accounts of a currency count as one. */
function compareCash(ours: OurSide, rows: readonly Stated[], hasAll: boolean, notCompared: string[]): Break[] {
  const { accounts = [], currency: fundCurrency } = ours.terms;
  const byAccount = !hasAll && accounts.some(({ iban }) => iban !== undefined);
  const refOf = (currency: string, account: string | undefined): string =>
    byAccount && account ? `${currency} in ${account}` : currency;
  const balances: { ref: string; amount: Decimal; where: string }[] = [];
  for (const { ref, account = '', amount = ZERO, currency = fundCurrency, where } of rows) {
    const own = accountNamed(ours.terms, account);
    const held = ref !== undefined && /^[A-Z]{3}$/.test(ref) && currency === fundCurrency ? ref : currency;
    if (byAccount && !own)
      notCompared.push(`${where}: ${quoted(account)} is none of the accounts in the fund's terms.`);
    else balances.push({ ref: refOf(majorOf(held), own?.id), amount: amount.times(unitOf(held)), where });
  }
  const cash = totalsOf(ours.cash, ({ account, amount, currency }) => [refOf(currency, account), amount]);
  const theirs = totalsOf(balances, ({ ref, amount }) => [ref, amount]);
  return compare('cash', cash, theirs, !hasAll).map((found) => {
    const causes = causesOf(
      found.difference,
      ours.items.filter(({ currency }) => found.ref.startsWith(currency)),
    );
    const parts = balances.flatMap(({ ref, where }) => (ref === found.ref ? where : []));
    return causes || parts.length < 2
      ? withCauses(found, causes)
      : withCauses(found, causes, `Theirs is the sum of ${parts.join(' and ')}. Is one account stated twice?`);
  });
}

const classWithIsin = (terms: FundTerms, isin: string | undefined): ClassTerms | undefined =>
  classesOf(terms).find((known) => isin !== undefined && known.isin === isin);

/** By investor if any row names one, else by class. */
async function compareUnits(
  ours: OurSide,
  rows: readonly Stated[],
  holders: () => Promise<readonly Holder[]>,
): Promise<Break[]> {
  const { terms } = ours;
  const byInvestor = rows.some(({ ref }) => ref !== undefined && !classWithIsin(terms, ref));
  const refOf = (classId: string, investorId = ''): string => `class ${classId}${byInvestor ? `, ${investorId}` : ''}`;
  const theirs = totalsOf(rows, ({ ref, classId, quantity = ZERO, where }) => {
    const named = classWithIsin(terms, ref) ?? classNamed(terms, classId);
    if (!named) throw new BookError([`${where}: ${describeUnknownClass(terms, classId)}`]);
    return [refOf(named.id, ref), quantity];
  });
  const own = byInvestor
    ? totalsOf(await holders(), ({ classId, investorId, units }) => [refOf(classId, investorId), units])
    : totalsOf([...ours.units], ([classId, units]) => [refOf(classId), units]);
  return compare('units', own, theirs);
}

function compareUnsettled(ours: OurSide, rows: readonly Stated[], market: Market): Break[] {
  const open = ours.trades.filter(({ isOpen }) => isOpen);
  const theirs = totalsOf(rows, ({ kind, ref = '', quantity = ZERO }) => [
    market.idOf(ref),
    kind === 'buy' ? quantity : quantity.neg(),
  ]);
  return compare(
    'unsettled',
    totalsOf(open, ({ instrumentId, amount }) => [instrumentId, amount]),
    theirs,
  ).map((found) => {
    const own = open.filter(({ instrumentId }) => instrumentId === found.ref);
    return withCauses(found, causesOf(found.difference.neg(), own));
  });
}

/** Only the kinds that the statements have are compared, since a custodian knows no units and a registrar no cash. */
export async function reconcile(
  published: Published,
  fundId: string,
  date: Day,
  statements: readonly Statement[],
): Promise<Reconciliation> {
  const ours = await ourSide(published, fundId, date);
  const { market } = await published.market();
  const isOwnUnits = ({ kind, ref }: Stated): boolean =>
    kind === 'position' && classWithIsin(ours.terms, ref) !== undefined;
  const stated = statements
    .flatMap(({ rows }) => rows)
    .map((row): Stated => (isOwnUnits(row) ? { ...row, kind: 'units' } : row));
  const rowsOf = (...kinds: Stated['kind'][]): Stated[] => stated.filter(({ kind }) => kinds.includes(kind));
  const hasAll = (kind: 'position' | 'cash'): boolean =>
    statements.some((statement) => statement.hasAll.includes(kind));

  const notCompared: string[] = [];
  const basis = statements.find((statement) => statement.basis)?.basis;
  const positions = hasAll('position')
    ? comparePositions(ours, rowsOf('position'), basis, market)
    : { all: [], explained: [] };
  const all = [
    ...compareCash(ours, rowsOf('cash'), hasAll('cash'), notCompared),
    ...positions.all,
    ...(rowsOf('units').length > 0
      ? await compareUnits(ours, rowsOf('units'), () => registerOn(published, fundId, date))
      : []),
    ...(rowsOf('buy', 'sell').length > 0 ? compareUnsettled(ours, rowsOf('buy', 'sell'), market) : []),
  ];
  if (all.length === 0 && !hasAll('position'))
    throw new BookError([`The statement has nothing to compare with ${fundId} on ${date}.`, ...notCompared]);
  for (const { where, kind, amount } of rowsOf('receivable', 'payable'))
    if (!amount?.isZero()) notCompared.push(`${where}: a ${kind} counts only toward the statement's own total.`);
  return {
    fundId,
    date,
    compared: all.length,
    breaks: all.filter(({ difference }) => !difference.isZero()),
    explained: positions.explained,
    statementFaults: statements.flatMap(({ faults }) => faults),
    notCompared,
    confirms: confirmsProvedBy(
      statements.flatMap(({ entries }) => entries),
      ours.confirmable,
      ours.terms,
    ),
  };
}

/** A FundsXML portfolio's positions, as instruments, prices, rates and opening balances. */
import { BookError } from '../../book/faults';
import type { Cells } from '../../book/writing';
import { all, textAt, type Xml } from '../../book/xml';
import { dayAt, numberAt } from '../../book/xml-values';
import type { Day } from '../../core/basics/days';
import { isNegative, ONE, RECORD_SCALE, round, ZERO, type Decimal } from '../../core/basics/decimal';
import { money } from '../../core/basics/money';
import { fitBond } from './bonds';

/** What an import has made so far. `balances` lack the fund and the date. */
export interface Taken {
  readonly day: Day;
  readonly currency: string;
  readonly instruments: Map<string, Cells>;
  readonly prices: Map<string, Cells>;
  readonly rates: Map<string, Cells>;
  readonly balances: Cells[];
  readonly trades: Cells[];
  /** The file's value of each holding and contract, in the fund's currency. */
  readonly holdings: Map<string, Decimal>;
  readonly exCoupons: Cells[];
  readonly notes: string[];
}

/** An element may give its amount in several currencies. */
export const amountAt = (node: Xml | undefined, path: string, currency: string): Decimal | undefined =>
  numberAt({ found: all(node, `${path}/Amount`).find((amount) => textAt(amount, '@ccy') === currency) }, 'found');

export const idOf = (node: Xml | undefined): string | undefined =>
  textAt({ own: all(node, 'Identifiers/OtherID').find((id) => textAt(id, '@FreeType') === 'navstrike') }, 'own') ??
  textAt(node, 'Identifiers/ISIN') ??
  textAt(node, 'Identifiers/OtherID');

export interface StatedPosition {
  /** In the fund's currency. */
  readonly value: Decimal | undefined;
  readonly node: Xml;
  readonly details: Xml | undefined;
  readonly id: string;
  readonly currency: string;
  readonly common: Cells;
}

const FREQUENCIES: Readonly<Record<string, number>> = { YEAR: 1, SEMI: 2, QURT: 4, TWMN: 6, MNTH: 12 };

function addBalance({ balances }: Taken, ref: string, amount: Decimal, currency: string, payable: string): void {
  if (!amount.isZero())
    balances.push({
      kind: isNegative(amount) ? payable : 'receivable',
      ref,
      amount: money(amount.abs(), currency),
      currency,
    });
}

/** False if the position lacks its quantity or price. */
function addHolding(
  taken: Taken,
  { node, id, currency, common }: StatedPosition,
  path: string,
  terms: Cells,
  amount?: Decimal,
): boolean {
  const [element = ''] = path.split('/');
  const quantity = numberAt(node, path);
  const price = amountAt(node, `${element}/Price`, currency);
  if (!quantity || !price) return false;
  taken.instruments.set(id, { ...common, ...terms });
  taken.prices.set(id, { instrumentId: id, date: taken.day, price, source: 'FundsXML' });
  taken.balances.push({ kind: 'position', ref: id, quantity, amount });
  addBalance(
    taken,
    `dividends ${id}`,
    amountAt(node, `${element}/DividendsDue`, currency) ?? ZERO,
    currency,
    'investment-payable',
  );
  return true;
}

function addBond(taken: Taken, position: StatedPosition): boolean {
  const { node, details, id, currency } = position;
  const maturityDate = dayAt(details, 'Bond/MaturityDate');
  const firstCouponDate = dayAt(details, 'Bond/DateFirstCoupon');
  const couponPct =
    (maturityDate ?? firstCouponDate)
      ? (numberAt(details, 'Bond/InterestRate') ?? numberAt(details, 'Bond/Coupon/InterestRate'))
      : undefined;
  const issueDate = dayAt(details, 'Bond/InterestsStartDate') ?? dayAt(details, 'Bond/IssueDate');
  const couponsPerYear = FREQUENCIES[textAt(details, 'Bond/Coupon/PaymentFrequency') ?? ''] ?? 1;
  const terms = { currency, couponPct, couponsPerYear, issueDate, firstCouponDate, maturityDate };
  const nominal = numberAt(node, 'Bond/Nominal') ?? ZERO;
  const accrued = amountAt(node, 'Bond/InterestClaimGross', currency) ?? ZERO;
  if (['Poolfactor', 'Indexfactor'].some((factor) => numberAt(node, `Bond/${factor}`)?.eq(ONE) === false)) return false;

  const { conventions, exCoupon, paidCoupon } = fitBond({ terms, nominal, accrued }, taken.day);
  const redemptionPct = numberAt(details, 'Bond/RedemptionRate');
  if (
    !addHolding(taken, position, 'Bond/Nominal', {
      kind: 'bond',
      ...terms,
      ...conventions,
      redemptionPct: redemptionPct?.gt(0) ? redemptionPct : undefined,
    })
  )
    return false;
  if (!conventions && 'InterestClaimGross' in (all(node, 'Bond')[0] ?? {}))
    taken.notes.push(
      `${id}: its terms do not give the file's accrued interest of ${accrued.toString()} by any day count. Check them.`,
    );
  if (exCoupon) taken.exCoupons.push({ kind: 'receivable', ref: `coupon ${id}`, currency, ...exCoupon });
  if (!paidCoupon.isZero())
    taken.balances.push({ kind: 'cash', ref: `less the day's coupon of ${id}`, amount: paidCoupon.neg(), currency });
  return true;
}

/** The opening value is worked back from the stated gain, as the file's opening price may be rounded. */
function addFuture(taken: Taken, position: StatedPosition): boolean {
  const { node, details, currency } = position;
  const contracts = numberAt(node, 'Future/Contracts');
  const price = amountAt(node, 'Future/Price', currency);
  const gain = amountAt(node, 'TotalValue', currency);
  const size = numberAt(details, 'Future/ContractSize');
  const opened = numberAt(details, 'Future/BasePrice');
  if (!contracts || !price || !gain || !size) return false;
  // A bond future's price is a percentage of its contract size. Only its gain or its type shows that.
  const missBy = (multiplier: Decimal, from: Decimal): Decimal =>
    contracts.times(price.minus(from)).times(multiplier).minus(gain).abs();
  const isInPercent = opened
    ? missBy(size.div(100), opened).lt(missBy(size, opened))
    : textAt(details, 'Future/Type') === 'BF';
  const multiplier = isInPercent ? size.div(100) : size;
  return addHolding(
    taken,
    position,
    'Future/Contracts',
    { kind: 'future', multiplier, maturityDate: dayAt(details, 'Future/MaturityDate') },
    round(contracts.times(price).times(multiplier).minus(gain), RECORD_SCALE),
  );
}

function addAccount(taken: Taken, { node, id, currency }: StatedPosition): boolean {
  const amount = amountAt(node, 'Account/MarketValue', currency);
  const interest = amountAt(node, 'Account/Interests', currency) ?? ZERO;
  if (!amount) return false;
  taken.balances.push({ kind: 'cash', ref: id, amount: money(amount, currency), currency });
  addBalance(taken, `interest ${id}`, interest, currency, 'fee-payable');
  return true;
}

const READERS: Readonly<Record<string, (taken: Taken, position: StatedPosition) => boolean>> = {
  Equity: (taken, position) => addHolding(taken, position, 'Equity/Units', { kind: 'equity' }),
  ShareClass: (taken, position) => addHolding(taken, position, 'ShareClass/Shares', { kind: 'fund' }),
  Option(taken, position) {
    const multiplier = numberAt(position.details, 'Option/ContractSize');
    return multiplier !== undefined && addHolding(taken, position, 'Option/Contracts', { kind: 'option', multiplier });
  },
  Warrant: (taken, position) => addHolding(taken, position, 'Warrant/Units', { kind: 'option' }),
  Certificate: (taken, position) => addHolding(taken, position, 'Certificate/Units', { kind: 'equity' }),
  Bond: addBond,
  Future: addFuture,
  Account: addAccount,
};

export function positionOf(node: Xml, asset: Xml | undefined, fundCurrency: string): StatedPosition {
  const id = idOf(asset) ?? idOf(node) ?? textAt(node, 'UniqueID') ?? '';
  const currency = textAt(node, 'Currency') ?? textAt(asset, 'Currency') ?? fundCurrency;
  const common = {
    id,
    currency,
    name: textAt(asset, 'Name'),
    isin: textAt(asset, 'Identifiers/ISIN'),
    market: textAt(asset, 'Country'),
  };
  return {
    node,
    details: all(asset, 'AssetDetails')[0],
    id,
    currency,
    common,
    value: amountAt(node, 'TotalValue', fundCurrency),
  };
}

/** Gives what the file lacks, if the position cannot be taken as what it is. */
export function addPosition(taken: Taken, position: StatedPosition): string | undefined {
  const reader = Object.entries(READERS).find(([element]) => element in position.node)?.[1];
  if (!reader) return 'terms of a kind that navstrike values';
  return reader(taken, position) ? undefined : 'its quantity, its price or its contract size';
}

/** It stays at the file's value, as a receivable or a payable. */
export function carryPosition(
  taken: Taken,
  { node, id, value, common: { name = id } }: StatedPosition,
  lacking: string,
): void {
  if (!value) throw new BookError([`Position ${id} has no TotalValue in ${taken.currency}.`]);
  addBalance(taken, String(name), value, taken.currency, 'Fee' in node ? 'fee-payable' : 'investment-payable');
  if (!('Fee' in node))
    taken.notes.push(
      `${String(name)}: the file lacks ${lacking}. It is carried at ${value.toString()}, and will not be valued again.`,
    );
}

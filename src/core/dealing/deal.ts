/** Steps d to f: the day's orders deal, and the units and the NAV roll forward. */
import { required } from '../basics/collections';
import { type Decimal, isPositive, sum } from '../basics/decimal';
import { joined } from '../basics/lists';
import { distributionPosting } from '../booking/distributions';
import type { Distribution, Reinvestment } from '../ledger/class-actions';
import type { Posting } from '../ledger/ledger';
import type { FundDay } from '../model/fund';
import type { Fault } from '../model/refusals';
import type { PricedClass, PricedDay } from '../pricing/prices';
import { applyLiquidityTools, dealingPrices, type GateCut } from './liquidity';
import { type DealtClass, rollForward } from './roll-forward';
import { settleInTurn, type Settlements } from './settlement';

export interface Dealing extends Settlements {
  readonly classes: readonly DealtClass[];
  /** Both by the order's id. */
  readonly refused: ReadonlyMap<string, Fault>;
  readonly deferred: ReadonlyMap<string, GateCut>;
  readonly issuedValue: Decimal;
  readonly redeemedValue: Decimal;
  readonly navAfterDealing: Decimal;
}

const TOO_SMALL: Fault = { code: 'too-small', message: 'The amount buys less than the smallest part of a unit.' };

function reinvested(distribution: Distribution, { terms }: FundDay): Posting {
  return { ...distributionPosting(distribution, terms.currency), debit: 'unit-payable', credit: 'capital' };
}

/** The day's price in the distribution's currency, with no charge, levy, swing or spread. */
export function reinvestmentOf(
  { declared }: Distribution,
  prices: readonly PricedClass[],
  { day, terms }: FundDay,
): Reinvestment {
  const { id, classId, date, perUnit, currency } = required(declared, 'a declaration');
  const priced = required(
    prices.find((other) => other.terms.id === classId),
    'a priced class',
  );
  const price = currency === terms.currency ? priced.price : priced.denominatedPrice;
  const { unitDecimals, unitRounding } = terms;
  return { kind: 'reinvestment', id, classId, date, perUnit, currency, from: day, price, unitDecimals, unitRounding };
}

export function deal({ books, valued, netAssets, prices }: PricedDay, fundDay: FundDay): Dealing {
  const { nav } = netAssets.sheet;
  const { reinvestments } = books.actions;
  const byId = new Map(prices.map((priced) => [priced.terms.id, priced]));
  const dealingDay = { fundDay, classes: byId, rates: valued.rates, register: books.register };

  // Step d: orders deal at the day's price, as the liquidity tools let them.
  const { requests, netFlow, cuts, refused } = applyLiquidityTools(books.dueOrders, nav, dealingDay);
  const settlementDay = { netFlow, pricesOf: dealingPrices(fundDay.terms, netFlow), ...dealingDay };
  const { deals, moves, postings, tooSmall } = settleInTurn(requests, settlementDay);

  // Steps e and f: units and NAV after dealing.
  const classes = rollForward(prices, deals, reinvestments, settlementDay);
  const issuedValue = sum(classes, ({ valueIssued }) => valueIssued);
  const redeemedValue = sum(classes, ({ valueRedeemed }) => valueRedeemed);
  return {
    classes,
    deals,
    moves,
    postings: joined(
      reinvestments.map(({ distribution }) => reinvested(distribution, fundDay)),
      postings,
    ),
    refused: new Map([...refused, ...tooSmall.map((id) => [id, TOO_SMALL] as const)]),
    deferred: new Map([...cuts].filter(([, { deferred }]) => isPositive(deferred))),
    issuedValue,
    redeemedValue,
    navAfterDealing: nav.plus(issuedValue).minus(redeemedValue),
  };
}
